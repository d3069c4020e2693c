"""Writes blocks down one sheet, laid out to print on A4 without cutting a table or a chart."""

import io
import itertools
import math
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from apps.common.charts import Chart
from apps.common.exports import number_format, sheet_columns, table_cells
from apps.common.numbers import format_number
from apps.common.tables import Cell, Column, Table
from apps.common.text import labelled, with_details
from apps.documents.blocks import Block, Bullets, Facts, Paragraph, Section
from apps.documents.excel.charts import ChartData, is_native, native_chart
from apps.documents.excel.pages import Line, paginate
from apps.documents.paper import (
    PAGE_WIDTH,
    TONE_FILLS,
    column_widths,
    heading_lines,
    introduces,
    made_up_mark,
    narrow_column_widths,
    row_stays_with_next,
    text_width,
)
from apps.documents.pictures import HEIGHTS, WIDTH, chart_png

# Heights are in pixels, and widths in half-width characters as Excel counts them.
LINE = 18
PIXELS_PER_CHARACTER = 6
LIMIT_COLUMN = 13
WIDEST_SHEET = 1.2 * PAGE_WIDTH  # beyond it, the print would be too small
MOST_STRETCH = 2
CHART_SHARE = 0.93  # of the sheet's width
PAGE_SHAPE = 0.98 * 261 / 184  # the printed area's height over its width, less what fonts may differ by
LONGEST_FOOTER = 100
NUMBER = re.compile(r"-?\d+(,\d{3})*(\.(?P<decimals>\d+))?")
FONT = {"font_name": "Yu Gothic", "font_size": 9, "valign": "vcenter"}
BORDER = {"border": 1, "border_color": "#B9C4CE"}
STYLES: dict[str, dict[str, Any]] = {
    "title": {"font_size": 18, "bold": True, "font_color": "#1F5F99"},
    "heading": {"font_size": 13, "bold": True, "font_color": "#1F5F99", "valign": "bottom"},
    "caption": {"bold": True, "font_size": 10, "valign": "bottom"},
    "text": {"font_size": 10, "valign": "top"},
    "note": {"font_color": "#4F5B66"},
}
SPACE_ABOVE = {"heading": 10, "caption": 6}


