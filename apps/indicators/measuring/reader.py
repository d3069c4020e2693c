"""Reads the registry's figures for some areas and years, each kind once for all of them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.areas.hierarchy import Hierarchy
from apps.common.ages import AgeClass, shared_classes
from apps.common.periods import FIRST_YEAR, LAST_YEAR, Period, Unit
from apps.common.records import STOCKS, Kind
from apps.common.text import comma_list
from apps.indicators.measuring.terms import Span, UnavailableError
from apps.registry.counts.figures import ALL_AGES, has_usable_ages
from apps.registry.counts.reading import Boundaries
from apps.registry.queries import Counts, Figure, ReadCache, add, holdings, read_counts

LONGEST_GAP = 10  # years between two populations that a line may join
KINDS_WITH_OWN_SOURCE = (Kind.CARE_CERTIFIED, Kind.OFFICE_COUNTS)


@dataclass(frozen=True)
class ReadOptions:
    """How to read. A source of None means the one that answers most of the question."""

    source: str | None = None
    population_source: str | None = None
    boundaries: Boundaries = "today"
    population: str = "reported"  # or, where a year lacks one, "interpolated" or that of the "middle-year"

    def boundary_day(self, span: Span) -> date:
        return timezone.localdate() if self.boundaries == "today" else date(span.last, 12, 31)

    def source_of(self, kind: str) -> str | None:
        if kind == Kind.POPULATION:
            return self.population_source
        return None if kind in KINDS_WITH_OWN_SOURCE else self.source


class Wanted(NamedTuple):
    """Which figure of an area to read."""

    kind: str
    category: str = ""
    sex: str = ""
    ages: AgeClass | None = None  # that its classes must make up; None if the total will do
    among: tuple[str, ...] = ()  # categories that must come from the same source as this one


class Found(NamedTuple):
    figure: Figure
    source: str
    periods: Sequence[str]  # the registry's that add up to it, which may be fiscal years; none if it is interpolated
    is_estimated: bool = False  # the population of some year was not reported


@dataclass
class ReadLog:
    """What the notes of a result say about its reading."""

    sources: dict[str, list[str]] = field(default_factory=dict)  # by kind, those that gave a figure
    population_days: set[Period] = field(default_factory=set)  # that stood in for 1 October
    lacks_population: bool = False
    has_fiscal_years: bool = False
    unequal_kinds: set[str] = field(default_factory=set)  # whose age classes do not add up to their total


class FigureReader:
    """Gives the figures of `areas` in `spans`. Deaths of all the `causes` are read together."""

    def __init__(
        self,
        hierarchy: Hierarchy,
        areas: Sequence[str],
        spans: Sequence[Span],
        options: ReadOptions,
        shared_reads: dict[tuple, Counts],
        cache: ReadCache,
        *,
        causes: Iterable[str] = (),
        compared_with: "FigureReader | None" = None,
    ) -> None:
        self.hierarchy = hierarchy
        self.areas = areas
        self.spans = spans
        self.options = options
        self.causes = tuple(causes)
        self.compared_with = compared_with  # set for a reference, which takes that reader's sources where it can
        self.log = ReadLog()
        self._shared_reads = shared_reads  # by all the readers of one question
        self._cache = cache
        self._reads: dict[Wanted, Counts] = {}
        self._found: dict[tuple[str, Span, Wanted], Found] = {}

    def for_reference(self, area: str) -> "FigureReader":
        return FigureReader(
            self.hierarchy,
            [area],
            self.spans,
            self.options,
            self._shared_reads,
            self._cache,
            causes=self.causes,
            compared_with=self,
        )

    @cached_property
    def birth_categories(self) -> tuple[str, ...]:
        if self.compared_with:
            return self.compared_with.birth_categories
        return tuple(holdings(Kind.BIRTHS).values_list("category", flat=True).distinct())

    def kinds_with_rival_source(self) -> set[str]:
        return {counts.kind for counts in self._reads.values() if counts.has_rival}

    def unplaced_areas(self) -> set[str]:
        return {code for counts in self._reads.values() for code in counts.unplaced()}

    def find(self, area: str, span: Span, wanted: Wanted) -> Found:
        """Raises UnavailableError with the years that are missing. A population is given as person-years."""
        key = (area, span, wanted)
        if key not in self._found:
            counts = self._counts_for(wanted)
            if wanted.kind in STOCKS:
                found = self._sum_of_stocks(counts, area, span, wanted)
            else:
                found = self._events(counts, area, span, wanted)
            sources = self.log.sources.setdefault(wanted.kind, [])
            if found.source not in sources:
                sources.append(found.source)
            self._found[key] = found
        return self._found[key]

    def _events(self, counts: Counts, area: str, span: Span, wanted: Wanted) -> Found:
        figure = counts.get(area, span, wanted.category, wanted.sex)
        if figure is not None:
            return Found(figure, str(counts.source), [str(span)])
        by_year = {year: counts.get(area, year, wanted.category, wanted.sex) for year in span.years}
        periods = {year: str(year) for year in span.years}
        if wanted.kind == Kind.OFFICE_COUNTS:
            # Check-ups and screening are counted by fiscal year.
            for year in _years_without(by_year):
                periods[year] = f"FY{year}"
                by_year[year] = counts.get(area, periods[year], wanted.category, wanted.sex)
            figure = add(by_year.values())
        if figure is None:
            raise _not_reported(wanted.kind, _years_without(by_year))
        self.log.has_fiscal_years = True
        return Found(figure, str(counts.source), list(periods.values()))

    def _sum_of_stocks(self, counts: Counts, area: str, span: Span, wanted: Wanted) -> Found:
        by_year = {year: counts.get(area, year, wanted.category, wanted.sex) for year in span.years}
        gaps = _years_without(by_year)
        is_population = wanted.kind == Kind.POPULATION
        periods = [] if gaps else [str(span)]
        if is_population and self.options.population == "interpolated":
            for year in gaps:
                by_year[year] = _interpolated(counts, area, year, wanted.sex)
        elif is_population and self.options.population == "middle-year" and gaps:
            middle = span.years[len(span.years) // 2]
            by_year = dict.fromkeys(by_year, by_year[middle])
            periods = [str(middle)] * len(by_year)
        pooled = add(by_year.values())
        if pooled is None:
            self.log.lacks_population |= is_population
            raise _not_reported(wanted.kind, _years_without(by_year))
        if is_population:
            for year in span.years:
                day = counts.as_of(area, year, "", wanted.sex)
                if day and day.unit == Unit.DAY:
                    self.log.population_days.add(day)
        return Found(pooled, str(counts.source), periods, is_estimated=bool(gaps))

    def _counts_for(self, wanted: Wanted) -> Counts:
        together = wanted.among or (wanted.category,)
        if wanted.kind == Kind.DEATHS and wanted.category in self.causes and not wanted.among:
            together = self.causes
        wanted = wanted._replace(category="", among=together)
        if wanted not in self._reads:
            chosen = self.options.source_of(wanted.kind)
            used = self.compared_with.log.sources.get(wanted.kind) if self.compared_with else None
            preferred = used[-1] if used else None
            counts = self._read(wanted, chosen or preferred)
            if preferred and not chosen and not self._has_answer(counts, wanted):
                counts = self._read(wanted, None)
            self._reads[wanted] = counts
        return self._reads[wanted]

    def _read(self, wanted: Wanted, source: str | None) -> Counts:
        periods = self._periods(wanted.kind)
        key = (wanted.kind, tuple(self.areas), tuple(periods), wanted.among, wanted.sex, source)
        known = self._shared_reads.get(key)
        # The ages that are needed matter only where they decide between two sources.
        if known is None or known.has_rival:
            known = self._shared_reads[key] = read_counts(
                wanted.kind,
                self.areas,
                periods,
                wanted.among,
                [wanted.sex],
                source=source,
                boundaries=self.options.boundaries,
                need_ages=True if wanted.ages == ALL_AGES else wanted.ages or False,
                hierarchy=self.hierarchy,
                shelf=self._cache,
            )
        return known

    def _has_answer(self, counts: Counts, wanted: Wanted) -> bool:
        for period in self._periods(wanted.kind):
            for category in wanted.among:
                figure = counts.get(self.areas[0], period, category, wanted.sex)
                if figure is None:
                    continue
                if wanted.ages is None or has_usable_ages(wanted.kind, figure) or figure.makes_up(wanted.ages):
                    return True
        return False

    def _periods(self, kind: str) -> Sequence[object]:
        first = min(span.first for span in self.spans)
        last = max(span.last for span in self.spans)
        if kind == Kind.OFFICE_COUNTS:
            return [*self.spans, *(f"FY{year}" for year in range(first, min(last + 1, LAST_YEAR)))]
        if kind not in STOCKS:
            return self.spans
        if kind == Kind.POPULATION and self.options.population == "interpolated":
            first, last = max(first - LONGEST_GAP + 1, FIRST_YEAR), min(last + LONGEST_GAP - 1, LAST_YEAR)
        return range(first, last + 1)


def _years_without(by_year: dict[int, Figure | None]) -> list[int]:
    return [year for year, figure in by_year.items() if figure is None]


def _interpolated(counts: Counts, area: str, year: int, sex: str) -> Figure | None:
    """The population on the line between the nearest years before and after, class by class. It never extrapolates."""
    known = {}
    for other in range(max(year - LONGEST_GAP + 1, FIRST_YEAR), min(year + LONGEST_GAP, LAST_YEAR)):
        figure = counts.get(area, other, "", sex)
        if figure and figure.total:
            known[other] = figure
    before = max((other for other in known if other < year), default=None)
    after = min((other for other in known if other > year), default=None)
    if before is None or after is None or after - before > LONGEST_GAP:
        return None
    start, end = known[before], known[after]
    share = (year - before) / (after - before)

    def between(earlier: int, later: int) -> int:
        return round(earlier + share * (later - earlier))

    ages = shared_classes([start.ages, end.ages])
    by_age = tuple(map(between, start.by_age(ages) or (), end.by_age(ages) or ()))
    return Figure(between(start.total or 0, end.total or 0), ages, by_age, margin=max(start.margin, end.margin))


def _not_reported(kind: str, years: list[int]) -> UnavailableError:
    labels = [Span(year, year).label for year in years]
    if years and len(years) == years[-1] - years[0] + 1:
        labels = [Span(years[0], years[-1]).label]
    message = _("%(kind)s: not reported for %(years)s.")
    return UnavailableError(message % {"kind": Kind(kind).label, "years": comma_list(labels)})
