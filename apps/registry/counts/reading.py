"""Reads figures for many areas, periods and categories at once, from one source, in at most three queries."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from django.db.models import Exists, OuterRef

from apps.areas.hierarchy import Hierarchy, load_hierarchy
from apps.areas.models import JAPAN, Area, AreaKind
from apps.common.ages import AgeClass
from apps.common.disclosure import current_policy
from apps.common.periods import Period, Unit, parse_period
from apps.common.records import STOCKS, Kind, Source
from apps.registry.anomalies.counted import other_names, under_group_codes
from apps.registry.anomalies.counting import CaseCounts, groups_by_category, load_case_records
from apps.registry.counts.answers import Boundaries, Counts, finer_units
from apps.registry.counts.figures import Figure, has_usable_ages
from apps.registry.counts.loading import Loaded, ReadCache, Selection, all_parts
from apps.registry.counts.rounding import RoundedCounts, first_day_needed
from apps.registry.counts.territories import Territories, territories_of
from apps.registry.models import Holding

__all__ = ["Boundaries", "Counts", "read_counts", "read_series"]


class Question(NamedTuple):
    """What a read asks for, by which its source is chosen."""

    kind: str
    periods: Sequence[Period]
    categories: Sequence[str]
    sexes: Sequence[str]
    need_ages: bool | AgeClass

    def figures(self, counts: Counts, areas: Iterable[str]) -> Iterator[Figure | None]:
        for cell in itertools.product(areas, self.periods, self.categories, self.sexes):
            yield counts.get(*cell)

    def is_answered_by(self, figure: Figure | None) -> bool:
        if figure is None:
            return False
        if isinstance(self.need_ages, AgeClass):
            return figure.total == 0 or figure.makes_up(self.need_ages)
        if self.need_ages:
            return has_usable_ages(self.kind, figure)
        return figure.total is not None

    def score(self, counts: Counts, areas: Iterable[str]) -> tuple[int, int]:
        """How many cells a source answers in full, and of how many it has anything of use."""
        answered = begun = 0
        for figure in self.figures(counts, areas):
            answered += self.is_answered_by(figure)
            begun += figure is not None and bool(self.need_ages and figure.ages)
        return answered, begun


def read_counts(
    kind: str,
    areas: Iterable[str],
    periods: Iterable[object],
    categories: Iterable[str] = ("",),
    sexes: Iterable[str] = ("",),
    *,
    source: str | None = None,
    boundaries: Boundaries = "today",
    need_ages: bool | AgeClass = False,
    hierarchy: Hierarchy | None = None,
    shelf: ReadCache | None = None,
) -> Counts:
    """The figures of one kind, rounded where the current policy says so.

    Without `source`, it takes the one that answers most of the question, and names it. With `need_ages`, an answer
    must have all ages, or those of the class given.
    """
    territories = territories_of(hierarchy or load_hierarchy())
    kind, areas = str(kind), list(areas)
    wanted = [parse_period(str(period)) for period in periods]
    question = Question(kind, wanted, list(categories), [str(sex) for sex in sexes], need_ages)
    if not (areas and wanted and question.categories and question.sexes):
        return Counts(kind, source, {}, territories, boundaries)

    policy = current_policy()
    parts = all_parts(territories.hierarchy, tuple(areas))
    is_rounded = policy.protects(parts, kind=kind)
    selection = _selection(question, source)
    first_day = selection.first
    if is_rounded and Unit.YEAR in selection.units:
        selection = selection._replace(first=first_day_needed(kind, first_day))
    cache = shelf or ReadCache()

    aliases = other_names(question.categories) if kind == Kind.ANOMALIES else {}
    stored_as = {*question.categories, *itertools.chain.from_iterable(aliases.values())}

    def read_by_source(codes: frozenset[str]) -> list[Counts]:
        loaded = cache.take(selection, stored_as, question.sexes, codes)
        names = [name for name in Source.values if name in loaded and _reaches(loaded[name], first_day)]
        if Source.PROJECTION in names and not source:
            names.remove(Source.PROJECTION)  # nobody counted these, so they are used only when asked for
        return [Counts(kind, name, under_group_codes(loaded[name], aliases), territories, boundaries) for name in names]

    candidates = read_by_source(parts)
    # The prefectures are read only where Japan's own figures are not there.
    if JAPAN in parts and not any(_answers_for_japan(question, counts) for counts in candidates):
        everything = _all_of_japan(question, territories.hierarchy) | parts
        if everything != parts:
            candidates = read_by_source(everything)
    if kind == Kind.ANOMALIES and source in (None, Source.CASE_RECORDS):
        candidates += _from_case_records(question, areas, territories, boundaries)
    if not candidates:
        return Counts(kind, source, {}, territories, boundaries)
    best = candidates[0]
    if len(candidates) > 1:
        best = max(candidates, key=lambda counts: question.score(counts, areas))
        best.has_rival = True
    best.first_day = first_day
    return RoundedCounts(best, policy) if is_rounded else best


def read_series(
    kind: str, areas: Iterable[str], periods: Iterable[object], category: str = "", *, source: str | None = None
) -> dict[str, list[int | None]]:
    """Each area's totals for these periods, as `read_counts` gives them, but quicker over hundreds of weeks."""
    areas, wanted = list(areas), [parse_period(str(period)) for period in periods]
    counts = read_counts(kind, areas, wanted, [category], source=source)
    return {area: counts.series(area, wanted, category) for area in areas}


def _from_case_records(
    question: Question, areas: Iterable[str], territories: Territories, boundaries: Boundaries
) -> list[Counts]:
    records = load_case_records(territories.hierarchy)
    if records is None:
        return []
    counts = CaseCounts(records, groups_by_category(question.categories), territories, boundaries)
    return [counts] if any(question.figures(counts, areas)) else []


def _selection(question: Question, source: str | None) -> Selection:
    first = min(period.start for period in question.periods)
    last = max(period.end for period in question.periods)
    if question.kind in STOCKS:
        last += timedelta(1)  # the day after a year may stand in for its population
    units: set[str] = set()
    for period in question.periods:
        units |= {str(period.unit), *map(str, finer_units(period.unit))}
    return Selection(question.kind, frozenset(units), first, last, str(source) if source else None)


def _reaches(loaded: Loaded, day: date) -> bool:
    """Whether a source has anything from this day on. Years that were read only for rounding must not count."""
    periods = itertools.chain.from_iterable(loaded.values())
    return any(parse_period(text).start >= day for text in periods)


def _answers_for_japan(question: Question, counts: Counts) -> bool:
    return all(map(question.is_answered_by, question.figures(counts, [JAPAN])))


def _all_of_japan(question: Question, hierarchy: Hierarchy) -> frozenset[str]:
    """Every area, if each prefecture has something to add to Japan's sum; otherwise none."""
    prefectures = tuple(node.code for node in hierarchy.children(JAPAN, AreaKind.PREFECTURE))
    # The levels narrow nothing, but let the index go straight to the categories.
    held = Holding.objects.filter(
        kind=question.kind, region=OuterRef("code"), level__in=AreaKind.values, category__in=question.categories
    )
    if Area.objects.filter(~Exists(held), code__in=prefectures).exists():
        return frozenset()
    return all_parts(hierarchy, prefectures)
