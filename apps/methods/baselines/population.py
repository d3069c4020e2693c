"""The population at risk between censuses."""

import numpy as np

from apps.methods.arrays import Floats
from apps.methods.errors import N_, MethodError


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
