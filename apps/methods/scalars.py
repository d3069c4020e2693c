"""Checks of single settings. They load no numpy."""

from numbers import Integral, Real

from apps.methods.errors import N_, MethodError


def is_real(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def require_whole(value: object, field: str, low: int, high: int) -> None:
    if not isinstance(value, Integral) or isinstance(value, bool) or not low <= int(value) <= high:
        raise MethodError(N_("Enter a whole number from %(low)s to %(high)s."), field=field, low=low, high=high)
