"""False alarms and delays of the whole birth-defect monitor, by seeded simulation.

    python -m benchmarks.defect_monitors [--trials 400]

Every trial draws its own baseline, designs a monitor on it and runs it on monthly data, as the product does.
"""

import argparse
import time
from functools import cache

import numpy as np

from apps.methods.defects import Case, Design, design_monitor, run_monitor

BIRTHS = 3000  # a month, as in a prefecture of five million people
ANOMALIES = {"common": 50e-4, "rare": 2e-4}
BASELINE_YEARS = {"known": 0, "5 years": 5, "1 year": 1}
INCREASE = 2
FALSE_ALARM_YEARS = 10
YEARS = 30
MONTHS_BEFORE_RISE = 24
COLUMNS = ("Z", "CUSUM", "Gallus", "Chen", "Sets of months")


@cache
def designs(rate: float, baseline_years: int, baseline_cases: int) -> tuple[Design, ...]:
    baseline = {"baseline_cases": baseline_cases, "baseline_births": 12 * baseline_years * BIRTHS}
    common = {"births": BIRTHS, "increase": INCREASE, "false_alarm_years": FALSE_ALARM_YEARS}
    common |= baseline if baseline_years else {"baseline_rate": rate}
    variants = ({"birth_order": True}, {"birth_order": True, "rule": "chen"}, {})
    return tuple(design_monitor(**common, **variant) for variant in variants)


def trial(rng: np.random.Generator, rate: float, baseline_years: int, volume: np.ndarray, rise: np.ndarray) -> list:
    """The months of each column's alarms."""
    days = np.resize([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31], volume.size)
    births = rng.poisson(BIRTHS * volume * days / days.mean())
    cases = rng.binomial(births, rate * rise)
    months, fractions = np.repeat(np.arange(births.size), cases), rng.random(cases.sum())
    records = [
        Case(month, fraction) for month, fraction in sorted(zip(months.tolist(), fractions.tolist(), strict=True))
    ]
    gallus, chen, periods = (
        run_monitor(design, cases=cases, births=births, records=records).alarms
        for design in designs(rate, baseline_years, int(rng.binomial(12 * baseline_years * BIRTHS, rate)))
    )
    columns = ((gallus, "z"), (gallus, "cusum"), (gallus, "sets"), (chen, "sets"), (periods, "sets"))
    return [[alarm.last for alarm in alarms if alarm.method == method] for alarms, method in columns]


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def false_alarms(rng: np.random.Generator, trials: int) -> None:
    allowed = 100 / FALSE_ALARM_YEARS / 3
    print(f"\nFalse alarms in 100 years, ± standard error. The design allows each method {allowed:.2f}.\n")
    row("Anomaly", "Baseline", "Births", *COLUMNS)
    steady = np.ones(12 * YEARS)
    for anomaly, rate in ANOMALIES.items():
        for baseline, years in BASELINE_YEARS.items():
            for births, volume in (("steady", steady), ("halved", np.where(np.arange(steady.size) < 24, 1, 0.5))):
                counts = np.array([list(map(len, trial(rng, rate, years, volume, steady))) for _ in range(trials)])
                means, errors = counts.mean(axis=0) * 100 / YEARS, counts.std(axis=0) * 100 / YEARS / trials**0.5
                row(anomaly, baseline, births, *(f"{m:.2f} ± {e:.2f}" for m, e in zip(means, errors, strict=True)))


def delays(rng: np.random.Generator, trials: int) -> None:
    print("\nMonths until the first alarm, the month of the rise being 1: mean (median). Five baseline years.\n")
    row("Anomaly", "Rise", *COLUMNS)
    for anomaly, rate in ANOMALIES.items():
        length = MONTHS_BEFORE_RISE + (48 if anomaly == "common" else 600)
        for fold in (2, 4, 7):
            rise = np.where(np.arange(length) < MONTHS_BEFORE_RISE, 1, fold)
            firsts = [
                [min((m for m in months if m >= MONTHS_BEFORE_RISE), default=length) for months in columns]
                for columns in (trial(rng, rate, 5, np.ones(length), rise) for _ in range(trials))
            ]
            cells = [
                f"{'>' * bool(column.max() > length - MONTHS_BEFORE_RISE)}{column.mean():.1f} ({np.median(column):.0f})"
                for column in np.array(firsts).T - MONTHS_BEFORE_RISE + 1
            ]
            row(anomaly, f"{fold}-fold", *cells)
        gallus, chen, periods = designs(rate, 5, round(60 * BIRTHS * rate))
        stated = (gallus.z.delay, gallus.cusum.delay, gallus.sets_delay, chen.sets_delay, periods.sets_delay)
        row(anomaly, f"{INCREASE}-fold, as the design states", *(f"{delay.months:.1f}" for delay in stated))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=400)
    count = parser.parse_args().trials
    false_alarms(np.random.default_rng(1), count)
    delays(np.random.default_rng(2), count // 2)
    print(f"\n{time.process_time():.0f} CPU seconds")
