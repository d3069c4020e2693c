"""What all questions and answers share: the period, the reference, the rows, and their notes."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from apps.areas.hierarchy import Hierarchy
from apps.areas.models import JAPAN
from apps.indicators.measuring.reader import FigureReader, ReadOptions
from apps.indicators.measuring.references import REST_PREFIX, Reference, reference_area, reference_name
from apps.indicators.measuring.rows import Row
from apps.indicators.measuring.terms import Span
from apps.indicators.queries import notes
from apps.indicators.queries.notes import SourceUsed
from apps.registry.queries import Counts, ReadCache


@dataclass(frozen=True)
class IndicatorQuery:
    """The parts of a question that every page has. Its readers share what they fetch."""

    hierarchy: Hierarchy
    span: Span
    options: ReadOptions
    reference: str | None = None
    reads: dict[tuple, Counts] = field(default_factory=dict)
    cache: ReadCache = field(default_factory=ReadCache)

    def reader(
        self, areas: Sequence[str], spans: Sequence[Span] = (), causes: Sequence[str] = (), against: Sequence[str] = ()
    ) -> FigureReader:
        """The areas that these will be held `against`, by default the reference, are fetched in the same queries."""
        if not against and self.reference:
            against = [reference_area(self.reference, self.hierarchy)]
        cache = self.cache.along_with(self.hierarchy, against)
        return FigureReader(self.hierarchy, areas, spans or [self.span], self.options, self.reads, cache, causes=causes)

    def reference_for(self, reader: FigureReader) -> Reference | None:
        return Reference(self.reference, reader) if self.reference else None


@dataclass(frozen=True, kw_only=True)
class Answer:
    span: Span
    reference: str | None
    reference_name: str
    rows: Sequence[Row]
    sources: Sequence[SourceUsed]
    about: Sequence[str]  # the period, then sources, reference, standard population and marks
    notes: Sequence[str]  # those, then methods and cautions
    marks: Sequence[str] = ()  # where it holds provisional figures and adjusted totals
    lacks_population: bool = False
    reference_contains_area: bool = False
    rest_reference: str | None = None  # one to offer in its place, which leaves the area out

    @property
    def has_values(self) -> bool:
        return any(not row.reason for row in self.rows)


def answer_fields(
    query: IndicatorQuery,
    rows: Sequence[Row],
    readers: Sequence[FigureReader],
    references: Sequence[Reference | None] = (),
    more_notes: Sequence[str] = (),
) -> dict[str, Any]:
    """The fields that every Answer has. The first of `references` is the query's."""
    all_readers = [*readers, *(reference.reader for reference in references if reference)]
    name = reference_name(query.reference, query.hierarchy) if query.reference else ""
    about = [*notes.period_and_sources(query.span, all_readers, name), *notes.standard_populations(rows)]
    marks = notes.marked_figures(rows)
    about += marks
    contained = _contained_areas(rows, references[0] if references else None)
    all_notes = [
        *about,
        *notes.about_reading(all_readers),
        *notes.about_methods(rows),
        *notes.cautions(query.span, query.options, rows),
        notes.containing_reference(name) if contained else "",
        *more_notes,
    ]
    return {
        "span": query.span,
        "reference": query.reference,
        "reference_name": name,
        "rows": rows,
        "sources": notes.sources_of(all_readers),
        "about": about,
        "marks": marks,
        "notes": list(dict.fromkeys(filter(None, all_notes))),
        "lacks_population": any(reader.log.lacks_population for reader in all_readers),
        "reference_contains_area": bool(contained),
        "rest_reference": REST_PREFIX + _smallest_whole(contained, query.hierarchy) if contained else None,
    }


def _contained_areas(rows: Sequence[Row], reference: Reference | None) -> set[str]:
    """The areas that were tested against a reference of which they are a part."""
    if reference is None or reference.leaves_area_out:
        return set()
    tested = {row.area for row in rows if row.measure.p is not None}
    return set(filter(reference.contains, tested))


def _smallest_whole(areas: set[str], hierarchy: Hierarchy) -> str:
    """The prefecture that all these areas lie in, or else Japan."""
    prefectures = set()
    for area in areas:
        prefectures |= hierarchy.prefectures_of(area)
    if len(prefectures) == 1 and areas != prefectures:
        return prefectures.pop() or JAPAN
    return JAPAN
