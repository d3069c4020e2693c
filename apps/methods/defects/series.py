"""Checks of the input that the methods of this package share."""

from collections.abc import Sequence

import numpy as np

from apps.methods import inputs
from apps.methods.arrays import Floats
from apps.methods.errors import N_, MethodError
from apps.methods.inputs import Numbers

Series = Sequence[float | None] | Numbers  # None marks a period that was not reported

MOST_PERIODS = 2400  # two centuries of months


def reported_counts(values: Series, field: str, *, like: Floats | None = None) -> Floats:
    """Whole numbers, with NaN where a period was not reported."""
    array = inputs.counts([0 if value is None else value for value in values], field, like=like)
    if array.size > MOST_PERIODS:
        raise MethodError(N_("A series can have at most %(most)s periods."), field=field, most=MOST_PERIODS)
    return np.where([value is None for value in values], np.nan, array)


def cases_and_births(cases: Series, births: Series) -> tuple[Floats, Floats]:
    """Both series with zeros where either is missing: a period without births tests nothing."""
    events = reported_counts(cases, "cases")
    sizes = reported_counts(births, "births", like=events)
    inputs.refuse(events > sizes, N_("There are more cases than births."), "cases")
    missing = np.isnan(events + sizes)
    return np.where(missing, 0, events), np.where(missing, 0, sizes)


def between(value: float, field: str, least: float, most: float) -> float:
    if not least <= value <= most:
        message = N_("The value must lie between %(least)s and %(most)s.")
        raise MethodError(message, field=field, least=f"{least:,.10g}", most=f"{most:,.10g}")
    return float(value)


def whole_between(value: float, field: str, least: int, most: int) -> int:
    return inputs.count(between(value, field, least, most), field)


def rise(increase: float) -> float:
    if not 1 < increase <= 1000:
        raise MethodError(N_("The rise to detect must be more than 1-fold, and at most 1,000-fold."), field="increase")
    return float(increase)


def one_of(value: str, field: str, choices: Sequence[str]) -> str:
    if value not in choices:
        raise MethodError(N_("Choose one of %(choices)s."), field=field, choices=", ".join(choices))
    return value


def where_reported(values: Floats, births: Floats) -> tuple[float | None, ...]:
    return tuple(value if size else None for value, size in zip(values.tolist(), births, strict=True))


def pooled(values: Floats, size: int) -> Floats:
    """Sums of `size` steps in a row; the last may hold fewer."""
    return np.add.reduceat(values, np.arange(0, values.size, size))
