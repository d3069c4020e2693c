"""From the counts of one area, period and category to a figure for each sex."""

import functools
import itertools
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from apps.common.ages import OPEN_END, UNKNOWN_AGE, AgeClass, covers, parse_age
from apps.common.records import Sex
from apps.registry.counts.figures import (
    ADJUSTED,
    AGES_DIFFER,
    MARKS_OF_AGES,
    PRIVATE_AGES,
    SUMMED,
    UNKNOWN_AGES_LEFT_OUT,
    Figure,
    own_or_given_parts,
    spans_all_ages,
)

USUAL_EDGES = (0, 1, *range(5, 101, 5), OPEN_END)


class TalliedCount(NamedTuple):
    """A count as it goes into a tally. `value` includes its adjustment."""

    value: int | None
    revision: int
    marks: int


class Layout(NamedTuple):
    """The age classes that a figure takes from those that were given."""

    classes: tuple[AgeClass, ...]
    names: tuple[str, ...]
    is_complete: bool


def figures_by_sex(kind: str, counts: Mapping[tuple[str, str], TalliedCount]) -> dict[str, Figure]:
    """`counts` are keyed by sex and age. Both sexes together are summed where they were not given."""
    by_sex: dict[str, dict[str, TalliedCount]] = defaultdict(dict)
    for (sex, age), count in counts.items():
        by_sex[sex][age] = count
    figures = {sex: _over_ages(kind, by_age) for sex, by_age in by_sex.items()}
    if Sex.MALE in figures and Sex.FEMALE in figures:
        sexes = [figure for sex, figure in figures.items() if sex]
        both = own_or_given_parts(figures.get(""), sexes)
        assert both is not None
        figures[""] = both
    return figures


def _over_ages(kind: str, by_age: dict[str, TalliedCount]) -> Figure:
    given = by_age.pop("", None)
    if given and not by_age:
        return Figure(given.value, (), (), given.marks & ~PRIVATE_AGES)

    values, revisions, all_marks = zip(*by_age.values(), strict=True)
    marks = functools.reduce(int.__or__, set(all_marks))
    known = dict(zip(by_age, values, strict=True))
    unknown_age = known.pop(UNKNOWN_AGE, 0)
    if None in values:
        known = {age: value for age, value in known.items() if value is not None}
    if len(set(revisions)) > 1:
        for age in _outdated_classes({age: by_age[age] for age in known}):
            del known[age]
    layout = _layout(kind, tuple(known))
    counts = tuple([known[name] for name in layout.names])
    figure = Figure(None, layout.classes, counts, marks)

    has_withheld_gap = figure.withheld and not figure.has_all_ages
    summed = None
    if layout.is_complete and unknown_age is not None and not has_withheld_gap:
        summed = sum(counts) + unknown_age
    accounted_for = sum(counts) + (unknown_age or 0)
    if given is not None and given.value is not None:
        marks = given.marks & ~PRIVATE_AGES | marks & MARKS_OF_AGES
        if accounted_for > given.value or summed not in (None, given.value):
            marks |= AGES_DIFFER
        figure = Figure(given.value, layout.classes, counts, marks)
    elif summed is not None:
        figure = Figure(summed, layout.classes, counts, marks | SUMMED)
    else:
        if unknown_age:
            marks |= UNKNOWN_AGES_LEFT_OUT
        return figure._replace(marks=(marks | (given.marks if given else 0)) & ~ADJUSTED)
    if figure.ages and figure.total and accounted_for == figure.total and not figure.has_all_ages:
        return _with_zeros(figure)
    return figure


@functools.lru_cache(maxsize=4096)
def _layout(kind: str, names: tuple[str, ...]) -> Layout:
    classes = _finest(names)
    return Layout(classes, tuple(map(str, classes)), spans_all_ages(kind, classes))


@functools.lru_cache(maxsize=4096)
def _finest(names: tuple[str, ...]) -> tuple[AgeClass, ...]:
    """Of classes that may overlap (single ages beside 0-4, or 65+ again), the disjoint set that covers most ages."""
    # For each age at which a choice ends: the years it covers, its number of classes, and the classes.
    best: dict[int, tuple[int, int, tuple[AgeClass, ...]]] = {0: (0, 0, ())}
    for age in sorted(map(parse_age, names), key=lambda age: age.stop):
        years, number, chosen = max(option for stop, option in best.items() if stop <= age.start)
        longer = (years + age.stop - age.start, number + 1, (*chosen, age))
        best[age.stop] = max(best.get(age.stop, longer), longer)
    _years, _number, chosen = max(best.values())
    return chosen


@functools.lru_cache(maxsize=4096)
def _nested_classes(names: tuple[str, ...]) -> dict[str, tuple[str, ...]]:
    """For each class that holds others, those inside it."""
    nested = {}
    for wide in map(parse_age, names):
        inside = [age for age in map(parse_age, names) if wide.start <= age.start and age.stop <= wide.stop]
        inside.remove(wide)
        if inside:
            nested[str(wide)] = tuple(map(str, inside))
    return nested


def _outdated_classes(by_age: Mapping[str, TalliedCount]) -> set[str]:
    """Finer classes that a later, wider one contradicts, as 85-89 and 90+ after 85+ was corrected."""
    outdated: set[str] = set()
    for wide, inside in _nested_classes(tuple(by_age)).items():
        if all(by_age[age].revision < by_age[wide].revision for age in inside):
            finest = _finest(inside)
            summed = sum(by_age[str(age)].value or 0 for age in finest)
            if covers(finest, parse_age(wide)) and summed != by_age[wide].value:
                outdated.update(inside)
    return outdated


def _with_zeros(figure: Figure) -> Figure:
    """Where the classes given account for the whole total, the ages left out had none."""
    counts = dict(zip(figure.ages, figure.counts, strict=True))
    ages = _filled_layout(figure.ages)
    return figure._replace(ages=ages, counts=tuple([counts.get(age, 0) for age in ages]))


@functools.lru_cache(maxsize=4096)
def _filled_layout(ages: tuple[AgeClass, ...]) -> tuple[AgeClass, ...]:
    edges = set(itertools.chain.from_iterable(ages))
    for edge in USUAL_EDGES:
        if not any(age.start < edge < age.stop for age in ages):
            edges.add(edge)
    return tuple(AgeClass(*pair) for pair in itertools.pairwise(sorted(edges)))
