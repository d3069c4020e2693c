"""A document as an Excel file: a sheet for each part, with numbers as numbers and charts that Excel can edit."""

import io
import re
from dataclasses import dataclass, field

import xlsxwriter

from apps.common.charts import Chart
from apps.common.exports import sheet_name
from apps.common.tables import Table
from apps.common.text import Text
from apps.documents.blocks import Block, Document, Paragraph, Section, walk
from apps.documents.excel.sheet import SheetWriter
from apps.documents.paper import fit_to_paper


@dataclass
class SheetContent:
    name: str
    blocks: list[Block] = field(default_factory=list)


def excel_file(document: Document) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "strings_to_formulas": False}) as book:
        book.set_properties({"title": str(document.title)[:255]})
        for number, sheet in enumerate(_sheets(fit_to_paper(document))):
            writer = SheetWriter(book, book.add_worksheet(sheet.name), sheet.blocks)
            writer.write(str(document.title), str(document.subtitle), is_first=number == 0)
    return content.getvalue()


def _unnumbered(title: Text) -> str:
    """A sheet's name begins with its own number."""
    return re.sub(r"^\d{1,2}\.?\s", "", str(title))


def _sheets(document: Document) -> list[SheetContent]:
    """One for each titled section with a table or a chart. Text alone joins the next sheet, or else the last."""
    sheets: list[SheetContent] = []
    waiting: list[Block] = []
    number = 0
    for block in filter(None, document.blocks):
        waiting += walk([block])
        title = block.title if isinstance(block, Section) else ""
        number += bool(title)
        if title and any(isinstance(inner, Table | Chart) for inner in waiting):
            sheets.append(SheetContent(sheet_name(number, _unnumbered(title)), waiting))
            waiting = []
    sheets = sheets or [SheetContent(sheet_name(1, document.title))]
    sheets[-1].blocks += [*waiting, *(Paragraph(note, "note") for note in document.about)]
    return sheets
