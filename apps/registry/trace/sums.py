"""Works out a count that a result has added up from several of the registry's, and lists its parts."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from apps.accounts.actors import Actor
from apps.areas.hierarchy import Hierarchy, load_hierarchy
from apps.areas.models import JAPAN, AreaKind
from apps.areas.scope import require_editor_of
from apps.common.disclosure import exact_counts
from apps.common.errors import InputError
from apps.common.periods import Period, Unit, parse_period
from apps.common.records import STOCKS, Kind, Record, Source
from apps.registry.counts.answers import Boundaries, Counts, shorter_periods
from apps.registry.counts.checking import check_cell
from apps.registry.counts.reading import read_counts
from apps.registry.trace.terms import SPAN_MARK, Term
from apps.registry.trace.tracing import ages_needed, count_in, held_sources

MOST_TERMS = 100
MOST_PERIODS = 2000
MOST_CELLS = 50_000


class Summand(NamedTuple):
    term: Term
    value: int | None  # None if nothing of it is reported
    is_partial: bool = False  # some of it is not
    adjusted: bool = False
    provisional: bool = False


class Sum(NamedTuple):
    terms: Sequence[Term]
    parts: list[Summand]

    @property
    def total(self) -> int | None:
        known = [part for part in self.parts if part.value is not None]
        if not known:
            return None
        return sum(-(part.value or 0) if part.term.subtracted else part.value or 0 for part in known)


def trace_sum(actor: Actor, terms: Sequence[Term], shown: int | None = None) -> Sum:
    """`shown` is the count in a stored result. If that does not name its source, the source that gives it is taken."""
    _check(terms)
    require_editor_of(actor, [area for term in terms for area in term.areas])
    hierarchy = load_hierarchy()
    with exact_counts():
        usual = _sum(terms, hierarchy)
        if shown in (None, usual.total) or len(terms) > 1 or terms[0].source:
            return usual
        for source in held_sources(terms[0].kind):
            other = _sum([terms[0]._replace(source=source)], hierarchy)
            if other.total == shown:
                return other
        return usual


def reporting_parts(area: str, hierarchy: Hierarchy) -> list[str]:
    """A prefecture's health centres of today, or Japan's prefectures."""
    parts = hierarchy.children(area, AreaKind.PREFECTURE if area == JAPAN else AreaKind.CENTRE)
    return [part.code for part in parts if part.exists_on(hierarchy.today)]


def periods_of(term: Term) -> list[Period]:
    periods: list[Period] = []
    for text in term.periods:
        first, _mark, last = text.partition(SPAN_MARK)
        period, end = parse_period(first), parse_period(last or first)
        while period.start < end.start and len(periods) <= MOST_PERIODS:
            periods.append(period)
            period = period.shift(1)
        if period != end:
            raise _no_sum()
        periods.append(end)
    if term.kind not in STOCKS:
        return periods
    # Years of population are person-years: each is read for itself.
    return [year for period in periods for year in (shorter_periods(period) if period.unit == Unit.YEARS else [period])]


def _no_sum() -> InputError:
    return InputError(_("This address names no count."))


def _check(terms: Sequence[Term]) -> None:
    if not 0 < len(terms) <= MOST_TERMS:
        raise _no_sum()
    cells = 0
    for term in terms:
        periods = periods_of(term)
        cells += len(term.areas) * len(periods)
        if not (term.areas and periods) or cells > MOST_CELLS or term.source not in ("", *Source.values):
            raise _no_sum()
        for area in term.areas:
            for problem in check_cell(Record(term.kind, area, periods[0].text, term.sex, term.age, term.category)):
                raise InputError(problem.message, field=problem.field)


def _sum(terms: Sequence[Term], hierarchy: Hierarchy) -> Sum:
    """Its parts are single counts, or each area's sum where a term has many areas and many periods."""
    parts: list[Summand] = []
    for term in terms:
        reader = _TermReader(term, hierarchy)
        if len(terms) == len(term.areas) == len(reader.periods) == 1:
            return Sum(terms, reader.counts_behind(term.areas[0], reader.periods[0]))
        for area in term.areas:
            by_period = [reader.cell(area, period) for period in reader.periods]
            if len(term.areas) > 1 and len(by_period) > 1:
                parts.append(_together(reader.term._replace(areas=[area]), by_period))
            else:
                parts += by_period
    return Sum(terms, parts)


def _together(term: Term, parts: Sequence[Summand]) -> Summand:
    known = [part.value for part in parts if part.value is not None]
    return Summand(
        term,
        sum(known) if known else None,
        is_partial=len(known) < len(parts) or any(part.is_partial for part in parts),
        adjusted=any(part.adjusted for part in parts),
        provisional=any(part.provisional for part in parts),
    )


class _TermReader:
    def __init__(self, term: Term, hierarchy: Hierarchy) -> None:
        self.term, self.hierarchy = term, hierarchy
        self.periods = periods_of(term)
        self.categories = [term.category]
        if term.as_reported and term.kind == Kind.SENTINELS and term.category:
            self.categories.append("")
        self.parts = {area: reporting_parts(area, hierarchy) if term.as_reported else [] for area in term.areas}
        self.reads = [self._read("then" if term.boundaries == "then" else "today")]
        self.term = term._replace(source=self.reads[0].source or "")
        if term.as_reported and term.boundaries == "then":
            self.reads.append(self._read("today"))

    def _read(self, boundaries: Boundaries) -> Counts:
        term = self.term
        return read_counts(
            term.kind,
            itertools.chain(term.areas, *self.parts.values()),
            self.periods,
            self.categories,
            [term.sex],
            source=term.source or None,
            boundaries=boundaries,
            need_ages=ages_needed(term.age),
            hierarchy=self.hierarchy,
        )

    def cell(self, area: str, period: Period) -> Summand:
        counts = self.counts_behind(area, period)
        if counts[0].term.areas == [area]:
            return counts[0]
        return _together(self.term._replace(areas=[area], periods=[period.text]), counts)

    def counts_behind(self, area: str, period: Period) -> list[Summand]:
        """Its own count, or else those of its parts if any of them has reported."""
        own = self._own(area, period)
        if own.value is None:
            parts = [self._own(part, period) for part in self.parts[area]]
            if any(part.value is not None for part in parts):
                return parts
        return [own]

    def _own(self, area: str, period: Period) -> Summand:
        term = self.term._replace(areas=[area], periods=[period.text], as_reported=False)
        for counts, category in itertools.product(self.reads, self.categories):
            figure = counts.get(area, period, category, term.sex)
            if figure and (value := count_in(figure, term.age)) is not None:
                term = term._replace(category=category, boundaries=counts.boundaries)
                return Summand(term, value, adjusted=figure.adjusted, provisional=figure.provisional)
        return Summand(term, None)
