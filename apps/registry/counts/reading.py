"""Reads figures for many areas, periods and categories at once, from one source, in at most three queries."""

import functools
from collections.abc import Iterable, Iterator
from datetime import timedelta
from typing import Literal

from apps.areas.hierarchy import Hierarchy
from apps.areas.models import JAPAN, AreaKind
from apps.common.periods import Period, Unit, parse_period
from apps.common.records import STOCKS, Source
from apps.registry.counts.figures import Figure, add, prefer
from apps.registry.counts.loading import Loaded, Selection, Shelf, all_parts
from apps.registry.counts.summing import AreaSums, Territories, reference_day
from apps.registry.models import Holding

Boundaries = Literal["today", "then"]

MADE_OF: dict[str, str] = {
    Unit.YEARS: Unit.YEAR,
    Unit.YEAR: Unit.QUARTER,
    Unit.FISCAL_YEAR: Unit.QUARTER,
    Unit.QUARTER: Unit.MONTH,
    Unit.MONTH: Unit.DAY,
    Unit.WEEK: Unit.DAY,
}


@functools.lru_cache(maxsize=10_000)
def _parts_of(period: Period) -> list[Period]:
    return period.split(MADE_OF[period.unit]) if period.unit in MADE_OF else []


class Counts:
    """The figures of one kind and source. Ask only for what was read."""

    def __init__(self, kind: str, source: str | None, loaded: Loaded, territories: Territories, boundaries: Boundaries):
        self.kind = kind
        self.source = source
        self.has_rival = False  # another source also holds some of what was asked
        self.hierarchy = territories.hierarchy
        self._loaded = loaded
        self._territories = territories
        self._boundaries = boundaries
        self._sums: dict[tuple[str, str, str], AreaSums] = {}
        self._answers: dict[tuple[str, str, str, str], Figure | None] = {}
        self._periods = {parse_period(text) for by_period in loaded.values() for text in by_period}
        self._units = {period.unit for period in self._periods}

    def get(self, area: str, period: object, category: str = "", sex: str = "") -> Figure | None:
        """None where nothing, or not every part, was reported."""
        wanted = parse_period(str(period))
        if self.kind in STOCKS:
            figures = (self._stock(area, wanted, day, category, sex) for day in self._stand_ins(wanted))
            return next(filter(None, figures), None)
        key = (area, wanted.text, category, sex)
        if key not in self._answers:
            self._answers[key] = self._over_time(area, wanted, category, sex)
        return self._answers[key]

    def total(self, area: str, period: object, category: str = "", sex: str = "") -> int | None:
        figure = self.get(area, period, category, sex)
        return figure.total if figure else None

    def as_of(self, area: str, period: object, category: str = "", sex: str = "") -> Period | None:
        """The period or day whose figure `get` gives for a population, so that a page can name it."""
        wanted = parse_period(str(period))
        return next((day for day in self._stand_ins(wanted) if self._stock(area, wanted, day, category, sex)), None)

    def unplaced(self) -> set[str]:
        """Former municipalities with figures but no successor: one of today's lacks their share."""
        former = self._territories.without_successor
        tables = (by_area for by_period in self._loaded.values() for by_area in by_period.values())
        return {code for by_area in tables for code in by_area.keys() & former}

    def _stand_ins(self, period: Period) -> Iterator[Period]:
        """For a year: the year, then its days from the nearest to 1 October, then the next New Year's Day."""
        yield period
        if period.unit == Unit.YEAR and Unit.DAY in self._units:
            october = reference_day(period, is_stock=True)
            days = [
                p for p in self._periods if p.unit == Unit.DAY and period.start <= p.start <= period.end + timedelta(1)
            ]
            yield from sorted(days, key=lambda day: (day.start > period.end, abs(day.start - october), day.start))

    def _over_time(self, area: str, period: Period, category: str, sex: str) -> Figure | None:
        stated = self._over_areas(area, period, category, sex)
        if self._units.isdisjoint(_finer_units(period.unit)):
            return stated
        return prefer(stated, add(self._over_time(area, part, category, sex) for part in _parts_of(period)))

    def _stock(self, area: str, wanted: Period, counted: Period, category: str, sex: str) -> Figure | None:
        """A year's events are on the boundaries of its last day, so its population must be too."""
        if self._boundaries == "today" or wanted.unit != Unit.YEAR:
            return self._over_areas(area, counted, category, sex)
        sums = self._area_sums(counted, category, sex)
        return sums.as_on(area, wanted.end) if sums else None

    def _over_areas(self, area: str, period: Period, category: str, sex: str) -> Figure | None:
        sums = self._area_sums(period, category, sex)
        if sums is None:
            return None
        return sums.as_today(area) if self._boundaries == "today" else sums.as_then(area)

    def _area_sums(self, period: Period, category: str, sex: str) -> AreaSums | None:
        sums = self._sums.get((period.text, category, sex))
        if sums is None:
            stored = self._loaded.get((category, sex), {}).get(period.text)
            if stored is None:
                return None
            sums = AreaSums(self._territories, stored, period, is_stock=self.kind in STOCKS)
            self._sums[period.text, category, sex] = sums
        return sums


