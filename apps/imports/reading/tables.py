"""Reading one table: every number with the facets of its row and of its column."""

from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache
from itertools import compress

from apps.common.records import Record
from apps.imports.reading.answers import Answers
from apps.imports.reading.axes import assign_axes
from apps.imports.reading.blocks import Block, Rows
from apps.imports.reading.columns import Columns, split_columns
from apps.imports.reading.context import Context
from apps.imports.reading.coordinates import Coordinates, MissingError
from apps.imports.reading.facets import GROUP, NOT_KEPT, PER_SENTINEL, RATE, TIME_AXES, Facets
from apps.imports.reading.headings import read_headings
from apps.imports.reading.labels import read_label
from apps.imports.reading.limits import MAX_COUNT, MAX_PROBLEMS, MAX_RECORDS
from apps.imports.reading.meanings import read_strips
from apps.imports.reading.problems import NoCountsError, Problem, UnreadableError, some
from apps.imports.reading.values import Symbol, is_fraction, parse_value
from apps.methods.errors import N_

ONLY_RATES = N_("The table holds rates, not counts. Use the table of counts (実数) that they were computed from.")


@dataclass
class Cells:
    """Records with the row and column that each came from."""

    records: list[Record] = field(default_factory=list)
    rows: array = field(default_factory=lambda: array("i"))
    columns: array = field(default_factory=lambda: array("i"))

    def add(self, record: Record, row: int, column: int) -> None:
        self.records.append(record)
        self.rows.append(row)
        self.columns.append(column)

    def only(self, kept: list[bool]) -> "Cells":
        rows, columns = array("i", compress(self.rows, kept)), array("i", compress(self.columns, kept))
        return Cells(list(compress(self.records, kept)), rows, columns)


@dataclass
class Table:
    cells: dict[tuple[str, str], Cells] = field(default_factory=dict)  # by source and nationality
    per_sentinel: dict[tuple[str, str, str], Decimal] = field(default_factory=dict)  # by area, period and disease


def read_table(rows: Rows, block: Block, context: Context, answers: Answers, *, dash: int | None) -> Table:
    """`dash` is the value that a dash stands for."""
    columns = split_columns(rows, block)
    if not columns.values:
        raise NoCountsError(Problem(N_("No table of counts was found.")))
    context.is_record_file = columns.is_record_file
    _refuse_rates(rows, block, columns, context)
    headings = read_strips(assign_axes(read_headings(rows, block, columns), context), context)
    labels = read_strips(assign_axes(columns.labels, context), context)
    if context.errors:
        raise UnreadableError(*sorted(context.errors, key=lambda problem: problem.row or 0))
    across = _column_facets(headings, columns, answers)
    distinct = [*across.values(), *{id(facets): facets for line in labels for facets in line}.values()]
    coordinates = Coordinates(context, answers, {axis for facets in distinct for axis in facets})
    if context.title.has_rates and not context.title.kinds and "kind" not in coordinates.present:
        raise NoCountsError(Problem(ONLY_RATES))
    reader = _BodyReader(coordinates, dash, blank_is_withheld=len(columns.values) == 1)
    reader.read(rows, block, _row_facets(labels, len(block.body)), across)
    _report_left_out(distinct, reader.table, context)
    return reader.table


def _refuse_rates(rows: Rows, block: Block, columns: Columns, context: Context) -> None:
    """Before anything else is asked about a table that is of no use anyway."""
    sample = [cell for number in block.body[:500] for column in columns.values if (cell := rows[number][column])]
    words = {
        cell
        for number in block.headings + block.body[:500]
        for cell in rows[number]
        if not cell.isascii() or cell.isalpha()
    }
    names_a_kind = any("kind" in (read_label(word) or {}) for word in words)
    if sum(map(is_fraction, sample)) > len(sample) * 0.3 and not names_a_kind and not columns.is_record_file:
        if not (
            context.title.facets.get("scale")
            or (context.title.kinds and any(read_label(word) == {"omit": RATE} for word in words))
        ):
            raise NoCountsError(Problem(ONLY_RATES))


def _column_facets(headings: list[list[Facets]], columns: Columns, answers: Answers) -> dict[int, Facets]:
    across: dict[int, Facets] = {}
    for index, column in enumerate(columns.values):
        facets: Facets = {}
        for line in headings:
            if "kind" in line[index] and facets.get("omit") == GROUP:
                del facets["omit"]
            facets |= line[index]
        across[column] = facets
    if len(across) == 1 and answers.kind:  # The user has said what the only column of numbers is.
        across[columns.values[0]].pop("unknown", None)
    kinds = {facets.get("kind") for facets in across.values()} - {None, "sentinels", PER_SENTINEL}
    times = {axis for facets in across.values() for axis in TIME_AXES if axis in facets}
    for facets in across.values():
        is_sum_of_kinds = len(kinds) > 1 and not facets
        if is_sum_of_kinds or (times and times.isdisjoint(facets) and "unknown" not in facets):
            facets.setdefault("omit", NOT_KEPT)
    return across


