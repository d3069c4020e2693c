"""From a monitor's inputs to its design, its alarms and the tests that confirm them. No database, no clock."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from apps.methods import defects
from apps.methods.defects import series
from apps.methods.defects.baseline import Variation, variation
from apps.methods.defects.monitor import usual_births
from apps.methods.errors import N_, MethodError
from apps.monitoring.defects.inputs import PER, Inputs

R = TypeVar("R")
CONFIRMED_YEARS = 20


@dataclass(frozen=True)
class Confirmation:
    """On the baseline years and the watched ones together. A test that the series does not allow is None."""

    first: int  # the step at which the tested series begins
    pattern: defects.Pattern | None
    trend: defects.RateTrend | None  # by the Z method's periods
    season: defects.Seasonality | None
    autocorrelation: defects.Autocorrelation | None


def design_of(inputs: Inputs) -> defects.Design:
    settings = inputs.settings
    if not inputs.reported:
        raise MethodError(N_("No period has both its birth defects and its births."))
    baseline: dict[str, Any]
    if settings.baseline_per_10000 is not None:
        baseline = {"baseline_rate": settings.baseline_per_10000 / PER}
        usual = usual_births(series.cases_and_births(**watched(inputs))[1], inputs.step_months)
    elif inputs.baseline_years:
        _years, cases, births, months = zip(*inputs.baseline_years, strict=True)
        baseline = {"baseline_cases": sum(cases), "baseline_births": sum(births)}
        usual = max(1, births[-1] / months[-1] * inputs.step_months)
    else:
        raise MethodError(N_("Nothing is reported in the baseline years. Choose others, or type a rate."))
    return defects.design_monitor(
        **baseline,
        births=usual,
        increase=settings.increase,
        false_alarm_years=settings.false_alarm_years * settings.shared_by,
        step_months=inputs.step_months,
        period_months=settings.period_months,
        rule=settings.rule,
        birth_order=inputs.data == "cases",
        marked_rate=None if settings.marked_per_10000 is None else settings.marked_per_10000 / PER,
        dispersion=baseline_variation(inputs).dispersion if settings.overdispersed else 1.0,
    )


def watched(inputs: Inputs) -> dict[str, list[int | None]]:
    """The series with the steps before the first tested one left out, so that positions stay as they are."""
    start = inputs.watched_from
    return {
        "cases": [None if step < start else count for step, count in enumerate(inputs.cases)],
        "births": inputs.births,
    }


def analyse(inputs: Inputs, design: defects.Design | None = None) -> defects.MonitorResult:
    records = [defects.Case(*record) for record in inputs.records]
    return defects.run_monitor(design or design_of(inputs), **watched(inputs), records=records)


def baseline_variation(inputs: Inputs) -> Variation:
    if not inputs.baseline_years:
        return Variation(1.0, None)
    _years, cases, births, _months = zip(*inputs.baseline_years, strict=True)
    return variation(cases=cases, births=births)


def _first_confirmed(inputs: Inputs) -> int:
    return max(0, inputs.reported[-1] // inputs.steps_a_year + 1 - CONFIRMED_YEARS) * inputs.steps_a_year


def pattern_of(inputs: Inputs) -> defects.Pattern | None:
    first = _first_confirmed(inputs)
    steps = {"cases": inputs.cases[first:], "births": inputs.births[first:]}
    return _if_possible(defects.classify_pattern, **steps, step_months=inputs.step_months)


def confirm(inputs: Inputs, design: defects.Design) -> Confirmation:
    first, length = _first_confirmed(inputs), design.period_months // inputs.step_months
    cases, births = series.cases_and_births(inputs.cases[first:], inputs.births[first:])
    steps = {"cases": cases, "births": births}
    periods = {name: series.pooled(values, length) for name, values in steps.items()}
    # A part of a year would let a rise pass for a season, so the seasonal tests take whole years back from the latest.
    earliest, latest = np.flatnonzero(births)[[0, -1]]
    whole = np.arange(cases.size) >= earliest + (latest + 1 - earliest) % 12
    years = {name: np.pad(values * whole, (0, -values.size % 12)) for name, values in steps.items()}
    return Confirmation(
        first=first,
        pattern=pattern_of(inputs),
        trend=_if_possible(defects.rate_trend, **periods, periods_per_year=12 / design.period_months),
        season=_if_possible(defects.seasonality, **years, replicates=1999) if inputs.step_months == 1 else None,
        autocorrelation=_if_possible(defects.autocorrelation, **steps),
    )


def _if_possible(test: Callable[..., R], **arguments: Any) -> R | None:
    try:
        return test(**arguments)
    except MethodError:
        return None
