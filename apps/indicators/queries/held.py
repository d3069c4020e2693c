"""What the registry holds around an area: the choices that a form offers, and those it opens on."""

from collections.abc import Collection
from typing import NamedTuple

from apps.areas.hierarchy import Hierarchy
from apps.areas.models import JAPAN, AreaKind
from apps.common.periods import Period, Unit, parse_period
from apps.common.records import Kind
from apps.indicators.measuring.catalogue import INDICATORS
from apps.indicators.measuring.terms import Span
from apps.registry.models import Holding

KINDS = {indicator.kind for indicator in INDICATORS.values()} | {Kind.DEATHS, Kind.LATE_STILLBIRTHS}
FINEST_FIRST: tuple[str, ...] = (
    AreaKind.WARD,
    AreaKind.MUNICIPALITY,
    AreaKind.CENTRE,
    AreaKind.PREFECTURE,
    AreaKind.JAPAN,
)
LONGEST_SERIES = 40


class Entry(NamedTuple):
    kind: str
    level: str
    category: str
    source: str


def levels_up_to(level: str) -> tuple[str, ...]:
    """The kinds of area whose counts can make up one of this kind."""
    top = AreaKind.MUNICIPALITY if level in (AreaKind.GROUP, AreaKind.WARD) else level
    return FINEST_FIRST[: FINEST_FIRST.index(top) + 1]


class Held:
    def __init__(self, hierarchy: Hierarchy, regions: Collection[str]) -> None:
        self.this_year = hierarchy.today.year
        self._holdings = Holding.objects.filter(kind__in=KINDS, region__in={JAPAN, *regions})
        self.entries = [Entry(*row) for row in self._holdings.values_list(*Entry._fields).distinct()]
        self._periods: dict[tuple, list[Period]] = {}

    def has(self, kind: str, levels: Collection[str] = FINEST_FIRST) -> bool:
        return any(entry.kind == kind and entry.level in levels for entry in self.entries)

    def categories(self, kind: str, levels: Collection[str] = FINEST_FIRST) -> list[str]:
        return sorted({entry.category for entry in self.entries if entry.kind == kind and entry.level in levels})

    def sources(self, *, of_population: bool) -> set[str]:
        return {entry.source for entry in self.entries if (entry.kind == Kind.POPULATION) == of_population}

    def all_years(self) -> list[int]:
        periods = self._held(None, None, FINEST_FIRST)
        years = [year for period in periods for year in (period.start.year, period.end.year)]
        return list(range(min(years), max(years) + 1)) if years else []

    def latest(self, kind: str, category: str | None, level: str, length: int | None) -> Span:
        """The last years in a row, up to `length`, that have both events and a population; without it, all years."""
        levels = levels_up_to(level)
        periods = self._held(kind, category, levels) or self._held(None, None, FINEST_FIRST)
        years = {period.start.year for period in periods if period.unit != Unit.YEARS}
        if not years:
            last = max(periods, key=lambda period: period.end, default=None)
            return Span(last.start.year, last.end.year) if last else Span(self.this_year - 1, self.this_year - 1)
        if length is None:
            return Span(max(min(years), max(years) - LONGEST_SERIES + 1), max(years))
        counted = {period.start.year for period in self._held(Kind.POPULATION, None, levels)}
        usable = years & counted or years
        first = final = max(usable)
        while first - 1 in usable and final - first + 1 < length:
            first -= 1
        return Span(first, final)

    def _held(self, kind: str | None, category: str | None, levels: Collection[str]) -> list[Period]:
        """Years and pooled years; shorter periods count once their year is over."""
        key = (kind, category, tuple(levels))
        if key not in self._periods:
            rows = self._holdings.filter(level__in=levels).exclude(unit__in=[Unit.WEEK, Unit.FISCAL_YEAR])
            rows = rows.filter(kind=kind) if kind else rows
            rows = rows if category is None else rows.filter(category=category)
            periods = map(parse_period, rows.values_list("period", flat=True).distinct())
            is_stock = kind == Kind.POPULATION
            self._periods[key] = [p for p in periods if is_stock or p.unit == Unit.YEAR or p.end.year < self.this_year]
        return self._periods[key]
