"""A table in a Word file. Its XML is written here, because python-docx takes a millisecond for each cell."""

from collections.abc import Mapping, Sequence
from typing import Any
from xml.sax.saxutils import escape

from docx.oxml import parse_xml

from apps.common.tables import Cell, Column, Table
from apps.documents.paper import PAGE_WIDTH, TONE_FILLS, column_widths, heading_lines, row_stays_with_next
from apps.documents.word.setup import TABLE_TEXT, TEXT_WIDTH_MM, W, xml_text

TEXT_WIDTH = round(TEXT_WIDTH_MM / 25.4 * 1440)  # in twentieths of a point
HEADING_FILL = "E8EEF4"
MOST_STRETCH = 2  # a narrow table that filled the page would have its numbers far from their names
BORDERS = "".join(
    f'<w:{side} w:val="single" w:sz="4" w:space="0" w:color="B9C4CE"/>'
    for side in ("top", "left", "bottom", "right", "insideH", "insideV")
)
PROPERTIES = (
    f"<w:tblBorders>{BORDERS}</w:tblBorders>"
    '<w:tblLayout w:type="fixed"/>'
    '<w:tblCellMar><w:top w:w="15" w:type="dxa"/><w:left w:w="55" w:type="dxa"/>'
    '<w:bottom w:w="15" w:type="dxa"/><w:right w:w="55" w:type="dxa"/></w:tblCellMar>'
)


def add_table(file: Any, table: Table, *, keep_with_notes: bool) -> None:
    needs = column_widths(table)
    widths = [TEXT_WIDTH * need // max(sum(needs), PAGE_WIDTH // MOST_STRETCH) for need in needs]
    headings = [
        _cell(heading_lines(column.label), width, "center", HEADING_FILL, keep=True)
        for column, width in zip(table.columns, widths, strict=True)
    ]
    rows = [f"<w:tr><w:trPr><w:cantSplit/><w:tblHeader/></w:trPr>{''.join(headings)}</w:tr>"]
    for number, row in enumerate(table.rows, 1):
        keep = keep_with_notes if number == len(table.rows) else row_stays_with_next(number, len(table.rows))
        rows.append(_row(table.columns, widths, row, keep=keep))
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    properties = f'<w:tblPr><w:tblW w:w="{sum(widths)}" w:type="dxa"/>{PROPERTIES}</w:tblPr>'
    xml = f"<w:tbl {W}>{properties}<w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"
    file.element.body.sectPr.addprevious(parse_xml(xml))


def _row(columns: Sequence[Column], widths: Sequence[int], row: Mapping[str, Any], *, keep: bool) -> str:
    cells = []
    for column, width in zip(columns, widths, strict=True):
        value = row.get(column.key)
        fill = TONE_FILLS.get(value.tone, "") if isinstance(value, Cell) else ""
        align = "right" if column.is_numeric else "left"
        cells.append(_cell([column.cell_text(value)], width, align, fill, keep=keep))
    return f"<w:tr><w:trPr><w:cantSplit/></w:trPr>{''.join(cells)}</w:tr>"


def _cell(lines: Sequence[str], width: int, align: str, fill: str, *, keep: bool) -> str:
    shading = f'<w:shd w:val="clear" w:color="auto" w:fill="{fill}"/>' if fill else ""
    style = f'<w:pStyle w:val="{TABLE_TEXT.replace(" ", "")}"/>{"<w:keepNext/>" if keep else ""}'
    text = "<w:br/>".join(f'<w:t xml:space="preserve">{escape(xml_text(line))}</w:t>' for line in lines)
    return (
        f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{shading}<w:vAlign w:val="center"/></w:tcPr>'
        f'<w:p><w:pPr>{style}<w:jc w:val="{align}"/></w:pPr>'
        f"<w:r>{text}</w:r></w:p></w:tc>"
    )
