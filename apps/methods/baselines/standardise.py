"""Indirect standardisation within the regions scanned."""

import numpy as np
from numpy.typing import NDArray

from apps.methods.errors import N_, MethodError

Floats = NDArray[np.float64]


def standardised_expected(cases: Floats, population: Floats, *, by_period: bool) -> Floats:
    """Expected cases by region and period, had each stratum (say, a sex and age) the same rate in every region.

    Both arrays are regions by periods by strata. With `by_period` each period has its own rates, which takes out any
    trend that all regions share; otherwise one rate holds throughout (Kulldorff 1997).
    """
    if cases.ndim != 3 or cases.shape != population.shape:
        raise MethodError(N_("Give one count for each region and period."), field="cases")
    for field, values in (("cases", cases), ("population", population)):
        if not (np.isfinite(values) & (values >= 0)).all():
            raise MethodError(N_("Counts must be finite and not negative."), field=field)
    pooled = (0,) if by_period else (0, 1)
    all_cases, at_risk = cases.sum(axis=pooled, keepdims=True), population.sum(axis=pooled, keepdims=True)
    if (all_cases[at_risk == 0] > 0).any():
        raise MethodError(N_("There are cases in a group that has no population."), field="population")
    rates = np.divide(all_cases, at_risk, out=np.zeros(at_risk.shape), where=at_risk > 0)
    return (population * rates).sum(axis=2)


def person_time(census_times: Floats, population: Floats, edges: Floats) -> Floats:
    """The integral of a population over the intervals between `edges`.

    The population runs in a straight line from census to census, and is constant before the first and after the last.
    """
    if not len(census_times) == len(population) > 0 or (np.diff(census_times) <= 0).any():
        raise MethodError(N_("Give one population for each census, in the order of time."), field="population")
    knots = np.union1d(census_times, edges)
    heights = np.interp(knots, census_times, population)
    integral = np.concatenate([[0], np.cumsum(np.diff(knots) * (heights[1:] + heights[:-1]) / 2)])
    return np.diff(integral[np.searchsorted(knots, edges)])