def _row_facets(labels: list[list[Facets]], count: int) -> Iterator[Facets]:
    for parts in zip(*labels, strict=True) if labels else [()] * count:
        facets: Facets = {}
        for part in parts:
            facets.update(part)
        yield facets


def _report_left_out(distinct: list[Facets], table: Table, context: Context) -> None:
    unknown = list(
        dict.fromkeys(facets["unknown"] for facets in distinct if "unknown" in facets and "omit" not in facets)
    )
    has_rates = any(facets.get("omit") == RATE or facets.get("kind") == PER_SENTINEL for facets in distinct)
    if table.cells and unknown:
        message = N_(
            "The numbers under these headings are of nothing that the registry keeps, and are left out: %(names)s."
        )
        context.warnings.append(Problem(message, {"names": some(unknown)}))
    elif unknown and not has_rates:
        message = N_("No counts were found: the header or labels were not understood (%(names)s).")
        raise NoCountsError(Problem(message, {"names": some(unknown)}))
    elif not table.cells:
        raise NoCountsError(Problem(ONLY_RATES if has_rates else N_("No table of counts was found.")))


class _BodyReader:
    def __init__(self, coordinates: Coordinates, dash: int | None, *, blank_is_withheld: bool) -> None:
        self.coordinates, self.dash, self.blank_is_withheld = coordinates, dash, blank_is_withheld
        self.table = Table()
        self.count = cache(self._count)

    def read(self, rows: Rows, block: Block, down: Iterator[Facets], across: dict[int, Facets]) -> None:
        defaults = self.coordinates.defaults()
        kept = [
            (column, facets) for column, facets in across.items() if "omit" not in facets and "unknown" not in facets
        ]
        if len(kept) * len(block.body) > MAX_RECORDS:
            message = N_("The file holds more than the limit of %(limit)s records. Split it.")
            raise UnreadableError(Problem(message, {"limit": f"{MAX_RECORDS:,}"}))
        errors: list[Problem] = []
        for number, row_facets in zip(block.body, down, strict=True):
            row = rows[number]
            if "omit" in row_facets or "unknown" in row_facets:
                continue
            takes_blank = self.blank_is_withheld and len(row) - row.count("") > 1
            for column, column_facets in kept:
                if row[column] or takes_blank:
                    try:
                        self._add({**defaults, **row_facets, **column_facets}, row[column], number, column)
                    except MissingError as error:
                        errors.append(Problem(error.template, dict(error.params), row=number, column=column))
            if len(errors) >= MAX_PROBLEMS:
                break
        if errors:
            raise UnreadableError(*errors)

    def _add(self, facets: Facets, cell: str, row: int, column: int) -> None:
        get, coordinates = facets.get, self.coordinates
        label, area, nationality = get("category", ""), get("area", ""), get("nationality", "")
        kind = get("kind") or coordinates.kind(label)
        if not area:
            raise MissingError(N_("The area is empty."))
        period = coordinates.period(kind, get("year", ""), get("month", ""), get("week", ""), get("day", ""))
        category = coordinates.category(kind, label)
        if kind == PER_SENTINEL:
            if isinstance(rate := parse_value(cell), Decimal) and not get("sex") and not get("age"):
                self.table.per_sentinel[area, period, category] = rate
            return
        value = self.count(cell, get("scale", "1") if kind == "population" else "1")
        if not isinstance(value, Symbol):
            key = (get("source") or coordinates.source(kind, nationality), nationality)
            cells = self.table.cells.get(key) or self.table.cells.setdefault(key, Cells())
            cells.add(Record(kind, area, period, get("sex", ""), get("age", ""), category, value), row, column)

    def _count(self, cell: str, scale: str) -> int | Symbol | None:
        value = parse_value(cell) if cell else Symbol.WITHHELD
        if isinstance(value, Symbol):
            return {Symbol.DASH: self.dash, Symbol.WITHHELD: None}.get(value, value)
        if value is None:
            raise MissingError(N_("“%(text)s” is not a count."), text=cell[:40])
        if value * int(scale) % 1 or (cell.endswith(".000") and scale == "1" and value):
            raise MissingError(
                N_("%(text)s is not a whole number. Rates and estimates are not counts."), text=cell[:40]
            )
        if not 0 <= value * int(scale) <= MAX_COUNT:
            raise MissingError(N_("%(text)s is negative or too large to be a count."), text=cell[:40])
        return int(value * int(scale))
