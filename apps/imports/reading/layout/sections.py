"""The names of a table's sections, such as 死亡数 and 死亡率, are often centred over its numbers."""

from itertools import pairwise

from apps.imports.reading.layout.rows import Rows, filled, line_of
from apps.imports.reading.vocabulary.labels import read_label
from apps.imports.reading.vocabulary.subgroups import is_subgroup
from apps.imports.reading.vocabulary.values import is_value


def with_sections_at_left(rows: Rows) -> Rows:
    """Move them among the labels. Only one between two rows of numbers proves that they are no headings."""
    if not any(row and not row[0] and row.count("") == len(row) - 1 for row in rows):
        return rows
    used = [number for number, row in enumerate(rows) if any(row)]
    above = {lower: upper for upper, lower in pairwise(used)}
    centred = {number: below for number, below in pairwise(used) if _is_centred(rows[number], rows[below])}
    if not any(_has_numbers(rows[above[number]]) for number in centred if number in above):
        return rows
    moved = list(rows)
    for number, below in centred.items():
        left = rows[below].index(filled(rows[below])[0])
        moved[number] = [line_of(rows[number]) if column == left else "" for column in range(len(rows[number]))]
    return moved


def _is_centred(row: list[str], below: list[str]) -> bool:
    if row[0] or row.count("") != len(row) - 1:
        return False
    name = line_of(row)
    is_known = not is_value(name) and (read_label(name) is not None or is_subgroup(name))
    return is_known and is_value(below[row.index(name)]) and len(filled(below)) > 1


def _has_numbers(row: list[str]) -> bool:
    return any(map(is_value, filled(row)[1:]))
