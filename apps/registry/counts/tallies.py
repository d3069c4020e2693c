"""From the counts of one area, period and category to a figure for each sex."""

import functools
import itertools
from collections.abc import Mapping
from typing import NamedTuple

from apps.common.ages import OPEN_END, UNKNOWN_AGE, AgeClass, covers, parse_age
from apps.common.records import Kind, Sex
from apps.registry.counts.figures import ALL_AGES, MOTHERS_AGES, Figure, add, prefer

USUAL_EDGES = (0, 1, *range(5, 101, 5), OPEN_END)
BY_MOTHERS_AGE = (Kind.BIRTHS, Kind.STILLBIRTHS, Kind.LATE_STILLBIRTHS)


class Stored(NamedTuple):
    value: int | None
    revision: int
    corrected: bool
    id: int | None = None


@functools.lru_cache(maxsize=4096)
def _finest(texts: tuple[str, ...]) -> tuple[AgeClass, ...]:
    """Of classes that may overlap (single ages beside 0-4, or 65+ again), the disjoint set that covers most ages."""
    best: dict[int, tuple[int, int, tuple[AgeClass, ...]]] = {0: (0, 0, ())}
    for age in sorted(map(parse_age, texts), key=lambda age: age.stop):
        years, number, chosen = max(option for stop, option in best.items() if stop <= age.start)
        longer = (years + age.stop - age.start, number + 1, (*chosen, age))
        best[age.stop] = max(best.get(age.stop, longer), longer)
    return max(best.values())[2]


@functools.lru_cache(maxsize=4096)
def _names(ages: tuple[AgeClass, ...]) -> tuple[str, ...]:
    return tuple(map(str, ages))


@functools.lru_cache(maxsize=4096)
def _is_complete(kind: str, ages: tuple[AgeClass, ...]) -> bool:
    if kind in BY_MOTHERS_AGE and ages:
        span = AgeClass(ages[0].start, ages[-1].stop)
        return span.start <= MOTHERS_AGES.start and span.stop >= MOTHERS_AGES.stop and covers(ages, span)
    return covers(ages, ALL_AGES)


def _with_zeros(figure: Figure) -> Figure:
    """Where the classes given account for the whole total, the ages left out had none."""
    counts = dict(zip(figure.ages, figure.counts, strict=True))
    edges = {edge for age in figure.ages for edge in age}
    edges |= {edge for edge in USUAL_EDGES if not any(age.start < edge < age.stop for age in figure.ages)}
    ages = tuple(AgeClass(*pair) for pair in itertools.pairwise(sorted(edges)))
    return figure._replace(ages=ages, counts=tuple(counts.get(age, 0) for age in ages))


def _figure(total: int | None, ages: tuple[AgeClass, ...], counts: tuple[int, ...], cells: list[Stored]) -> Figure:
    withheld = any(cell.value is None for cell in cells)
    corrected = max((cell.revision for cell in cells if cell.corrected), default=0)
    return Figure(total, ages, counts, withheld, max(cell.revision for cell in cells), corrected)


def _without_outdated(cells: Mapping[str, Stored]) -> Mapping[str, Stored]:
    """A revised table may lack rows that the earlier one had: finer classes, or unknown ages since shared out."""
    if len({cell.revision for cell in cells.values()}) == 1:
        return cells
    classes = {parse_age(age): cell for age, cell in cells.items() if age not in ("", UNKNOWN_AGE)}
    classes = {age: cell for age, cell in classes.items() if cell.value is not None}
    outdated: set[str] = set()

    def summed(ages: list[AgeClass], whole: AgeClass) -> int | None:
        finest = _finest(_names(tuple(ages)))
        return sum(classes[age].value or 0 for age in finest) if covers(finest, whole) else None

    for wide, cell in classes.items():
        inside = [age for age in classes if age != wide and wide.start <= age.start and age.stop <= wide.stop]
        is_newer = inside and all(classes[age].revision < cell.revision for age in inside)
        if is_newer and summed(inside, wide) not in (None, cell.value):
            outdated |= set(map(str, inside))
    if UNKNOWN_AGE in cells and "" in cells and cells[""].value is not None:
        is_older = any(cell.revision > cells[UNKNOWN_AGE].revision for cell in classes.values())
        if is_older and summed([age for age in classes if str(age) not in outdated], ALL_AGES) == cells[""].value:
            outdated.add(UNKNOWN_AGE)
    return {age: cell for age, cell in cells.items() if age not in outdated}


def _over_ages(kind: str, cells: Mapping[str, Stored]) -> Figure | None:
    stated = _figure(cells[""].value, (), (), [cells[""]]) if "" in cells else None
    details = [cell for age, cell in cells.items() if age]
    if not details:
        return stated
    known = {age: cell.value for age, cell in cells.items() if cell.value is not None and age not in ("", UNKNOWN_AGE)}
    ages = _finest(tuple(known))
    counts = tuple(known[name] for name in _names(ages))
    unknown = cells[UNKNOWN_AGE].value if UNKNOWN_AGE in cells else 0
    summed = _figure(None, ages, counts, details)
    gap_withheld = summed.withheld and not summed.has_all_ages
    if unknown is not None and _is_complete(kind, ages) and not gap_withheld:
        summed = summed._replace(total=sum(counts) + unknown)
    figure = prefer(stated, summed)
    if figure and figure.ages and not figure.has_all_ages and figure.unknown_age == unknown and figure.total:
        return _with_zeros(figure)
    return figure


def figures_by_sex(kind: str, cells: Mapping[tuple[str, str], Stored]) -> dict[str, Figure]:
    """`cells` are keyed by sex and age."""
    by_sex: dict[str, dict[str, Stored]] = {}
    for (sex, age), cell in cells.items():
        by_sex.setdefault(sex, {})[age] = cell
    figures = {sex: _over_ages(kind, _without_outdated(ages)) for sex, ages in by_sex.items()}
    if Sex.MALE in figures and Sex.FEMALE in figures:
        figures[""] = prefer(figures.get(""), add(figure for sex, figure in figures.items() if sex))
    return {sex: figure for sex, figure in figures.items() if figure is not None}
