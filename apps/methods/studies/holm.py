"""Holm's adjustment of p-values for many comparisons."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from apps.methods.errors import N_
from apps.methods.inputs import non_negative, refuse


@dataclass(frozen=True)
class HolmAdjustment:
    adjusted: tuple[float, ...]


def holm(*, p: ArrayLike) -> HolmAdjustment:
    """Multiply the i-th smallest of k p-values by k − i + 1, keeping their order, up to 1 (Holm 1979)."""
    values = non_negative(p, "p")
    refuse(values > 1, N_("A p-value cannot exceed 1."), "p")
    order = np.argsort(values, kind="stable")
    adjusted = np.empty_like(values)
    adjusted[order] = np.minimum(1, np.maximum.accumulate(values[order] * np.arange(values.size, 0, -1)))
    return HolmAdjustment(tuple(adjusted.tolist()))
