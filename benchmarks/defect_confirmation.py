"""How often the trend and seasonal tests reject at 5% when the rate is constant, by seeded simulation.

    python -m benchmarks.defect_confirmation [--trials 1000]

Ten years of months; the trend tests take them by year. A figure in brackets is one that the product marks as
unreliable in most trials, and does not rely on.
"""

import argparse
import time
from collections import defaultdict

import numpy as np

from apps.methods.defects import autocorrelation, classify_pattern, rate_trend, seasonality

TOTALS = (6, 20, 60, 300)
MONTHS = np.arange(120)
BIRTHS = {
    "even": np.full(MONTHS.size, 3000),
    "halving, seasonal": np.round(3000 * 0.5 ** (MONTHS / 119) * (1 + 0.08 * np.sin(MONTHS * np.pi / 6))),
}


def outcomes(cases: np.ndarray, births: np.ndarray, seed: int) -> dict[str, tuple[float | None, bool]]:
    """Each test's p, and whether the product trusts it."""
    trend = rate_trend(cases=cases.reshape(-1, 12).sum(axis=1), births=births.reshape(-1, 12).sum(axis=1))
    season = seasonality(cases=cases, births=births, replicates=199, seed=seed)
    harmonics = {"Edwards": season.edwards, "Walter–Elwood": season.walter_elwood, "Roger": season.roger}
    trends = {"Trend χ²": trend.chi_square, "Poisson slope": trend.regression, "Mann–Kendall": trend.mann_kendall}
    lagged = autocorrelation(cases=cases, births=births, replicates=199, seed=seed)
    return {
        **{name: (test.p, test.reliable) for name, test in trends.items()},
        **{f"{name}, χ² law": (test.p, test.reliable) for name, test in harmonics.items()},
        **{f"{name}, simulated": (test.simulated_p, True) for name, test in harmonics.items()},
        "Hewitt, simulated": (season.hewitt.simulated_p, True),
        "Freedman": (season.freedman.p, True),
        "Watson": (season.watson.p, True),
        "Ljung–Box, simulated": (lagged.simulated_p, True),
    }


def cell(results: list[tuple[float | None, bool]]) -> str:
    share = f"{100 * np.mean([p is not None and p < 0.05 for p, _ in results]):.1f}"
    return share if np.mean([trusted for _, trusted in results]) > 0.5 else f"({share})"


def main(trials: int) -> None:
    rng = np.random.default_rng(3)
    for name, births in BIRTHS.items():
        table: dict[str, dict[int, list]] = defaultdict(lambda: defaultdict(list))
        for total in TOTALS:
            for seed in range(trials):
                cases = rng.multinomial(total, births / births.sum())
                for test, outcome in outcomes(cases, births, seed).items():
                    table[test][total].append(outcome)
                if seed % 5 == 0:  # it costs as much as all the others
                    named = classify_pattern(cases=cases, births=births, seed=seed).best is not None
                    table["Any pattern named"][total].append((0.0 if named else 1.0, True))
        print(f"\nPercent rejected; births {name}\n\n| Cases | {' | '.join(map(str, TOTALS))} |")
        for test, by_total in table.items():
            print(f"| {test} | {' | '.join(cell(by_total[total]) for total in TOTALS)} |", flush=True)
    print(f"\n{time.process_time():.0f} CPU seconds")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=1000)
    main(parser.parse_args().trials)
