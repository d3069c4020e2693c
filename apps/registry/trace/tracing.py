"""Works out how one shown count came about: given or summed, by whom, and from which parts."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal, NamedTuple

from apps.accounts.actors import Actor
from apps.areas.hierarchy import Hierarchy, load_hierarchy
from apps.areas.models import AreaKind
from apps.areas.scope import require_editor_of
from apps.common.ages import UNKNOWN_AGE, AgeClass, parse_age
from apps.common.disclosure import exact_counts
from apps.common.errors import InputError
from apps.common.periods import Unit, parse_period
from apps.common.records import STOCKS, Kind, Record, Sex, Source
from apps.registry.anomalies.counted import other_names
from apps.registry.counts import storage
from apps.registry.counts.adjusting import Adjuster
from apps.registry.counts.answers import Boundaries, Counts, shorter_periods
from apps.registry.counts.checking import check_cell
from apps.registry.counts.containment import Cell, age_holds
from apps.registry.counts.figures import Figure, add
from apps.registry.counts.mismatches import SEXES
from apps.registry.counts.reading import read_counts
from apps.registry.counts.storage import Key, StoredCount
from apps.registry.counts.territories import territories_of
from apps.registry.models import Holding, Revision

Origin = Literal["given", "summed", "case_records", "withheld", "not_reported"]
PartsAxis = Literal["periods", "merged_areas", "sexes", "ages", "areas"]


class Write(NamedTuple):
    """One import, typed form or API call, and what it did to this count."""

    revision: int
    at: datetime
    user: str
    note: str
    url: str
    published: bool
    value: int | None  # what it gave; or, among the moves, by how much it changed the parts


class Part(NamedTuple):
    record: Record
    summed: bool = False
    boundaries: Boundaries = "today"


class Breakdown(NamedTuple):
    axis: PartsAxis
    parts: list[Part]

    @property
    def total(self) -> int | None:
        """None unless every part is known."""
        values = [part.record.value for part in self.parts]
        return None if None in values else sum(value or 0 for value in values)


class SourceValue(NamedTuple):
    source: str
    value: int


@dataclass
class Trace:
    record: Record  # with the value that pages show
    source: str | None
    boundaries: Boundaries
    origin: Origin
    provisional: bool = False
    stored: StoredCount | None = None
    stored_category: str = ""  # a file may have used another name for an anomaly group
    history: list[Write] = field(default_factory=list)  # the latest first
    moves: list[Write] = field(default_factory=list)
    breakdowns: list[Breakdown] = field(default_factory=list)
    other_sources: list[SourceValue] = field(default_factory=list)
    can_be_corrected: bool = False

    @property
    def adjustment(self) -> int:
        return (self.stored.adjustment or 0) if self.stored else 0

    @property
    def correctable_value(self) -> int | None:
        """What a correction replaces: the area's own count, without those of areas that have since joined it."""
        return self.stored.shown if self.stored else self.record.value


def trace_count(actor: Actor, cell: Record, source: str | None = None, boundaries: Boundaries = "today") -> Trace:
    """The value of `cell` is ignored. Without `source`, it is the one that a page would take."""
    for problem in check_cell(cell):
        raise InputError(problem.message, field=problem.field)
    require_editor_of(actor, [cell.area])
    with exact_counts():
        return _Tracer(cell, source, boundaries, load_hierarchy()).trace()


def ages_needed(age: str) -> AgeClass | bool:
    """For `read_counts`, so that it takes a source that has these ages."""
    return parse_age(age) if age not in ("", UNKNOWN_AGE) else False


def count_in(figure: Figure, age: str) -> int | None:
    """Of these ages, of unknown age, or of all. None if the figure does not say."""
    if not age or (figure.total == 0 and not figure.ages):
        return figure.total
    if age == UNKNOWN_AGE:
        return figure.unknown_age if figure.has_all_ages and figure.total is not None else None
    [count] = figure.by_age([parse_age(age)]) or [0 if figure.total == 0 else None]
    return count


def held_sources(kind: str) -> list[str]:
    held = set(Holding.objects.filter(kind=kind).values_list("source", flat=True).distinct())
    if kind == Kind.ANOMALIES:
        held.add(Source.CASE_RECORDS)
    return [source for source in Source.values if source in held]


