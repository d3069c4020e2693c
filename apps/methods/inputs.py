"""Checks of the numbers and columns that methods take. A refusal says which cell is wrong."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from apps.methods.arrays import Floats
from apps.methods.errors import N_, MethodError

Numbers = Sequence[float] | NDArray[np.float64] | NDArray[np.int64]
Interval = tuple[float, float]

# Beyond these, squares and cubes leave the range in which doubles are exact enough.
LARGEST = 1e15
SMALLEST = 1e-15
SHORT_LIST = 30


def _listed(values: ArrayLike, field: str, like: Floats | None) -> Floats:
    try:
        array = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise MethodError(N_("Give a list of numbers."), field=field) from None
    if array.ndim != 1 or not array.size:
        raise MethodError(N_("Give a list of numbers."), field=field)
    if like is not None and array.size != like.size:
        message = N_("This list has %(found)s values, but %(wanted)s are needed.")
        raise MethodError(message, field=field, found=array.size, wanted=like.size)
    return array


def finite(values: ArrayLike, field: str, *, like: Floats | None = None) -> Floats:
    """A non-empty list of numbers, as long as `like`."""
    array = _listed(values, field, like)
    refuse(~(np.abs(array) <= LARGEST), N_("The value is not a number, or is too large."), field)
    return array


def non_negative(values: ArrayLike, field: str, *, like: Floats | None = None) -> Floats:
    array = finite(values, field, like=like)
    refuse(array < 0, N_("The value cannot be negative."), field)
    return array


def amounts(values: ArrayLike, field: str, *, like: Floats | None = None) -> Floats:
    """Zero, or large enough to divide by."""
    array = _listed(values, field, like)
    # A page checks hundreds of lists of age classes, on which numpy's calls cost more than their work.
    if array.size <= SHORT_LIST and all(SMALLEST <= value <= LARGEST or value == 0 for value in array.tolist()):
        return array
    non_negative(array, field)
    refuse((array > 0) & (array < SMALLEST), N_("The value is too close to zero."), field)
    return array


def positives(values: ArrayLike, field: str, *, like: Floats | None = None) -> Floats:
    array = amounts(values, field, like=like)
    refuse(array == 0, N_("The value must be above zero."), field)
    return array


def counts(values: ArrayLike, field: str, *, like: Floats | None = None) -> Floats:
    array = amounts(values, field, like=like)
    refuse(array != np.floor(array), N_("A count must be a whole number."), field)
    return array


def count(value: float, field: str) -> int:
    if _number(value, field) != math.floor(value):
        raise MethodError(N_("A count must be a whole number."), field=field)
    return int(value)


def positive(value: float, field: str) -> float:
    if _number(value, field) < SMALLEST:
        raise MethodError(N_("The value must be above zero."), field=field)
    return float(value)


def tail_of(confidence: float) -> float:
    """The probability left outside each end of an interval."""
    if not 0.5 <= confidence <= 0.999999:
        raise MethodError(N_("Confidence must lie between 0.5 and 0.999999, such as 0.95."), field="confidence")
    return (1 - confidence) / 2


def specific_rates(cases: Floats, population: Floats, field: str) -> Floats:
    """Cases over population by class; 0 in a class that has neither."""
    refuse((population == 0) & (cases > 0), N_("There are cases in a class that has no population."), field)
    if not population.any():
        raise MethodError(N_("The population is zero in every class."), field=field)
    return np.divide(cases, population, out=np.zeros_like(cases), where=population > 0)


def refuse(wrong: NDArray[np.bool_], message: str, field: str) -> None:
    if wrong.any():
        raise MethodError(message, field=field, index=int(wrong.argmax()))


def _number(value: float, field: str) -> float:
    if not abs(value) <= LARGEST:
        raise MethodError(N_("The value is not a number, or is too large."), field=field)
    if value < 0:
        raise MethodError(N_("The value cannot be negative."), field=field)
    return value
