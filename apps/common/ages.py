"""Age classes as records write them: 0, 0-4, 85+, unknown, and empty for all ages."""

import functools
import itertools
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from apps.common.errors import InputError

UNKNOWN_AGE = "unknown"
OPEN_END = 150


class AgeClass(NamedTuple):
    """Ages from `start` up to, but without, `stop`. An open class stops at OPEN_END."""

    start: int
    stop: int

    def __str__(self) -> str:
        if self.stop == OPEN_END:
            return f"{self.start}+"
        return str(self.start) if self.stop == self.start + 1 else f"{self.start}-{self.stop - 1}"


@functools.lru_cache(maxsize=4096)
def parse_age(text: str) -> AgeClass:
    if match := re.fullmatch(r"([0-9]{1,3})(?:-([0-9]{1,3})|(\+))?", text):
        start, last = int(match[1]), int(match[2] or match[1])
        if start <= last < OPEN_END - 1:
            return AgeClass(start, OPEN_END if match[3] else last + 1)
    message = _("“%(text)s” is not an age class. Write 0, 0-4, 85+ or unknown, or leave it empty for all ages.")
    raise InputError(message % {"text": text[:40]}, field="age")


def age_label(age: str | AgeClass) -> str:
    if age == "":
        return _("All ages")
    if age == UNKNOWN_AGE:
        return _("Age unknown")
    start, stop = parse_age(age) if isinstance(age, str) else age
    if stop == OPEN_END:
        return _("%(age)d and over") % {"age": start}
    if stop == start + 1:
        return _("Age %(age)d") % {"age": start}
    return _("Age %(first)d–%(last)d") % {"first": start, "last": stop - 1}


@functools.lru_cache(maxsize=4096)
def _shared_classes(layouts: frozenset[tuple[AgeClass, ...]]) -> tuple[AgeClass, ...]:
    edges = sorted(set.intersection(*({edge for age in layout for edge in age} for layout in layouts)))
    merged = (AgeClass(start, stop) for start, stop in itertools.pairwise(edges))
    return tuple(age for age in merged if all(covers(layout, age) for layout in layouts))


def shared_classes(layouts: Iterable[Sequence[AgeClass]]) -> tuple[AgeClass, ...]:
    """The finest classes that every layout can be merged into. Ages that one of them lacks are left out."""
    distinct = frozenset(tuple(layout) for layout in layouts)
    return _shared_classes(distinct) if distinct else ()


def covers(layout: Sequence[AgeClass], wanted: AgeClass) -> bool:
    """Whether some of these disjoint classes make up `wanted` exactly."""
    inside = (age for age in layout if wanted.start <= age.start and age.stop <= wanted.stop)
    return sum(age.stop - age.start for age in inside) == wanted.stop - wanted.start
