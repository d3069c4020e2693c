"""The tests that describe a monitor's pattern: trend, season, autocorrelation and shape. They raise no alarm."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from apps.methods import defects
from apps.methods.defects import series
from apps.methods.errors import MethodError
from apps.monitoring.defects.inputs import Inputs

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


def _first_confirmed(inputs: Inputs) -> int:
    return max(0, inputs.reported[-1] // inputs.steps_a_year + 1 - CONFIRMED_YEARS) * inputs.steps_a_year


def seasonal_steps(inputs: Inputs) -> range:
    """A part of a year would let a rise pass for a season, so those tests take whole years back from the latest."""
    first, stop = _first_confirmed(inputs), inputs.reported[-1] + 1
    earliest = next(step for step in inputs.reported if step >= first)
    return range(earliest + (stop - earliest) % 12, stop)


def pattern_of(inputs: Inputs) -> defects.Pattern | None:
    first = _first_confirmed(inputs)
    steps = {"cases": inputs.cases[first:], "births": inputs.births[first:]}
    return _if_possible(defects.classify_pattern, **steps, step_months=inputs.step_months)


def confirm(inputs: Inputs, design: defects.Design) -> Confirmation:
    first, length = _first_confirmed(inputs), design.period_months // inputs.step_months
    cases, births = series.cases_and_births(inputs.cases[first:], inputs.births[first:])
    steps = {"cases": cases, "births": births}
    periods = {name: series.pooled(values, length) for name, values in steps.items()}
    whole = first + np.arange(cases.size) >= seasonal_steps(inputs).start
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
