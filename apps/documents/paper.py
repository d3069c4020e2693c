"""Fits tables to an A4 page, for print and for Word. Widths are in half-width characters."""

import itertools
import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import replace

from django.conf import settings
from django.utils.translation import gettext as _

from apps.common.charts import Chart
from apps.common.tables import Column, Table
from apps.common.text import with_details
from apps.documents.blocks import Block, Bullets, Document, Paragraph, Section
from apps.documents.figures import Axis

PAGE_WIDTH = 122  # of 178 mm, in the tables' type of 8 points
PADDING = 2
DIGIT_WIDTH = 1.12
WIDEST_TEXT, NARROW_TEXT, NARROWEST_TEXT = 42, 18, 14  # a longer text wraps
WIDEST_HEADING, USUAL_HEADING, NARROWEST_HEADING = 20, 12, 8  # of one line of it
MOST_ROWS_KEPT_TOGETHER = 14
ROWS_KEPT_AT_THE_ENDS = 4
MOST_CHART_ROWS = {"medium": 10, "tall": 21}
TONE_FILLS = {"danger": "F4B6BC", "high": "FBE3E4", "warning": "FDEBC8", "low": "DCEAF6"}


def made_up_mark() -> str:
    return _("Demo: the counts are made up. They describe no real place or person.") if settings.HOKENJO_DEMO else ""


def text_width(text: str) -> int:
    # Symbols of ambiguous width, such as ▲ and …, are wide in a Japanese font.
    return sum(1 if unicodedata.east_asian_width(character) in ("Na", "N", "H") else 2 for character in text)


def heading_lines(label: object) -> list[str]:
    """A unit in brackets goes under the name, so that the line does not break within either."""
    return re.split(r"(?<=.)(?=（)| (?=\()", str(label), maxsplit=1)


def column_widths(table: Table) -> list[int]:
    """Headings and then texts wrap sooner if that lets the whole table fit. Numbers never wrap."""
    widest = _widest_cells(table)
    rooms = [(WIDEST_TEXT, heading) for heading in range(WIDEST_HEADING, NARROWEST_HEADING - 1, -2)]
    rooms += [(text, NARROWEST_HEADING) for text in range(WIDEST_TEXT, NARROWEST_TEXT - 1, -2)]
    for room in [*rooms, (WIDEST_TEXT, USUAL_HEADING)]:
        widths = [_column_width(column, need, *room) for column, need in zip(table.columns, widest, strict=True)]
        if sum(widths) <= PAGE_WIDTH:
            break
    return widths


def narrow_column_widths(table: Table) -> list[int]:
    """With headings and texts wrapped as far as they stay easy to read."""
    needs = zip(table.columns, _widest_cells(table), strict=True)
    return [_column_width(column, need, NARROW_TEXT, USUAL_HEADING) for column, need in needs]


def _widest_cells(table: Table) -> list[int]:
    return [max((text_width(c.cell_text(row.get(c.key))) for row in table.rows), default=0) for c in table.columns]


def _column_width(column: Column, widest: int, text_room: int, heading_room: int) -> int:
    needs = [4, math.ceil(widest * DIGIT_WIDTH) if column.is_numeric else min(widest, text_room)]
    for line in heading_lines(column.label):
        if line:
            # Latin letters and digits are wider than half a kanji, and Word sets a space between the two.
            width = text_width(line) + any(character.isascii() for character in line)
            needs.append(2 * math.ceil(width / math.ceil(width / heading_room) / 2))
    return max(needs) + PADDING


def row_stays_with_next(number: int, count: int) -> bool:
    """A short table stays on one page, and a long one leaves no row alone at the foot or the head of one."""
    return count <= MOST_ROWS_KEPT_TOGETHER or min(number, count - number) < ROWS_KEPT_AT_THE_ENDS


def introduces(block: Block | None, following: Block | None) -> bool:
    """Whether it is a paragraph that belongs on one page with what follows it."""
    return isinstance(block, Paragraph) and block.role != "note" and isinstance(following, Chart | Table | Bullets)


def split_wide(table: Table) -> list[Table]:
    """As many tables as it takes, about equally wide, each beginning with the first column."""
    first, *others = table.columns
    first_width, *widths = column_widths(table)
    room = PAGE_WIDTH - first_width
    if sum(widths) <= room:
        return [table]
    count = len(_groups(others, widths, room))
    even_room = sum(widths) // count
    while len(_groups(others, widths, even_room)) > count:
        even_room += 1
    parts = []
    for number, columns in enumerate(_groups(others, widths, even_room), 1):
        title = with_details(table.title, f"{number}/{count}")
        notes = table.notes if number == count else ()
        parts.append(replace(table, title=title, columns=[first, *columns], notes=notes))
    return parts


def _groups(columns: list[Column], widths: list[int], room: int) -> list[list[Column]]:
    """A column `KEY:count` stays beside the column `KEY`."""
    groups: list[list[Column]] = []
    used = 0
    sized = zip(columns, widths, strict=True)
    for _key, together in itertools.groupby(sized, lambda pair: pair[0].key.removesuffix(":count")):
        own_columns, own_widths = zip(*together, strict=True)
        if not groups or used + sum(own_widths) > room:
            groups.append([])
            used = 0
        groups[-1] += own_columns
        used += sum(own_widths)
    return groups


def fit_to_paper(document: Document) -> Document:
    """With wide tables split, room for each row of a chart, and nothing folded away."""
    return replace(document, blocks=_fitted(document.blocks))


def _with_room_for_rows(chart: Chart) -> Chart:
    """Charts are lower on paper than on a page, too low for a row for each age class or cause."""
    if chart.size not in MOST_CHART_ROWS or chart.geojson:
        return chart
    rows = len(Axis.of(chart.figure(), "yaxis").ticks())
    if rows <= MOST_CHART_ROWS[chart.size]:
        return chart
    return replace(chart, size="tall" if rows <= MOST_CHART_ROWS["tall"] else "huge")


def _fitted(blocks: Iterable[Block | None]) -> list[Block | None]:
    fitted: list[Block | None] = []
    for block in blocks:
        if isinstance(block, Table):
            fitted += split_wide(block)
        elif isinstance(block, Chart):
            fitted.append(_with_room_for_rows(block))
        elif isinstance(block, Section):
            fitted.append(replace(block, blocks=_fitted(block.blocks), folded=False))
        else:
            fitted.append(block)
    return fitted
