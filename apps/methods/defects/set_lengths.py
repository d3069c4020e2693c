"""The sets of a series: from birth order, from dates of birth, or from counts alone."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from apps.methods.arrays import Floats
from apps.methods.count_laws import upper_limit


@dataclass(frozen=True, order=True)
class Case:
    step: int  # position of its step in the series
    fraction: float  # how far into the step it was born, from 0 to 1
    serial: int | None = None  # its place among the area's births; numbering may restart each year


@dataclass(frozen=True)
class Set:
    opened: int  # the step of the case, or the marked step, that begins it
    closed: int
    fraction: float  # how far into `closed` it ends
    length: int
    basis: str  # "serial", "dates" or "periods"


def sets_between_cases(cases: Sequence[Case], births: Floats, steps_a_year: int) -> list[Set]:
    """Unaffected births between each two cases. The series begins with a year; unreported steps are passed over.

    Serial numbers are used where the births on record bear them out. Otherwise a step's births are taken to be
    spread evenly over it.
    """
    before = np.concatenate([[0], births.cumsum()])
    sets = []
    for one, other in pairwise(case for case in cases if births[case.step]):
        places = [before[case.step] + case.fraction * births[case.step] for case in (one, other)]
        estimate = abs(places[1] - places[0])
        gaps = []
        if one.serial is not None and other.serial is not None:
            first, last = (before[case.step - case.step % steps_a_year] for case in (one, other))
            least, most = before[other.step] - before[one.step + 1], before[other.step + 1] - before[one.step]
            running = other.serial - one.serial
            gaps = [gap for gap in (running, running + last - first) if max(least, 0) < gap <= most]
        if gaps:
            nearest = gaps[int(np.abs(np.subtract(gaps, estimate)).argmin())]
            sets.append(Set(one.step, other.step, other.fraction, int(nearest) - 1, "serial"))
        else:
            sets.append(Set(one.step, other.step, other.fraction, int(estimate), "dates"))
    return sets


def sets_between_periods(cases: Floats, births: Floats, rate: float, usual_rate: float, chance: float) -> list[Set]:
    """Reported steps between each two that are above `rate`.

    With fewer births a rate swings more. So a step is marked only if its count is also as rare as the design assumed.
    """
    cut = np.maximum(rate * births, upper_limit(chance, usual_rate * births))
    reported = np.cumsum(births > 0)
    marked = np.flatnonzero(cases > cut).tolist()
    return [
        Set(one, other, 0.5, int(reported[other] - reported[one]) - 1, "periods") for one, other in pairwise(marked)
    ]
