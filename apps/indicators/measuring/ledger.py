"""The registry's figures for some areas and years, each kind read once for all of them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.areas.hierarchy import Hierarchy
from apps.common.ages import shared_classes
from apps.common.periods import FIRST_YEAR, LAST_YEAR, Period, Unit
from apps.common.records import Kind
from apps.common.text import comma_list
from apps.indicators.measuring.terms import Span, UnavailableError
from apps.registry.counts.reading import Boundaries
from apps.registry.queries import Counts, Figure, Shelf, add, holdings, read_counts

LONGEST_GAP = 10  # years between two populations that a line may join


@dataclass(frozen=True)
class Reading:
    """Without a source, the one that answers most of the question is taken."""

    source: str | None = None
    population_source: str | None = None
    boundaries: Boundaries = "today"
    population: str = "reported"  # or, where a year lacks one, "interpolated" or that of the "middle-year"

    def boundary_day(self, span: Span) -> date:
        return timezone.localdate() if self.boundaries == "today" else date(span.last, 12, 31)


class Ledger:
    """`causes` are read together. A reference's ledger is `like` the areas': it takes their sources where it can."""

    def __init__(
        self,
        hierarchy: Hierarchy,
        areas: Sequence[str],
        spans: Sequence[Span],
        reading: Reading,
        shared_reads: dict[tuple, Counts],
        *,
        causes: Iterable[str] = (),
        like: "Ledger | None" = None,
        shelf: Shelf | None = None,
    ) -> None:
        self.hierarchy, self.areas, self.spans, self.reading = hierarchy, areas, spans, reading
        self.shared_reads = shared_reads  # by the ledgers of one question
        self.shelf = shelf
        self.causes = tuple(causes)
        self.like = like
        self.sources: dict[str, dict[str, None]] = {}  # by kind, those that gave a figure
        self.population_days: set[Period] = set()  # that stood in for 1 October
        self.lacks_population = False
        self._reads: dict[tuple, Counts] = {}
        self._figures: dict[tuple, Figure] = {}
        self._populations: dict[tuple, tuple[Figure, bool]] = {}

    def of(self, area: str) -> "Ledger":
        """The ledger of a reference area."""
        return Ledger(
            self.hierarchy,
            [area],
            self.spans,
            self.reading,
            self.shared_reads,
            causes=self.causes,
            like=self,
            shelf=self.shelf,
        )

    @cached_property
    def birth_categories(self) -> tuple[str, ...]:
        if self.like:
            return self.like.birth_categories
        return tuple(holdings(Kind.BIRTHS).values_list("category", flat=True).distinct())

    def contested(self) -> set[str]:
        """The kinds of which another source holds something too."""
        return {counts.kind for counts in self._reads.values() if counts.has_rival}

    def unplaced(self) -> set[str]:
        return {code for counts in self._reads.values() for code in counts.unplaced()}

    def events(
        self, area: str, span: Span, kind: str, category: str, sex: str, *, by_age: bool, among: tuple[str, ...] = ()
    ) -> Figure:
        """`among` are categories that must come from the same source as this one."""
        key = (area, span, kind, category, sex, by_age, among)
        if key not in self._figures:
            together = among or (self.causes if kind == Kind.DEATHS and category in self.causes else (category,))
            counts = self._read(kind, together, sex, by_age)
            figure = counts.get(area, span, category, sex)
            if figure is None:
                raise _not_reported(kind, [year for year in span.years if not counts.get(area, year, category, sex)])
            self._used(counts)
            self._figures[key] = figure
        return self._figures[key]

    def population(self, area: str, span: Span, sex: str, *, by_age: bool) -> tuple[Figure, bool]:
        """Person-years, and whether any year's population was estimated."""
        key = (area, span, sex, by_age)
        if key not in self._populations:
            counts = self._read(Kind.POPULATION, ("",), sex, by_age)
            figures = {year: counts.get(area, year, "", sex) for year in span.years}
            gaps = [year for year, figure in figures.items() if figure is None]
            if self.reading.population == "interpolated":
                figures |= {year: _interpolated(counts, area, year, sex) for year in gaps}
            elif self.reading.population == "middle-year" and gaps:
                figures = dict.fromkeys(figures, figures[span.years[len(span.years) // 2]])
            pooled = add(figures.values())
            if pooled is None:
                self.lacks_population = True
                raise _not_reported(Kind.POPULATION, [year for year, figure in figures.items() if figure is None])
            self._used(counts)
            days = (counts.as_of(area, year, "", sex) for year in span.years)
            self.population_days |= {day for day in days if day and day.unit == Unit.DAY}
            self._populations[key] = pooled, bool(gaps)
        return self._populations[key]

    def _used(self, counts: Counts) -> None:
        self.sources.setdefault(counts.kind, {})[str(counts.source)] = None

    def _read(self, kind: str, categories: tuple[str, ...], sex: str, by_age: bool) -> Counts:
        key = (kind, categories, sex, by_age)
        if key in self._reads:
            return self._reads[key]
        is_population = kind == Kind.POPULATION
        periods: Sequence[object] = self._population_years() if is_population else self.spans

        def read(source: str | None) -> Counts:
            # Asking for ages only matters where it decides between two sources.
            question = (kind, tuple(self.areas), tuple(periods), categories, sex, source)
            known = self.shared_reads.get(question)
            if known is None or known.has_rival:
                known = self.shared_reads[question] = read_counts(
                    kind,
                    self.areas,
                    periods,
                    categories,
                    [sex],
                    source=source,
                    boundaries=self.reading.boundaries,
                    need_ages=by_age,
                    hierarchy=self.hierarchy,
                    shelf=self.shelf,
                )
            return known

        def answers(counts: Counts) -> bool:
            figures = (counts.get(self.areas[0], period, name, sex) for period in periods for name in categories)
            return any(figure and (figure.ages or not by_age) for figure in figures)

        chosen = self.reading.population_source if is_population else self.reading.source
        preferred = next(reversed(self.like.sources.get(kind, {})), None) if self.like else None
        counts = read(chosen or preferred)
        if preferred and not chosen and not answers(counts):
            counts = read(None)
        self._reads[key] = counts
        return counts

    def _population_years(self) -> range:
        margin = LONGEST_GAP - 1 if self.reading.population == "interpolated" else 0
        first, last = min(span.first for span in self.spans), max(span.last for span in self.spans)
        return range(max(first - margin, FIRST_YEAR), min(last + margin, LAST_YEAR) + 1)


def _interpolated(counts: Counts, area: str, year: int, sex: str) -> Figure | None:
    """On the line between the nearest years before and after, class by class. It never extrapolates."""
    near = range(max(year - LONGEST_GAP + 1, FIRST_YEAR), min(year + LONGEST_GAP, LAST_YEAR))
    known = {other: figure for other in near if (figure := counts.get(area, other, "", sex)) and figure.total}
    before = max((other for other in known if other < year), default=None)
    after = min((other for other in known if other > year), default=None)
    if before is None or after is None or after - before > LONGEST_GAP:
        return None
    start, end, share = known[before], known[after], (year - before) / (after - before)

    def between(earlier: int, later: int) -> int:
        return round(earlier + share * (later - earlier))

    ages = shared_classes([start.ages, end.ages])
    by_age = tuple(map(between, start.by_age(ages) or (), end.by_age(ages) or ()))
    return Figure(between(start.total or 0, end.total or 0), ages, by_age)


def _not_reported(kind: str, years: list[int]) -> UnavailableError:
    is_run = len(years) == years[-1] - years[0] + 1 if years else False
    labels = [Span(years[0], years[-1]).label] if is_run else [Span(year, year).label for year in years]
    message = _("%(kind)s: not reported for %(years)s.")
    return UnavailableError(message % {"kind": Kind(kind).label, "years": comma_list(labels)})
