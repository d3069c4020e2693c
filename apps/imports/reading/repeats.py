"""A figure that is printed twice is one record. Two different figures for one cell refuse the file."""

from itertools import chain
from typing import NamedTuple

from apps.common.records import cell_of, possible_repeats
from apps.common.sheets.limits import MAX_PROBLEMS
from apps.common.sheets.problems import FileProblem, UnreadableError, column_letters
from apps.common.text import N_
from apps.imports.reading.results import Part, Reading

_REPEATED = N_("%(cell)s is given twice with the same number. Repeats are counted once.")
_SAME_LABELS = N_(
    "The file has already given another number for %(cell)s: %(earlier)s in %(place)s, and here %(value)s. "
    "Nothing in their labels tells the two apart. Remove the wrong one, or add them up in the file."
)
_OTHER_LABELS = N_(
    "The file has already given another number for %(cell)s: %(earlier)s in %(place)s, and here %(value)s. "
    "They differ in “%(first)s” and “%(second)s” under “%(heading)s”, which the registry does not keep apart. "
    "Keep only their total."
)
_OTHER_HEADINGS = N_(
    "The file has already given another number for %(cell)s: %(earlier)s in %(place)s, and here %(value)s. "
    "Their headings “%(first)s” and “%(second)s” were read as the same thing. Keep only the one that is meant."
)
_OTHER_TABLES = N_(
    "The file has already given another number for %(cell)s: %(earlier)s in %(place)s, and here %(value)s. "
    "Nothing that was understood of their titles tells the two tables apart. Read only one sheet, or remove one table."
)


class _Found(NamedTuple):
    part: Part
    position: int

    @property
    def row(self) -> int:
        return self.part.cells.rows[self.position]

    @property
    def column(self) -> int:
        return self.part.cells.columns[self.position]

    @property
    def value(self) -> int | None:
        return self.part.cells.records[self.position].value


def drop_repeats(reading: Reading) -> None:
    _drop_superseded(reading)
    errors: list[FileProblem] = []
    repeats: list[FileProblem] = []
    for source in dict.fromkeys(part.source for part in reading.parts):
        parts = [part for part in reading.parts if part.source == source]
        if not possible_repeats(list(chain.from_iterable(part.cells.records for part in parts))):
            continue
        firsts: dict[tuple, _Found] = {}
        kept = []
        for part in parts:
            is_first = []
            for position, record in enumerate(part.cells.records):
                found = _Found(part, position)
                first = firsts.setdefault(cell_of(record), found)
                is_first.append(first is found)
                if (first.value != record.value or _are_two_centres(first, found)) and len(errors) < MAX_PROBLEMS:
                    errors.append(_conflict(first, found, reading.name_of(record)))
                elif first is not found and not repeats:
                    repeats.append(part.problem(position, _REPEATED, cell=reading.name_of(record)))
            kept.append(is_first)
        for part, is_first in zip(parts, kept, strict=True):
            part.cells = part.cells.only(is_first)
    if errors:
        raise UnreadableError(*errors)
    reading.warnings += repeats


def _drop_superseded(reading: Reading) -> None:
    """Where a file has both the provisional and the final figure, the final one counts."""
    provisional = [part for part in reading.parts if part.is_provisional]
    if not provisional:
        return
    final = {(p.source, cell_of(r)) for p in reading.parts if not p.is_provisional for r in p.cells.records}
    for part in provisional:
        part.cells = part.cells.only([(part.source, cell_of(record)) not in final for record in part.cells.records])
    reading.parts = [part for part in reading.parts if part.cells.records]


def _are_two_centres(first: _Found, second: _Found) -> bool:
    """Two former centres are read as the one that they became. Their equal counts are no repeat."""
    origin, record = second.part.origin, second.part.cells.records[second.position]
    if origin is None or origin is not first.part.origin or len(record.area) != 4 or not record.value:
        return False
    pairs = zip(origin.sheet.rows[first.row], origin.sheet.rows[second.row], strict=True)
    return any(one != other and not (one + other).isascii() and "再掲" not in one + other for one, other in pairs)


def _conflict(first: _Found, second: _Found, cell: str) -> FileProblem:
    """Say what sets the two numbers apart in the file, since that is what the reader made nothing of."""
    sheet = f"{first.part.sheet}!" if first.part.sheet != second.part.sheet else ""
    params = {
        "cell": cell,
        "place": f"{sheet}{column_letters(first.column)}{first.row + 1}",
        "earlier": _shown(first.value),
        "value": _shown(second.value),
    }
    origin = second.part.origin
    if first.part.origin is not origin:
        problem = second.part.problem(second.position, _OTHER_TABLES, **params)
        return FileProblem(**{**vars(problem), "asks": "sheet" if sheet else ""})
    if origin is None:
        return second.part.problem(second.position, _SAME_LABELS, **params)
    rows, typed = origin.sheet.rows, origin.sheet.as_typed

    def heading(column: int) -> str:
        return " ".join(typed(rows[number][column]) for number in origin.headings if rows[number][column])[:80]

    if first.column != second.column:
        headings = {"first": heading(first.column), "second": heading(second.column)}
        return second.part.problem(second.position, _OTHER_HEADINGS, **params, **headings)
    above, below = rows[first.row], rows[second.row]
    differing = [at for at in range(len(above)) if above[at] != below[at] and at not in origin.value_columns]
    if not differing:
        return second.part.problem(second.position, _SAME_LABELS, **params)
    # A name says more than its code or a row's number.
    column = min(differing, key=lambda at: below[at].isdecimal())
    labels = {"first": typed(above[column])[:40], "second": typed(below[column])[:40]}
    return second.part.problem(
        second.position, _OTHER_LABELS, **params, **labels, heading=heading(column) or column_letters(column)
    )


def _shown(value: int | None) -> str:
    return "…" if value is None else f"{value:,}"
