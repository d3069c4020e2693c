"""Limits and tails for counts. `tail` is the probability outside one end of an interval."""

import math

import numpy as np
from scipy import special

from apps.methods.arrays import Floats
from apps.methods.inputs import Interval


def normal_quantile(tail: float) -> float:
    return float(-special.ndtri(tail))


def normal_p(z: float) -> float:
    """Two-sided."""
    return math.erfc(abs(z) / math.sqrt(2))


def poisson_limits(observed: float, tail: float) -> Interval:
    """Garwood's exact limits: χ² quantiles with 2O and 2O + 2 degrees of freedom, halved."""
    lower = special.gammaincinv(observed, tail) if observed else 0.0
    return float(lower), float(special.gammainccinv(observed + 1, tail))


def byar_limits(observed: float, tail: float) -> Interval:
    """Byar's approximation O·(1 − 1/(9O) ∓ z/(3√O))³, with O + 1 for the upper limit."""

    def limit(cases: float, z: float) -> float:
        return cases * (1 - 1 / (9 * cases) + z / (3 * math.sqrt(cases))) ** 3

    z = normal_quantile(tail)
    return max(0.0, limit(observed, -z)) if observed else 0.0, limit(observed + 1, z)


def gamma_limits(total: float, variance: float, heaviest_case: float, tail: float) -> Interval:
    """Fay and Feuer's (1997) limits of a weighted sum of counts. Without any variance, a limit is the sum itself."""
    lower = variance / total * special.gammaincinv(total**2 / variance, tail) if total and variance else total
    total, variance = total + heaviest_case, variance + heaviest_case**2
    upper = variance / total * special.gammainccinv(total**2 / variance, tail) if total and variance else total
    return float(lower), float(upper)


def binomial_limits(events: float, total: float, tail: float) -> Interval:
    """Clopper and Pearson's exact limits of a proportion."""
    lower = special.betaincinv(events, total - events + 1, tail) if events else 0.0
    upper = special.betaincinv(events + 1, total - events, 1 - tail) if events < total else 1.0
    return float(lower), float(upper)


def poisson_tail(observed: float, expected: float) -> float:
    """P(X ≥ O) when O is above the mean, else P(X ≤ O)."""
    if observed > expected:
        return float(special.gammainc(observed, expected))
    return float(special.gammaincc(observed + 1, expected))


def funnel_limits(expected: Floats, tail: float) -> tuple[Floats, Floats]:
    """The SMRs beyond which `poisson_tail` is under `tail`, continuous in the count so that they draw as curves."""
    lower = np.maximum(special.gdtrib(1, 1 - tail, expected) - 1, 0)
    upper = special.gdtrib(1, tail, expected)
    return 100 * lower / expected, 100 * upper / expected


def significance(p: float) -> float | None:
    """The strictest of the 1% and 5% levels that a two-sided p passes."""
    return next((level for level in (0.01, 0.05) if p < level), None)
