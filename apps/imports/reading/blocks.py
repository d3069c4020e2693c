"""Finding the tables in a sheet: which rows are titles, which headings and which the body."""

import re
from dataclasses import dataclass, field
from itertools import chain, pairwise

from apps.imports.reading.labels import is_total, read_axis_name, read_label
from apps.imports.reading.titles import NOTE
from apps.imports.reading.values import Symbol, is_value, parse_value

Rows = list[list[str]]


@dataclass
class Block:
    """One table, as row numbers of its sheet."""

    titles: list[int]
    headings: list[int]
    body: list[int] = field(default_factory=list)


def line_of(row: list[str]) -> str:
    return " ".join(filter(None, row))


def find_blocks(rows: Rows) -> tuple[list[Block], list[int]]:
    """The tables from top to bottom, and the rows of notes below them."""
    distinct = set(chain.from_iterable(rows))
    values = {cell for cell in distinct if is_value(cell)}
    axis_names = {cell for cell in distinct - values if _names_an_axis(cell)}
    blocks: list[Block] = []
    notes: list[int] = []
    pending: list[int] = []
    for number, row in enumerate(rows):
        if not any(row):
            continue
        follows_text = bool(pending) or not blocks or not any(rows[number - 1])
        if values.isdisjoint(row) or not axis_names.isdisjoint(row) or (follows_text and _is_not_data(row, values)):
            pending.append(number)
            continue
        if not blocks or (pending and _starts_table(rows, pending, blocks[-1], values, axis_names)):
            blocks.append(_split_preamble(rows, pending, row, values))
        elif pending:
            _extend_body(rows, pending, blocks[-1], notes)
        blocks[-1].body.append(number)
        pending = []
    if blocks:
        notes += [number for number in pending if _filled(rows[number]) == 1]
        _extend_body(rows, [number for number in pending if _filled(rows[number]) > 1], blocks[-1], notes)
    return blocks, notes


def _names_an_axis(cell: str) -> bool:
    name = read_axis_name(cell) if len(cell) < 60 else None
    return name is not None and (name.axis != "ignored" or "コード" in cell) and not read_label(cell)


def _filled(row: list[str]) -> int:
    return len(row) - row.count("")


def _is_not_data(row: list[str], values: set[str]) -> bool:
    """Rows that hold numbers or symbols and yet are no data: years as headings, a legend, a note of e-Stat's."""
    cells = [cell for cell in row if cell]
    if len(cells) == 1 or cells[0].endswith(":") or (NOTE.match(cells[0]) and cells[0] not in values):
        return True
    if len(cells) == 2 and isinstance(parse_value(cells[0]), Symbol) and cells[1] not in values:
        return True
    numbers = [int(cell) if cell.isdecimal() and len(cell) < 5 else -1 for cell in cells if cell in values]
    steps = {later - earlier for earlier, later in pairwise(numbers)}
    in_order = steps <= {0, 1, 5, 10} or steps <= {0, -1, -5, -10}
    if row[0] and row[0] not in values and not re.search(r"[\\/]", row[0]):
        return False
    are_years = all(1890 <= number <= 2100 for number in numbers)
    return (are_years and (not row[0] or (in_order and len(numbers) > 2))) or (len(numbers) > 5 and steps == {1})


def _starts_table(rows: Rows, pending: list[int], above: Block, values: set[str], axis_names: set[str]) -> bool:
    """Whether these rows hold new headings, rather than a section's name or rows with unreadable numbers."""
    had_names = any(not axis_names.isdisjoint(rows[number]) for number in above.headings)
    value_columns = [column for column, cell in enumerate(rows[above.body[-1]]) if cell in values]
    for row in (rows[number] for number in pending if not NOTE.match(line_of(rows[number]))):
        if _filled(row) > 1 and not axis_names.isdisjoint(row):
            return True
        over_values = sum(bool(row[column]) for column in value_columns if column)
        if (over_values and not row[0] and not had_names) or (over_values > 1 and (not had_names or not row[0])):
            return True
    return False


def _extend_body(rows: Rows, numbers: list[int], block: Block, notes: list[int]) -> None:
    for number in numbers:
        row = [cell for cell in rows[number] if cell]
        is_note = (
            NOTE.match(row[0])
            or row[0].endswith(":")
            or (len(row) == 2 and is_value(row[0]) and not row[0][-1].isdigit())
        )
        (notes if is_note else block.body).append(number)


def _split_preamble(rows: Rows, preamble: list[int], first_data: list[str], values: set[str]) -> Block:
    """Going up from the numbers: the name of the first section, then headings, then titles."""
    left = min(
        next(column for column, cell in enumerate(row) if cell)
        for row in [first_data, *(rows[n] for n in preamble[-1:])]
    )
    titles, sections = list(preamble), []
    named = [number for number in titles if sum(map(_names_an_axis, rows[number])) > 1]
    while len(titles) > 1 and (
        _is_section(rows[titles[-1]], first_data, values)
        or (named and titles[-1] > named[-1] and _is_row_without_numbers(rows[titles[-1]], rows[named[-1]]))
    ):
        sections.insert(0, titles.pop())
    headings: list[int] = []
    while titles and not _is_title(rows[titles[-1]], left, is_last=not headings):
        headings.insert(0, titles.pop())
    return Block(titles, headings, sections)


def _is_section(row: list[str], first_data: list[str], values: set[str]) -> bool:
    last_label = max((column for column, cell in enumerate(first_data) if cell and cell not in values), default=0)
    return _filled(row) == 1 and any(row[: last_label + 1]) and not _names_an_axis(line_of(row))


def _is_row_without_numbers(row: list[str], names: list[str]) -> bool:
    """A first row whose count is withheld or mistyped: it has labels under the names of the columns."""
    return any(cell and _names_an_axis(name) for cell, name in zip(row, names, strict=True)) and not any(
        map(_names_an_axis, row)
    )


def _is_title(row: list[str], left: int, *, is_last: bool) -> bool:
    cells = [cell for cell in row if cell]
    if is_last:
        return len(cells) == 1 and bool(row[left]) and not _names_an_axis(cells[0])
    if len(cells) == 1:
        is_heading = not any(row[: left + 1]) and len(cells[0]) < 16 and "単位" not in cells[0]
        return not (_names_an_axis(cells[0]) or (is_heading and read_label(cells[0]) is not None))
    if not any(row[: left + 1]):
        return False
    name = read_axis_name(cells[0])
    if name and len(cells) == 2 and bool(row[left + 1]):
        # 性別,男性 states a fact; 都道府県,死亡数 heads two columns.
        return "kind" not in (read_label(cells[1]) or {}) or name.axis == "kind"
    known = sum(bool(read_label(cell)) or is_total(cell) for cell in cells[1:])
    return cells[0].endswith(":") or bool(NOTE.match(cells[0])) or (not name and len(cells) <= 3 and known < 2)
