"""Pearson's and Spearman's correlation."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from apps.methods import distributions, inputs
from apps.methods.arrays import Floats
from apps.methods.errors import N_, MethodError
from apps.methods.inputs import Interval, Numbers


@dataclass(frozen=True)
class Coefficient:
    r: float
    interval: Interval
    p: float


@dataclass(frozen=True)
class Correlation:
    n: int
    pearson: Coefficient
    spearman: Coefficient
    slope: float  # of the least-squares line of y on x
    intercept: float


def correlation(*, x: Numbers, y: Numbers, confidence: float = 0.95) -> Correlation:
    """Both coefficients, with mid-ranks for ties; p from t on n − 2 degrees of freedom.

    Limits are on Fisher's z, with variance 1/(n − 3), times 1.06 for ranks (Fieller, Hartley and Pearson 1957).
    """
    xs = inputs.finite(x, "x")
    ys = inputs.finite(y, "y", like=xs)
    z = distributions.normal_quantile(inputs.tail_of(confidence))
    if xs.size < 4:
        raise MethodError(N_("A correlation needs at least four pairs."), field="x")
    for field, values in (("x", xs), ("y", ys)):
        if np.ptp(values) < inputs.SMALLEST:
            raise MethodError(N_("All the values are the same, so there is no correlation."), field=field)
    pearson = _coefficient(xs, ys, z)
    slope = float(pearson.r * ys.std() / xs.std())
    spearman = _coefficient(_ranks(xs), _ranks(ys), z * math.sqrt(1.06))
    return Correlation(xs.size, pearson, spearman, slope, float(ys.mean() - slope * xs.mean()))


def _coefficient(x: Floats, y: Floats, z: float) -> Coefficient:
    r = float(np.corrcoef(x, y)[0, 1])
    if abs(r) == 1:
        return Coefficient(r, (r, r), 0.0)
    centre, spread = math.atanh(r), z / math.sqrt(x.size - 3)
    p = float(special.betainc((x.size - 2) / 2, 0.5, 1 - r**2))
    return Coefficient(r, (math.tanh(centre - spread), math.tanh(centre + spread)), p)


def _ranks(values: Floats) -> Floats:
    ordered = np.sort(values)
    return (np.searchsorted(ordered, values, "left") + np.searchsorted(ordered, values, "right") + 1) / 2.0