class SheetWriter:
    def __init__(self, book: Any, sheet: Any, blocks: Sequence[Block]) -> None:
        self.book, self.sheet, self.blocks = book, sheet, blocks
        self.widths = _column_widths([block for block in blocks if isinstance(block, Table)])
        self.pixels = sum(self.widths) * PIXELS_PER_CHARACTER
        self.chart_data = ChartData(sheet, first_column=len(self.widths) + 1)
        self.lines: list[Line] = []
        self._formats: dict[tuple[Any, ...], Any] = {}

    def write(self, title: str, subtitle: str, *, is_first: bool) -> None:
        for column, width in enumerate(self.widths):
            self.sheet.set_column_pixels(column, column, width * PIXELS_PER_CHARACTER)
        heading = f"{title}\u3000{subtitle}".strip()
        if is_first:
            self._text(title, "title")
            self._text(subtitle, "text")
        else:
            self._text(heading, "note")
        self._text(made_up_mark(), "note")
        for block, following in itertools.zip_longest(self.blocks, self.blocks[1:]):
            self._block(block)
            if not isinstance(block, Section) and not introduces(block, following):
                self._allow_break()
            if isinstance(block, Table | Chart):
                self.lines.append(Line(LINE / 3, keeps_with_next=False))
        pages = paginate(self.lines, self.pixels * PAGE_SHAPE)
        for row, line in enumerate(itertools.chain(*pages)):
            self.sheet.set_row_pixels(row, line.height)
            if line.write:
                line.write(row)
        self._set_pages(heading, list(itertools.accumulate(map(len, pages))))

    def _allow_break(self) -> None:
        self.lines[-1].keeps_with_next = False

    def _block(self, block: Block) -> None:
        match block:
            case Section():
                self._text(block.title, "heading")
            case Paragraph():
                self._text(block.text, "note" if block.role == "note" else "text")
            case Bullets():
                for item in block.items:
                    self._text(f"・{item}", "text")
                    self._allow_break()
            case Facts():
                for fact in block.items:
                    value = with_details(fact.value, fact.detail) if fact.detail else fact.value
                    self._text(labelled(fact.name, value), "text")
            case Table():
                self._table(block)
            case Chart():
                self._chart(block)

    def _format(self, **style: Any) -> Any:
        key = tuple(sorted(style.items()))
        if key not in self._formats:
            self._formats[key] = self.book.add_format(FONT | style)
        return self._formats[key]

    def _text(self, text: object, role: str) -> None:
        """Across the sheet. Excel does not fit the height of merged cells, so the lines are counted here."""
        style = self._format(text_wrap=True, **STYLES[role])
        scale = STYLES[role].get("font_size", 9) / 9
        for paragraph in filter(str.strip, str(text).splitlines()):
            lines = math.ceil(text_width(paragraph) * scale / (sum(self.widths) * 0.95))
            height = lines * LINE * scale + SPACE_ABOVE.get(role, 0)
            self.lines.append(Line(height, partial(self._write_across, paragraph, style)))

    def _write_across(self, text: str, style: Any, row: int) -> None:
        self.sheet.merge_range(row, 0, row, len(self.widths) - 1, "", style)
        self.sheet.write_string(row, 0, text, style)

    def _table(self, table: Table) -> None:
        self._text(table.title, "caption")
        columns = sheet_columns(table)
        labels, *lines = table_cells(table)
        heading = self._format(bg_color="#E8EEF4", text_wrap=True, align="center", **BORDER)
        named = zip(columns, labels, strict=True)
        head = self._line_of([(_heading(column, label), heading) for column, label in named])
        self.lines.append(head)
        for number, (values, cells) in enumerate(zip(lines, table.rows, strict=True), 1):
            pairs = zip(columns, values, strict=True)
            line = self._line_of([self._cell(column, cells.get(column.key), value) for column, value in pairs])
            line.head, line.keeps_with_next = head, row_stays_with_next(number, len(lines))
            self.lines.append(line)
        self._text("\n".join(table.all_notes), "note")

    def _cell(self, column: Column, cell: Any, value: Any) -> tuple[Any, Any]:
        """What to write, and its format."""
        style: dict[str, Any] = {"text_wrap": True, **BORDER}
        style |= {"align": "right"} if column.is_numeric else {"align": "left", "indent": 1}
        if isinstance(cell, Cell) and cell.tone in TONE_FILLS:
            style["bg_color"] = f"#{TONE_FILLS[cell.tone]}"
        is_number = isinstance(value, int | float)
        if is_number and (shown := _number_format(column, cell, value)):
            return value, self._format(num_format=shown, **style)
        if is_number or column.kind != "interval":
            # Such as 2/20 in place of a percentage of too few, a week's name for its code, or the mark of no value.
            value = column.cell_text(cell)
        return value or "", self._format(**style)

    def _line_of(self, cells: Sequence[tuple[Any, Any]]) -> Line:
        lines = 1
        for (value, _style), width in zip(cells, self.widths, strict=False):
            if isinstance(value, str):
                room = (width - 1) // 2 * 2
                lines = max(lines, sum(math.ceil(text_width(part) / room) for part in value.splitlines()))
        return Line(LINE * lines, partial(self._write_cells, cells))

    def _write_cells(self, cells: Sequence[tuple[Any, Any]], row: int) -> None:
        for column, (value, style) in enumerate(cells):
            write = self.sheet.write_string if isinstance(value, str) else self.sheet.write_number
            write(row, column, value, style)

    def _chart(self, chart: Chart) -> None:
        self._text(chart.title, "caption")
        scale = CHART_SHARE * self.pixels / WIDTH
        height = HEIGHTS[chart.size] * scale
        rows = math.ceil(height / LINE)
        self.lines += [
            Line(LINE, partial(self._write_chart, chart, scale, height)),
            *(Line(LINE) for _row in range(rows - 1)),
        ]
        # Excel has no triangle that points down.
        self._text(str(chart.note).replace("▼", "◆") if is_native(chart) else chart.note, "note")

    def _write_chart(self, chart: Chart, scale: float, height: float, row: int) -> None:
        options = {"description": str(chart.title), "object_position": 2}
        if is_native(chart):
            native = native_chart(self.book, self.chart_data, chart, row)
            native.set_size({"width": WIDTH * scale, "height": height})
            self.sheet.insert_chart(row, 0, native, options)
        else:
            picture = {"image_data": io.BytesIO(chart_png(chart)), "x_scale": scale, "y_scale": scale}
            self.sheet.insert_image(row, 0, "chart.png", options | picture)

    def _set_pages(self, heading: str, ends: Sequence[int]) -> None:
        self.sheet.set_paper(9)  # A4
        self.sheet.set_margins(left=0.5, right=0.5, top=0.6, bottom=0.8)
        name = "".join(filter(str.isprintable, heading[:LONGEST_FOOTER].replace("\u3000", " "))).replace("&", "&&")
        self.sheet.set_footer(f"&C&8 {name} - &P")
        self.sheet.set_header(f"&R&8 {made_up_mark()}")
        self.sheet.hide_gridlines(2)
        self.sheet.print_area(0, 0, ends[-1] - 1, len(self.widths) - 1)
        self.sheet.fit_to_pages(1, 0)
        self.sheet.set_h_pagebreaks(ends[:-1])


