"""The calendar as columns of a regression."""

from collections.abc import Collection, Container, Sequence
from datetime import date, timedelta

import numpy as np
from numpy.typing import NDArray

from apps.methods.errors import N_, MethodError

TERMS = ("season", "month", "weekday", "holiday")
DAYS_A_YEAR = 365.2425


def calendar_design(
    spans: Sequence[tuple[date, date]], terms: Collection[str], holidays: Container[date] = ()
) -> NDArray[np.float64]:
    """One row for each period, given by its first and last day.

    `season` is a sine and cosine of one year; `month` and `weekday` are indicators, of the period's middle day;
    `holiday` is the number of holidays in the period.
    """
    if unknown := set(terms) - set(TERMS):
        raise MethodError(N_("Unknown baseline term: %(term)s."), field="terms", term=min(unknown))
    middles = [first + (last - first) / 2 for first, last in spans]
    columns: list[Sequence[float] | NDArray[np.float64]] = []
    if "season" in terms:
        angles = np.array([day.toordinal() for day in middles]) * 2 * np.pi / DAYS_A_YEAR
        columns += [np.sin(angles), np.cos(angles)]
    if "month" in terms:
        columns += [[day.month == month for day in middles] for month in range(1, 13)]
    if "weekday" in terms:
        columns += [[day.weekday() == weekday for day in middles] for weekday in range(7)]
    if "holiday" in terms:
        columns.append(
            [sum(first + timedelta(n) in holidays for n in range((last - first).days + 1)) for first, last in spans]
        )
    return np.array(columns, dtype=float).reshape(len(columns), len(spans)).T
