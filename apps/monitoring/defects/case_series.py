"""From case records to a series of counts and the cases' places in the order of births."""

import hashlib
from bisect import bisect_right
from collections.abc import Sequence
from typing import Any

from apps.areas.hierarchy import Hierarchy
from apps.areas.models import AreaKind
from apps.common.periods import Period
from apps.registry.anomalies.queries import TELLING_SILENCE, Infant


def count_cases(
    members: Sequence[Infant], everyone: Sequence[Infant], area: str, periods: list[Period], births: list[int | None]
) -> tuple[list[int | None], list[list[Any]]]:
    """A group's cases by step, and each one's step, fraction of the step and serial number."""
    starts = [period.start for period in periods]
    first, last = (max(0, bisect_right(starts, everyone[at].born_on) - 1) for at in (0, -1))
    covered = _covered(first, last, len(everyone), [size or 0 for size in births])
    members = [infant for infant in members if infant.born_on >= starts[0]]
    counts, records = [0] * len(periods), []
    for infant, place in _in_birth_order(members, area):
        step = bisect_right(starts, infant.born_on) - 1
        fraction = ((infant.born_on - starts[step]).days + place) / ((periods[step].end - starts[step]).days + 1)
        counts[step] += 1
        records.append([step, round(fraction, 6), infant.serial if infant.area == area else None])
    return [count if step in covered else None for step, count in enumerate(counts)], records


def _covered(first: int, last: int, cases: int, births: list[int]) -> range:
    """The steps in which no record means no case.

    They run from the area's first record of any anomaly to its last. The steps before and after count too, unless
    their silence is too long for chance: then records had not begun, or are not in yet.
    """
    rate = cases / max(1, sum(births[first : last + 1]))
    start = 0 if rate * sum(births[:first]) < TELLING_SILENCE else first
    stop = len(births) if rate * sum(births[last + 1 :]) < TELLING_SILENCE else last + 1
    return range(start, stop)


def _in_birth_order(infants: Sequence[Infant], area: str) -> list[tuple[Infant, float]]:
    """With a time of day from 0 to 1. Births of one day would otherwise make sets of length 0, and false alarms.

    The time is drawn from the key, so it never changes. Serial numbers then decide the order within a day.
    """
    times = sorted((infant.born_on, _time_of_day(infant.key)) for infant in infants)
    order = sorted(infants, key=lambda i: (i.born_on, (i.area == area and i.serial) or 0, _time_of_day(i.key)))
    return [(infant, time) for infant, (_day, time) in zip(order, times, strict=True)]


def _time_of_day(key: str) -> float:
    return int.from_bytes(hashlib.sha256(key.encode()).digest()[:4]) / 2**32


def late_centres(infants: Sequence[Infant], area: str, hierarchy: Hierarchy) -> int:
    """Health centres whose records begin over a year after the first, or never. Their births count all the same."""
    firsts = {infant.area: infant.born_on for infant in reversed(infants)}
    begun = [
        min((firsts[code] for code in hierarchy.within([centre.code]) if code in firsts), default=None)
        for centre in hierarchy.areas_in(area, AreaKind.CENTRE)
    ]
    days = [day for day in begun if day]
    return sum(day is None or (day - min(days)).days > 366 for day in begun) if days else 0