def _heading(column: Column, label: str) -> str:
    if column.kind == "interval":
        return label.replace(f"{column.label} ", f"{column.label}\n", 1)
    return "\n".join(heading_lines(label))


def _number_format(column: Column, cell: Any, value: float) -> str:
    """With the decimals that the page prints, which may differ by row. Empty if the page does not print this number.

    A mark or a unit that is printed beside a number becomes part of its format, so the cell stays a number.
    """
    if column.digits is None:
        return number_format(column)
    text = column.cell_text(cell)
    for printed in NUMBER.finditer(text):
        digits = len(printed["decimals"] or "")
        if printed[0] == format_number(value, digits):
            bare = number_format(replace(column, digits=digits))
            if column.kind != "plain" or '"' in text:
                return bare
            before, after = (f'"{side}"' if side else "" for side in (text[: printed.start()], text[printed.end() :]))
            return f"{before}{bare}{after}"
    return ""


def _column_widths(tables: Sequence[Table]) -> list[int]:
    """The tables of a sheet share its columns. Together those are at least as wide as a page."""
    widths = _shared_widths(tables, column_widths)
    if sum(widths) > WIDEST_SHEET:
        widths = _shared_widths(tables, narrow_column_widths)
    if sum(widths) * MOST_STRETCH < PAGE_WIDTH:
        widths = [width * MOST_STRETCH for width in widths or [LIMIT_COLUMN]]
        return [*widths, PAGE_WIDTH - sum(widths)]
    stretch = max(1, PAGE_WIDTH / sum(widths))
    return [round(width * stretch) for width in widths]


def _shared_widths(tables: Sequence[Table], widths_of: Callable[[Table], list[int]]) -> list[int]:
    widths: list[int] = []
    for table in tables:
        needs = []
        for column, need in zip(table.columns, widths_of(table), strict=True):
            if column.kind == "interval":
                needs += [LIMIT_COLUMN] * 2
            else:
                needs.append(need if column.is_numeric else need + 2)  # a text is indented
        widths = [max(pair) for pair in itertools.zip_longest(widths, needs, fillvalue=0)]
    return widths
