"""Tests of a proportion against a reference, and of a trend in proportions (Kataoka 1999, section 7)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from apps.methods import distributions, inputs
from apps.methods.errors import N_, MethodError
from apps.methods.inputs import Interval, Numbers


@dataclass(frozen=True)
class ProportionTest:
    proportion: float
    exact: Interval
    expected: float
    test: str  # "normal", "f" or "poisson"
    statistic: float | None  # z or F; the Poisson test has none
    p: float
    significant_at: float | None


@dataclass(frozen=True)
class ChiSquare:
    chi2: float
    df: int
    p: float | None  # None without a degree of freedom


@dataclass(frozen=True)
class TrendTest:
    proportions: tuple[float, ...]
    slope: float  # change of the proportion for each unit of score
    overall: ChiSquare
    trend: ChiSquare
    departure: ChiSquare


def proportion_test(*, events: float, total: float, reference: float, confidence: float = 0.95) -> ProportionTest:
    """x events in n against the proportion P; `p` is twice the tail, at most 1.

    With nP ≥ 5, z = max(0, |x − nP| − ½)/√(nP(1 − P)). Below that, the F form of the binomial tail when n < 50,
    and otherwise the Poisson tail.
    """
    x = inputs.count(events, "events")
    n = inputs.count(inputs.positive(total, "total"), "total")
    if x > n:
        raise MethodError(N_("There are more events than the total."), field="events")
    if not inputs.SMALLEST < reference < 1:
        raise MethodError(N_("The reference proportion must lie between 0 and 1."), field="reference")
    expected = n * reference
    statistic = None
    if round(expected, 9) >= 5:
        test, statistic = "normal", max(0, abs(x - expected) - 0.5) / math.sqrt(expected * (1 - reference))
        tail = distributions.normal_p(statistic) / 2
    elif n < 50:
        test = "f"
        statistic, tail = _f_test(x, n, reference) if x > expected else _f_test(n - x, n, 1 - reference)
    else:
        test, tail = "poisson", distributions.poisson_tail(x, expected)
    p = min(1.0, 2 * tail)
    limits = distributions.binomial_limits(x, n, inputs.tail_of(confidence))
    return ProportionTest(x / n, limits, expected, test, statistic, p, distributions.significance(p))


def trend_test(*, events: Numbers, totals: Numbers, scores: Numbers | None = None) -> TrendTest:
    """The χ² between j proportions, its part along the scores (Cochran–Armitage), and what departs from that line."""
    x = inputs.counts(events, "events")
    n = inputs.positives(totals, "totals", like=x)
    positions = np.arange(x.size, dtype=np.float64) if scores is None else inputs.finite(scores, "scores", like=x)
    inputs.refuse(x > n, N_("There are more events than the total."), "events")
    if np.ptp(positions) < inputs.SMALLEST:
        raise MethodError(N_("A trend needs at least two different periods."), field="scores")
    pooled = x.sum() / n.sum()
    if pooled in (0, 1):
        raise MethodError(N_("The proportion is 0 or 1 throughout, so it cannot be tested."), field="events")

    variance = pooled * (1 - pooled)
    excess = x - n * pooled
    centred = positions - np.average(positions, weights=n)
    slope = float(centred @ excess / (n @ centred**2))
    overall = float((excess**2 / n).sum() / variance)
    trend = float(slope * (centred @ excess) / variance)
    return TrendTest(
        proportions=tuple((x / n).tolist()),
        slope=slope,
        overall=_chi_square(overall, x.size - 1),
        trend=_chi_square(trend, 1),
        departure=_chi_square(max(0.0, overall - trend) if x.size > 2 else 0.0, x.size - 2),
    )


def _f_test(x: int, n: int, proportion: float) -> tuple[float, float]:
    """F and P(X ≥ x)."""
    upper, lower = 2 * (n - x + 1), 2 * x
    f = lower * (1 - proportion) / (upper * proportion)
    return f, float(special.fdtrc(upper, lower, f))


def _chi_square(value: float, df: int) -> ChiSquare:
    return ChiSquare(value, df, float(special.chdtrc(df, value)) if df else None)
