"""The body of a table: every number with the facets of its row and of its column makes a record."""

from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache
from itertools import compress

from apps.common.records import Record
from apps.common.sheets.limits import MAX_COUNT, MAX_PROBLEMS, MAX_RECORDS
from apps.common.sheets.problems import Problem, UnreadableError
from apps.common.text import N_
from apps.imports.reading.coordinates import Coordinates, MissingError
from apps.imports.reading.layout.blocks import Block
from apps.imports.reading.layout.rows import Rows
from apps.imports.reading.vocabulary.facets import PER_SENTINEL, Facets
from apps.imports.reading.vocabulary.values import Symbol, parse_value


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


def check_record_count(count: int) -> None:
    if count > MAX_RECORDS:
        message = N_("The file holds more than the limit of %(limit)s records. Split it.")
        raise UnreadableError(Problem(message, {"limit": f"{MAX_RECORDS:,}"}))


class BodyReader:
    def __init__(self, coordinates: Coordinates, *, blank_is_withheld: bool) -> None:
        self.coordinates, self.blank_is_withheld = coordinates, blank_is_withheld
        self.table = Table()
        self.count = cache(self._count)

    def read(self, rows: Rows, block: Block, down: Iterator[Facets], across: dict[int, Facets]) -> None:
        defaults = self.coordinates.defaults()
        kept = [
            (column, facets) for column, facets in across.items() if "omit" not in facets and "unknown" not in facets
        ]
        check_record_count(len(kept) * len(block.body))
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
        value = self.count(cell, get("scale") or coordinates.scale(kind))
        if not isinstance(value, Symbol):
            key = (get("source") or coordinates.source(kind, nationality), nationality)
            cells = self.table.cells.get(key) or self.table.cells.setdefault(key, Cells())
            age = get("age") or coordinates.context.title.only_age
            cells.add(Record(kind, area, period, get("sex", ""), age, category, value), row, column)

    def _count(self, cell: str, scale: str) -> int | Symbol | None:
        value = parse_value(cell) if cell else Symbol.WITHHELD
        if isinstance(value, Symbol):
            return {Symbol.DASH: self.coordinates.context.dash, Symbol.WITHHELD: None}.get(value, value)
        if value is None:
            raise MissingError(N_("“%(text)s” is not a count."), text=cell[:40])
        if value * int(scale) % 1 or (cell.endswith(".000") and scale == "1" and value):
            raise MissingError(
                N_("%(text)s is not a whole number. Rates and estimates are not counts."), text=cell[:40]
            )
        if not 0 <= value * int(scale) <= MAX_COUNT:
            raise MissingError(N_("%(text)s is negative or too large to be a count."), text=cell[:40])
        return int(value * int(scale))