class _Tracer:
    def __init__(self, cell: Record, source: str | None, boundaries: Boundaries, hierarchy: Hierarchy) -> None:
        self.hierarchy, self.boundaries = hierarchy, boundaries
        self.cell = cell
        # Years of population are person-years: each is read for itself.
        period = parse_period(cell.period)
        self.is_person_years = cell.kind in STOCKS and period.unit == Unit.YEARS
        self.periods = shorter_periods(period) if self.is_person_years else [period]
        self.source = source or self._read([cell.area], None, boundaries).source
        areas = [cell.area]
        if hierarchy[cell.area].kind == AreaKind.JAPAN:
            areas += [node.code for node in hierarchy.children(cell.area, AreaKind.PREFECTURE)]
        self.counts = self._read(areas, self.source, boundaries, SEXES)
        if cell.kind in STOCKS and (day := self.counts.as_of(cell.area, period, cell.category, cell.sex)):
            self.cell = cell._replace(period=day.text)

    def _read(
        self, areas: list[str], source: str | None, boundaries: Boundaries, sexes: tuple[str, ...] = ()
    ) -> Counts:
        cell = self.cell
        return read_counts(
            cell.kind,
            areas,
            self.periods,
            [cell.category],
            sexes or [cell.sex],
            source=source,
            boundaries=boundaries,
            need_ages=ages_needed(cell.age),
            hierarchy=self.hierarchy,
        )

    def _figure(self, counts: Counts, cell: Record) -> Figure | None:
        if self.is_person_years and cell.period == self.cell.period:
            return add(counts.get(cell.area, year, cell.category, cell.sex) for year in self.periods)
        return counts.get(cell.area, cell.period, cell.category, cell.sex)

    def _part(self, counts: Counts, cell: Record) -> Part:
        figure = self._figure(counts, cell)
        if figure is None:
            return Part(cell._replace(value=None), False, counts.boundaries)
        value = count_in(figure, cell.age)
        return Part(cell._replace(value=value), figure.summed and not cell.age, counts.boundaries)

    def trace(self) -> Trace:
        figure = self._figure(self.counts, self.cell)
        trace = Trace(self._part(self.counts, self.cell).record, self.source, self.boundaries, "not_reported")
        trace.provisional = bool(figure and figure.provisional)
        trace.stored_category = self.cell.category
        if self.source and self.source != Source.CASE_RECORDS:
            self._add_history(trace)
        if trace.stored and trace.record.value is None:
            trace.record = trace.record._replace(value=trace.stored.shown)
        trace.origin = self._origin(trace)
        breakdowns = [
            found for found in self._breakdowns(figure) if any(p.record.value is not None for p in found.parts)
        ]
        # The parts that a sum was made from come first.
        trace.breakdowns = sorted(breakdowns, key=lambda breakdown: breakdown.total != trace.record.value)
        trace.other_sources = list(self._other_sources())
        trace.can_be_corrected = trace.stored is not None or (trace.origin == "summed" and self._can_be_given())
        return trace

    def _origin(self, trace: Trace) -> Origin:
        if trace.record.value is None:
            return "withheld" if trace.stored else "not_reported"
        if self.source == Source.CASE_RECORDS:
            return "case_records"
        return "given" if trace.stored and trace.stored.shown == trace.record.value else "summed"

    def _can_be_given(self) -> bool:
        """A span of years, a group or a merged territory is corrected in its parts."""
        if self.hierarchy[self.cell.area].kind == AreaKind.GROUP or parse_period(self.cell.period).unit == Unit.YEARS:
            return False
        then = self._part(self._read([self.cell.area], self.source, "then"), self.cell)
        return not self.cell.age and then.record == self._part(self.counts, self.cell).record

    def _add_history(self, trace: Trace) -> None:
        cell, source = self.cell, str(self.source)
        aliases = other_names([cell.category]).get(cell.category, []) if cell.kind == Kind.ANOMALIES else []
        for category in (cell.category, *aliases):
            key = Key(cell.area, category, cell.period)
            count = storage.load_counts(cell.kind, source, [key]).get(key, {}).get((cell.sex, cell.age))
            if count:
                trace.stored, trace.stored_category = count, category
                trace.history = _writes(dict(reversed(storage.load_histories([count])[count.id])))
                if count.adjustment:
                    total = Cell(cell.area, cell.period, cell.sex, cell.age)
                    moves = Adjuster(cell.kind, source, self.hierarchy).moves_of(category, total)
                    trace.moves = _writes(dict(reversed(moves)))
                return

    def _breakdowns(self, figure: Figure | None) -> Iterator[Breakdown]:
        cell, counts = self.cell, self.counts
        period = parse_period(cell.period)
        if cell.kind not in STOCKS or self.is_person_years:
            yield Breakdown(
                "periods", [self._part(counts, cell._replace(period=p.text)) for p in shorter_periods(period)]
            )
        if self.boundaries == "today" and (formers := self.hierarchy.predecessors(cell.area)):
            own = self._part(self._read([cell.area], self.source, "then"), cell)
            parts = [self._part(counts, cell._replace(area=former.code)) for former in formers]
            if parts := [part for part in parts if part.record.value is not None]:
                yield Breakdown("merged_areas", parts if own.record.value is None else [own, *parts])
        for codes in self._smaller_areas():
            yield Breakdown("areas", [self._part(counts, cell._replace(area=code)) for code in codes])
        if not cell.sex:
            male, female, unknown = (self._part(counts, cell._replace(sex=sex)) for sex in Sex.values)
            yield Breakdown("sexes", [male, female] if unknown.record.value is None else [male, female, unknown])
        if figure and cell.age != UNKNOWN_AGE:
            parts = []
            for age, count in zip(map(str, figure.ages), figure.counts, strict=True):
                if age != cell.age and age_holds(cell.age, age):
                    parts.append(Part(cell._replace(age=age, value=count), False, self.boundaries))
            yield Breakdown("ages", parts)

    def _smaller_areas(self) -> Iterator[list[str]]:
        node = self.hierarchy[self.cell.area]
        day = self.hierarchy.today if self.boundaries == "today" else parse_period(self.cell.period).end
        if node.kind in (AreaKind.CENTRE, AreaKind.GROUP):
            yield territories_of(self.hierarchy).parts(node.code, day)
        for kind in (AreaKind.PREFECTURE, AreaKind.CENTRE, AreaKind.MUNICIPALITY, AreaKind.WARD):
            yield sorted(child.code for child in self.hierarchy.children(node.code, kind) if child.exists_on(day))

    def _other_sources(self) -> Iterator[SourceValue]:
        asked = self.cell if self.is_person_years else self.cell._replace(period=self.periods[0].text)
        for source in held_sources(self.cell.kind):
            if source != self.source:
                value = self._part(self._read([asked.area], source, self.boundaries), asked).record.value
                if value is not None:
                    yield SourceValue(source, value)


def _writes(values: dict[int, int | None]) -> list[Write]:
    """`values` are by revision, in the order wanted."""
    revisions = Revision.objects.select_related("user").in_bulk(values)
    writes = []
    for pk, value in values.items():
        revision = revisions[pk]
        user = str(revision.user or "")
        writes.append(Write(pk, revision.at, user, revision.note, revision.url, revision.published, value))
    return writes
