"""A whole monitor: Z, CUSUM and sets side by side on one series. Each step is judged on earlier data only."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from apps.methods.arrays import Floats
from apps.methods.count_laws import chance_above, upper_limit
from apps.methods.defects import series
from apps.methods.defects.cusum import accumulate, running_excess
from apps.methods.defects.design import Design, design_monitor, z_alarm_limit
from apps.methods.defects.series import Series
from apps.methods.defects.set_lengths import Case, Set, sets_between_cases, sets_between_periods
from apps.methods.defects.sets import sets_monitor
from apps.methods.defects.z import MIN_CASES, YASUDA_CONFIDENCE
from apps.methods.errors import N_, MethodError


@dataclass(frozen=True)
class Alarm:
    method: str
    first: int  # the steps whose cases raised it; it rang in the last
    last: int
    observed: int
    expected: float
    p: float  # the chance of so many cases in those steps, which were not chosen in advance


@dataclass(frozen=True)
class ZPeriod:
    first: int
    last: int
    complete: bool  # whether every step of it is reported
    cases: int
    births: int
    expected: float
    lower: int  # Yasuda's 90% limits
    upper: int
    signal: str | None  # "high" or "low" against those
    limit: int  # of the design: a count above it alarms
    alarm: bool


@dataclass(frozen=True)
class MonitorResult:
    design: Design
    alarms: tuple[Alarm, ...]
    periods: tuple[ZPeriod, ...]  # without those of which nothing is reported
    cusum: tuple[float | None, ...]  # one entry a step, as are the next two
    excess: tuple[float | None, ...]
    excess_rate: tuple[float | None, ...]
    sets: tuple[Set, ...]
    runs: tuple[int, ...]  # short sets in a row, one entry a set


def defect_monitor(
    *,
    cases: Series,
    births: Series,
    baseline_rate: float | None = None,
    baseline_cases: float | None = None,
    baseline_births: float | None = None,
    increase: float = 2.0,
    false_alarm_years: float = 20.0,
    step_months: int = 1,
    period_months: int | None = None,
    rule: str = "gallus",
    marked_rate: float | None = None,
    dispersion: float = 1.0,
) -> MonitorResult:
    """Design a monitor for the births of the series' first year, and run it on the counts."""
    design = design_monitor(
        births=usual_births(series.cases_and_births(cases, births)[1], step_months),
        baseline_rate=baseline_rate,
        baseline_cases=baseline_cases,
        baseline_births=baseline_births,
        increase=increase,
        false_alarm_years=false_alarm_years,
        step_months=step_months,
        period_months=period_months,
        rule=rule,
        marked_rate=marked_rate,
        dispersion=dispersion,
    )
    return run_monitor(design, cases=cases, births=births)


def usual_births(births: Floats, step_months: int) -> float:
    """The mean of the first year's worth of reported steps, which later data leave unchanged."""
    if not births.any():
        raise MethodError(N_("No period has both its cases and its births."), field="births")
    return float(births[births > 0][: max(1, 12 // max(1, int(step_months)))].mean())


def run_monitor(design: Design, *, cases: Series, births: Series, records: Sequence[Case] = ()) -> MonitorResult:
    """Run a design on a series that begins with a year. `records` are its cases in birth order, for the sets."""
    events, sizes = series.cases_and_births(cases, births)
    baseline = design.baseline
    periods, z_spans = _z_method(design, events, sizes)
    increments = np.where(sizes > 0, events - design.cusum.reference_rate * sizes, np.nan)
    statistic, rung = accumulate(increments, design.cusum.h)
    sets, runs, sets_spans = _sets_method(design, events, sizes, records)

    alarms = []
    for method, spans in (("z", z_spans), ("cusum", _climbs(statistic, rung)), ("sets", sets_spans)):
        for first, last in spans:
            observed, size = events[first : last + 1].sum(), sizes[first : last + 1].sum(keepdims=True)
            p = chance_above(observed - 1, baseline.cautious_rate * size, baseline.count_dispersion(size))
            alarms.append(Alarm(method, first, last, int(observed), baseline.rate * float(size[0]), float(p[0])))
    alarms.sort(key=lambda alarm: alarm.last)
    excess, excess_rate = running_excess(events, baseline.rate * sizes, sizes)
    return MonitorResult(design, tuple(alarms), periods, statistic, excess, excess_rate, sets, runs)


def _z_method(design: Design, cases: Floats, births: Floats) -> tuple[tuple[ZPeriod, ...], list[tuple[int, int]]]:
    """A period alarms as soon as its count passes the limit for the whole of it, so a long period delays nothing."""
    baseline, length = design.baseline, design.period_months // design.step_months
    so_far, born, reported = (
        np.pad(values, (0, -values.size % length)).reshape(-1, length).cumsum(axis=1)
        for values in (cases, births, np.sign(births))
    )
    projected = born + born / np.maximum(reported, 1) * np.arange(length)[::-1]
    limits = z_alarm_limit(baseline, projected, design.z.tail, design.z.dispersion)
    over = (so_far > limits) & (np.diff(reported, prepend=0) > 0)

    expected, tail = baseline.rate * born[:, -1], (1 - YASUDA_CONFIDENCE) / 2
    lower, upper = (upper_limit(chance, expected, design.z.dispersion) for chance in (1 - tail, tail))
    periods, spans = [], []
    for number in np.flatnonzero(born[:, -1]).tolist():
        first, count, alarm = number * length, int(so_far[number, -1]), bool(over[number].any())
        rang = int(over[number].argmax())
        if alarm:
            spans.append((first, first + rang))
        latest = rang if alarm else int(reported[number].argmax())
        high = count > upper[number] and count >= MIN_CASES
        periods.append(
            ZPeriod(
                first=first,
                last=first + length - 1,
                complete=bool(reported[number, -1] == length),
                cases=count,
                births=int(born[number, -1]),
                expected=float(expected[number]),
                lower=int(lower[number]),
                upper=int(upper[number]),
                signal="high" if high else "low" if count < lower[number] else None,
                limit=int(limits[number, latest]),
                alarm=alarm,
            )
        )
    return tuple(periods), spans


def _climbs(statistic: Sequence[float | None], alarms: Sequence[int]) -> list[tuple[int, int]]:
    """For each alarm, the steps since S last left 0."""
    spans, first = [], None
    for step, total in enumerate(statistic):
        if total is not None:
            first = None if total == 0 else step if first is None else first
        if first is not None and step in alarms:
            spans.append((first, step))
            first = None
    return spans


def _sets_method(
    design: Design, cases: Floats, births: Floats, records: Sequence[Case]
) -> tuple[tuple[Set, ...], tuple[int, ...], list[tuple[int, int]]]:
    limits = design.sets
    if limits.marked_rate is None or limits.marked_chance is None:
        sets = sets_between_cases(records, births, 12 // design.step_months)
    else:
        usual_rate = design.baseline.cautious_rate
        sets = sets_between_periods(cases, births, limits.marked_rate, usual_rate, limits.marked_chance)
    if not sets:
        return (), (), []
    found = sets_monitor(rule=limits.rule, sets=[one.length for one in sets], n=limits.n, threshold=limits.threshold)
    # Several alarms within one step are one alarm, reaching back to the earliest of their cases.
    opened = {sets[index].closed: sets[index - limits.n + 1].opened for index in reversed(found.alarms)}
    return tuple(sets), found.run, [(opened[last], last) for last in sorted(opened)]
