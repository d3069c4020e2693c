"""Telling a table's columns apart: labels, numbers, and those that are neither."""

import re
from dataclasses import dataclass

from apps.imports.reading.blocks import Block, Rows
from apps.imports.reading.labels import AxisName, read_axis_name, read_label
from apps.imports.reading.problems import Problem, UnreadableError
from apps.imports.reading.strips import Strip
from apps.imports.reading.values import is_value
from apps.methods.errors import N_

_OPTIONAL = {"sex", "age", "category", "source", ""}
_DITTO = {"〃", "同上", "々"}


@dataclass
class Columns:
    labels: list[Strip]
    values: list[int]
    filled: set[int]  # the columns of values that hold any
    is_record_file: bool


def split_columns(rows: Rows, block: Block) -> Columns:
    body = [rows[number] for number in block.body]
    strips, values, filled = [], [], set()
    for column in range(len(body[0])):
        headings = [rows[number][column] for number in block.headings if rows[number][column]]
        strip = _strip(body, block, column, headings)
        if strip.axis == "ignored":
            continue
        if _holds_labels(strip, headings, is_first=not strips and not values):
            strips += [strip] if strip.labels else []
        elif strip.labels or headings:
            values.append(column)
            filled.update([column] if strip.labels else [])
    for column in [column for column in values if strips and column < strips[-1].line]:
        if not any(rows[number][column] for number in block.headings):
            values.remove(column)
            strips += _unnamed_numbers(_strip(body, block, column, []))
    if not block.headings and values:
        message = N_("The table has no header. Add a row above it that says what each column is.")
        raise UnreadableError(Problem(message, row=block.body[0]))
    names = {(read_axis_name(cell) or AxisName("")).axis for number in block.headings for cell in rows[number]}
    is_record_file = len(values) == 1 and {"kind", "value"} <= names and len(block.headings) == 1
    # No record lacks its kind, area or period: where most do, the labels were written once over their rows.
    is_record_file &= not any(
        strip.axis not in _OPTIONAL and strip.cells.count("") > max(3, len(body) / 2) for strip in strips
    )
    strips.sort(key=lambda strip: strip.line)
    _mark_sections(strips, body, values)
    return Columns(_fill_down(strips, is_record_file), values, filled, is_record_file)


def _strip(body: Rows, block: Block, column: int, headings: list[str]) -> Strip:
    names = [name for heading in headings if (name := read_axis_name(heading))]
    name = names[-1] if names else AxisName("")
    cells = [row[column] for row in body]
    return Strip(cells, column, block.body, axis=name.axis, is_code=name.is_code, name=" ".join(headings))


def _holds_labels(strip: Strip, headings: list[str], *, is_first: bool) -> bool:
    numbers = sum(map(is_value, strip.labels))
    if strip.axis == "value" or (numbers > 3 and headings and read_label(headings[-1]) and not is_first):
        return False
    if strip.axis or strip.is_code:
        # 年齢 may also stand over the columns of the ages, and 性別 over those of the sexes.
        return read_axis_name(headings[-1]) is not None or numbers < len(strip.labels) / 2 or is_first
    if is_first and not headings:
        return bool(strip.labels) and not _is_row_numbers(strip)
    if headings and not is_first and (numbers or read_label(headings[-1]) is not None):
        return False
    return numbers < len(strip.labels) / 2


def _is_row_numbers(strip: Strip) -> bool:
    return any(all(cell == str(number) for number, cell in enumerate(strip.cells, first)) for first in (0, 1))


def _unnamed_numbers(strip: Strip) -> list[Strip]:
    """Numbers among the labels without a heading are years, codes, or just the numbers of the rows."""
    if all(re.fullmatch(r"(19|20)\d\d", label) for label in strip.labels):
        return [strip.with_cells(strip.cells, "year")]
    strip.is_code = True
    return [] if _is_row_numbers(strip) else [strip]


def _mark_sections(strips: list[Strip], body: Rows, values: list[int]) -> None:
    lone = {index for index, row in enumerate(body) if len(row) - row.count("") == 1}
    lone = {index for index in lone if not any(body[index][column] for column in values)}
    for strip in strips if lone else []:
        with_numbers = {cell for index, cell in enumerate(strip.cells) if index not in lone}
        strip.lone, strip.sections = lone, set(strip.labels) - with_numbers


def _fill_down(strips: list[Strip], is_record_file: bool) -> list[Strip]:
    """A label written once over several rows holds for them all. In a file of records, empty means "all"."""
    filled = []
    inherits = [not is_record_file] * len(strips[0].cells) if strips else []
    for position, strip in enumerate(strips):
        cells = strip.cells
        if not _DITTO.isdisjoint(strip.labels) or (any(inherits) and "" in cells):
            cells = list(cells)
            written_once = not any(cell and cell == above for above, cell in zip(cells, cells[1:], strict=False))
            inner = [other for other in strips[position + 1 :] if not other.is_code]
            if strip.is_code:  # A code goes with the name beside it: a row with a name of its own inherits none.
                inherits = [flag and not (inner and inner[0].cells[index]) for index, flag in enumerate(inherits)]
            for index in range(1, len(cells)):
                is_gap = not cells[index] and inherits[index] and any(other.cells[index] for other in inner)
                if cells[index] in _DITTO or (is_gap and written_once):
                    cells[index] = cells[index - 1]
        if any(inherits):
            inherits = [flag and not cell for flag, cell in zip(inherits, strip.cells, strict=True)]
        filled.append(strip.with_cells(cells))
    return filled
