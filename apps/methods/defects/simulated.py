"""p values by simulation, which hold their level however few the cases."""

import numpy as np

from apps.methods.arrays import Floats
from apps.methods.defects import series

MOST_CELLS = 5_000_000


def with_replicates(cases: Floats, births: Floats, replicates: int, seed: int) -> Floats:
    """The cases in row 0, and below them rows in which the same total falls on the periods in proportion to births."""
    rows = series.whole_between(replicates, "replicates", 19, min(99_999, MOST_CELLS // cases.size))
    generator = np.random.default_rng(series.whole_between(seed, "seed", 0, 10**15))
    return np.vstack([cases, generator.multinomial(int(cases.sum()), births / births.sum(), size=rows)])


def simulated_p(statistics: Floats) -> float:
    """The share of rows, the data's own included, that reach the statistic of the data."""
    return float(np.mean(statistics >= statistics[0] - 1e-9))
