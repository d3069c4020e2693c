"""Quantiles and tails of a count that is Poisson, or negative binomial where its variance exceeds its mean."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from apps.methods.arrays import Floats

NEARLY_POISSON = 1e-9


def chance_above(count: ArrayLike, mean: ArrayLike, dispersion: ArrayLike = 1.0) -> Floats:
    """P(X > count), where X has variance `dispersion` × mean."""
    least, means, extra = np.floor(count) + 1, np.asarray(mean), np.asarray(dispersion) - 1.0
    tail = special.gammainc(least, means)
    if np.any(extra > NEARLY_POISSON):
        extra = np.maximum(extra, NEARLY_POISSON)
        tail = special.betainc(least, means / extra, extra / (1 + extra))
    return np.where(least <= 0, 1.0, np.where(means > 0, tail, 0.0))


def upper_limit(tail: float, mean: ArrayLike, dispersion: ArrayLike = 1.0) -> Floats:
    """The least count that is exceeded with a chance of at most `tail`: the 1 − tail quantile."""
    high = np.ceil(mean) + 1.0
    while np.any(short := chance_above(high, mean, dispersion) > tail):
        high = np.where(short, 2 * high, high)
    low = np.full_like(high, -1.0)
    while np.any(high - low > np.maximum(1, np.spacing(high))):  # huge doubles lie more than 1 apart
        middle = np.floor((low + high) / 2)
        enough = chance_above(middle, mean, dispersion) <= tail
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return np.asarray(high)


def poisson_mass(count: ArrayLike, mean: ArrayLike) -> Floats:
    return np.asarray(np.exp(special.xlogy(count, mean) - mean - special.gammaln(np.add(count, 1))))
