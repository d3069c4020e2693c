"""Tango's (2008) restricted likelihood ratio: only regions that stand out by themselves may join a zone."""

import numpy as np

from apps.methods.arrays import Floats


def critical_counts(means: Floats, trials: Floats | None, level: float, sign: int) -> Floats:
    """By region, the least count c with P(X > c) + ½P(X = c) < `level`; for `sign` -1, the greatest with P(X < c).

    X is Poisson, or binomial where `trials` is given. Found once by bisection, so that a replicate only compares.
    """
    below = np.full(len(means), -1.0)
    above = np.ceil(means + 40 * np.sqrt(means) + 200) if trials is None else trials + 1
    while (unsettled := above - below > 1).any():
        middle = np.floor((below + above) / 2)
        mid_p = (_tail(middle, means, trials, sign) + _tail(middle - 1, means, trials, sign)) / 2
        is_above = mid_p < level if sign > 0 else mid_p >= level
        above = np.where(unsettled & is_above, middle, above)
        below = np.where(unsettled & ~is_above, middle, below)
    return above if sign > 0 else below


def _tail(counts: Floats, means: Floats, trials: Floats | None, sign: int) -> Floats:
    """P(X > count) for `sign` 1, P(X ≤ count) for -1."""
    from scipy import special

    if trials is None:
        tail = (special.pdtrc if sign > 0 else special.pdtr)(np.maximum(counts, 0), means)
    else:
        rate = np.minimum(means / np.maximum(trials, 1), 1)
        tail = (special.bdtrc if sign > 0 else special.bdtr)(np.clip(counts, 0, trials), trials.astype(np.int64), rate)
    return np.where(counts < 0, float(sign > 0), tail)
