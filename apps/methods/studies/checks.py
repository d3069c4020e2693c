"""Input checks that say which cell is wrong."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from apps.methods.errors import N_, MethodError

Floats = NDArray[np.float64]

LARGEST_VALUE = 1e15


def refuse_where(wrong: NDArray[np.bool_], message: str, field: str) -> None:
    if wrong.any():
        raise MethodError(message, field=field, index=int(wrong.argmax()))


def amounts(values: ArrayLike, field: str, *, like: Floats | None = None) -> Floats:
    """A non-empty column of finite numbers, none negative, as long as `like`."""
    column = np.asarray(values, dtype=float)
    if column.ndim != 1 or not column.size:
        raise MethodError(N_("Give at least one number."), field=field)
    if like is not None and column.size != like.size:
        raise MethodError(N_("This column needs %(length)s numbers, like the first."), field=field, length=like.size)
    refuse_where(~(np.abs(column) <= LARGEST_VALUE), N_("This is not a usable number."), field)
    refuse_where(column < 0, N_("This number cannot be negative."), field)
    return column


def counts(values: ArrayLike, field: str, *, like: Floats | None = None) -> Floats:
    column = amounts(values, field, like=like)
    refuse_where(column != np.floor(column), N_("A count must be a whole number."), field)
    return column
