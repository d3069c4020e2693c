"""The rows above a table's first numbers: its titles, its headings, and perhaps the start of its body."""

from apps.imports.reading.layout.rows import Rows, filled, line_of, names_an_axis
from apps.imports.reading.vocabulary.facets import TIME_AXES
from apps.imports.reading.vocabulary.labels import is_total, read_axis_name, read_label
from apps.imports.reading.vocabulary.titles import NOTE
from apps.imports.reading.vocabulary.values import is_value


def split_preamble(rows: Rows, preamble: list[int], first_data: list[str]) -> tuple[list[int], list[int], list[int]]:
    """Going up from the numbers come rows of the body that have none, then the headings, then the titles."""
    titles = list(preamble)
    headings: list[int] = []
    body: list[int] = []
    last_named = max((number for number in titles if sum(map(names_an_axis, rows[number])) > 1), default=None)
    while len(titles) > 1:
        row = rows[titles[-1]]
        under_names = last_named is not None and titles[-1] > last_named and _has_labels(row, rows[last_named])
        if not (under_names or _is_section(row, first_data)):
            break
        body.insert(0, titles.pop())
    left = min(row.index(filled(row)[0]) for row in [first_data, *(rows[number] for number in titles[-1:])])
    while titles and not _is_title(rows[titles[-1]], left, is_last=not headings):
        headings.insert(0, titles.pop())
    return titles, headings, body


def _is_section(row: list[str], first_data: list[str]) -> bool:
    """A label such as 男, alone in its row among the labels."""
    last_label = max((column for column, cell in enumerate(first_data) if cell and not is_value(cell)), default=0)
    return len(filled(row)) == 1 and any(row[: last_label + 1]) and not names_an_axis(line_of(row))


def _has_labels(row: list[str], names: list[str]) -> bool:
    """A first row whose count is withheld or mistyped still has labels under the names of the columns."""
    under_names = [cell for cell, name in zip(row, names, strict=True) if names_an_axis(name)]
    return len(filled(under_names)) > 1 and not any(map(names_an_axis, row))


def _is_title(row: list[str], left: int, *, is_last: bool) -> bool:
    """`left` is the table's first column, where titles begin and upper headings are blank."""
    cells = filled(row)
    at_left = any(row[: left + 1])
    if is_last:
        return len(cells) == 1 and at_left and not names_an_axis(cells[0])
    if len(cells) == 1:
        facets = None if at_left or len(cells[0]) >= 16 or "単位" in cells[0] else read_label(cells[0])
        # Yearbooks put the period at the right, over the last columns, and mean the whole table.
        is_dateline = facets and "year" in facets and facets.keys() <= set(TIME_AXES) and not row[left + 1]
        is_heading = facets is not None and not is_dateline
        return not (is_heading or names_an_axis(cells[0]))
    if not at_left:
        return len(cells) == 2 and names_an_axis(cells[1]) and not names_an_axis(cells[0])
    name = read_axis_name(cells[0])
    if name and len(cells) == 2 and row[left + 1]:
        # 性別,男性 states a fact; 都道府県,死亡数 heads two columns.
        return "kind" not in (read_label(cells[1]) or {}) or name.axis == "kind"
    if cells[0].endswith(":") or NOTE.match(cells[0]):
        return True
    known_headings = sum(bool(read_label(cell)) or is_total(cell) for cell in cells[1:])
    return not name and len(cells) <= 3 and known_headings < 2
