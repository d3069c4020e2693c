"""Calculators that are not a plain call of one method."""

import time
from typing import Any

from apps.methods import rates, scan
from apps.methods.errors import N_, MethodError

WEB_SECONDS = 30

_AGE_COLUMNS = ("cases", "population", "reference_cases", "reference_population")
_SCAN_TABLES = ("regions", "adjacency", "counts", "first_period", "last_period")


def adjusted_rate(
    *, standard_name: str, ages: list[float] | None = None, last_age: int | None = None, **given: Any
) -> rates.AdjustedRate:
    """On a typed standard population, or on a built-in one merged into the classes that begin at `ages`."""
    is_typed = standard_name not in rates.STANDARD_POPULATIONS
    if is_typed != ("standard" in given):
        message = N_("Either type the standard population, or choose one and leave its column empty.")
        raise MethodError(message, field="standard")
    if not is_typed:
        if ages is None or len(ages) != len(given["cases"]):
            raise MethodError(N_("Give the first age of each class."), field="ages")
        given["standard"] = rates.STANDARD_POPULATIONS[standard_name].merged(ages, last_age)
    elif last_age is not None:
        raise MethodError(N_("The last age is only for a built-in standard population."), field="last_age")
    return rates.adjusted_rate(**given)


def smr(*, per: float, confidence: float, **given: Any) -> rates.Smr:
    """From observed and expected deaths, or from age classes."""
    by_age = not given.keys().isdisjoint(_AGE_COLUMNS)
    needed = _AGE_COLUMNS if by_age else ("observed", "expected")
    for name in needed:
        if name not in given:
            raise MethodError(N_("This input is needed."), field=name)
    for name in sorted(given.keys() - {*needed, *(["unknown_age"] if by_age else [])}):
        raise MethodError(N_("Give observed and expected, or the age classes."), field=name)
    if by_age:
        return rates.smr_by_age(per=per, confidence=confidence, **given)
    return rates.smr(confidence=confidence, **given)


def short_scan(*, threads: int, **given: Any) -> scan.ScanResult:
    """A scan that fits into a web request. It keeps to one thread, since other users share the server."""
    too_long = MethodError(
        N_("This scan needs more than %(limit)s seconds. Run it as a cluster scan, or with the calc command."),
        limit=WEB_SECONDS,
    )
    problem = scan.build_problem(**{name: given.pop(name) for name in _SCAN_TABLES if name in given})
    settings = scan.Settings(**given)
    scan.check_scan(problem, settings)
    if scan.estimate_seconds(problem, settings) > WEB_SECONDS:
        raise too_long
    scan.load_kernels(settings.shape)
    deadline = time.monotonic() + 2 * WEB_SECONDS  # the estimate is rough

    def stop_when_late(_done: int, _total: int) -> None:
        if time.monotonic() > deadline:
            raise too_long

    return scan.scan(problem, settings, progress=stop_when_late)