@functools.cache
def _finer_units(unit: str) -> frozenset[str]:
    return _finer_units(MADE_OF[unit]) | {MADE_OF[unit]} if unit in MADE_OF else frozenset()


@functools.lru_cache(maxsize=8)
def _territories(hierarchy: Hierarchy) -> Territories:
    """The reads of one page share what they work out about the areas."""
    return Territories(hierarchy)


def read_counts(
    kind: str,
    areas: Iterable[str],
    periods: Iterable[object],
    categories: Iterable[str] = ("",),
    sexes: Iterable[str] = ("",),
    *,
    source: str | None = None,
    boundaries: Boundaries = "today",
    need_ages: bool = False,
    hierarchy: Hierarchy | None = None,
    shelf: Shelf | None = None,
) -> Counts:
    """Without `source`, it takes the one that answers most of the question (by age, if `need_ages`), and names it."""
    territories = _territories(hierarchy or Hierarchy())
    areas, categories, sexes = list(areas), list(categories), [str(sex) for sex in sexes]
    wanted = [parse_period(str(period)) for period in periods]
    if not (areas and wanted and categories and sexes):
        return Counts(kind, source, {}, territories, boundaries)
    new_year = timedelta(1 if kind in STOCKS else 0)  # the day after a year may stand in for its population
    days = min(period.start for period in wanted), max(period.end for period in wanted) + new_year
    units = frozenset(str(unit) for period in wanted for unit in (period.unit, *_finer_units(period.unit)))
    selection = Selection(str(kind), units, *days, str(source) if source else None)
    shelf, parts = shelf or Shelf(), all_parts(territories.hierarchy, tuple(areas))
    loaded = shelf.take(selection, categories, sexes, parts)

    def answered(counts: Counts, codes: Iterable[str]) -> Iterator[bool]:
        cells = (
            (area, period, name, sex) for area in codes for period in wanted for name in categories for sex in sexes
        )
        figures = (counts.get(*cell) for cell in cells)
        return (
            figure is not None and (bool(figure.ages) if need_ages else figure.total is not None) for figure in figures
        )

    def by_source() -> list[Counts]:
        return [Counts(kind, name, loaded[name], territories, boundaries) for name in Source.values if name in loaded]

    # The other prefectures are read only where Japan's own figures are not there.
    if JAPAN in parts and not any(all(answered(counts, [JAPAN])) for counts in by_source()):
        prefectures = tuple(node.code for node in territories.hierarchy.children(JAPAN, AreaKind.PREFECTURE))
        regions = Holding.objects.filter(kind=kind, category__in=categories, region__in=prefectures).values("region")
        everything = all_parts(territories.hierarchy, prefectures) | parts
        if everything != parts and regions.distinct().count() == len(prefectures):
            loaded = shelf.take(selection, categories, sexes, everything)
    candidates = by_source() or [Counts(kind, source, {}, territories, boundaries)]
    if len(candidates) == 1:
        return candidates[0]
    best = max(candidates, key=lambda counts: sum(answered(counts, areas)))
    best.has_rival = True
    return best
