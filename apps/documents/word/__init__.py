"""A document as a Word file, with real headings and tables that can be edited."""

import io
import itertools
from collections.abc import Sequence
from typing import Any

from docx.shared import Mm

from apps.common.charts import Chart
from apps.common.tables import Table
from apps.common.text import labelled, with_details
from apps.documents.blocks import Block, Bullets, Document, Facts, Paragraph, Section
from apps.documents.paper import fit_to_paper, introduces
from apps.documents.pictures import chart_png
from apps.documents.word.setup import NOTE, TEXT_WIDTH_MM, new_file, xml_text
from apps.documents.word.tables import add_table

DEEPEST_HEADING = 3


def word_file(document: Document) -> bytes:
    file = new_file(str(document.title), str(document.subtitle))
    _add_text(file, document.title, "Title")
    _add_text(file, document.subtitle, "Subtitle")
    _add_blocks(file, fit_to_paper(document).blocks, level=1)
    for note in document.about:
        _add_text(file, note, NOTE)
    content = io.BytesIO()
    file.save(content)
    return content.getvalue()


def _add_text(file: Any, text: object, style: str, *, keep_with_next: bool = False) -> None:
    """A paragraph for each line. The lines of one text stay on one page."""
    lines = [line for line in str(text).splitlines() if line.strip()]
    for number, line in enumerate(lines, 1):
        paragraph = file.add_paragraph(xml_text(line), style)
        if keep_with_next or number < len(lines):
            paragraph.paragraph_format.keep_with_next = True


def _add_blocks(file: Any, blocks: Sequence[Block | None], level: int) -> None:
    for block, following in itertools.zip_longest(blocks, blocks[1:]):
        match block:
            case Section() if block.blocks:
                _add_text(file, block.title, f"Heading {min(level, DEEPEST_HEADING)}")
                _add_blocks(file, block.blocks, level + 1 if block.title else level)
            case Paragraph():
                style = NOTE if block.role == "note" else "Normal"
                _add_text(file, block.text, style, keep_with_next=introduces(block, following))
            case Bullets():
                for number, item in enumerate(block.items, 1):
                    _add_text(file, item, "List Bullet", keep_with_next=number == 1 < len(block.items))
            case Facts():
                for fact in block.items:
                    value = with_details(fact.value, fact.detail) if fact.detail else fact.value
                    _add_text(file, labelled(fact.name, value), "List Bullet")
            case Table():
                _add_text(file, block.title, "Caption")
                notes = block.all_notes
                add_table(file, block, keep_with_notes=bool(notes))
                _add_text(file, "\n".join(notes), NOTE)
            case Chart():
                _add_chart(file, block)


def _add_chart(file: Any, chart: Chart) -> None:
    _add_text(file, chart.title, "Caption")
    paragraph = file.add_paragraph()
    paragraph.paragraph_format.keep_with_next = bool(chart.note)
    paragraph.paragraph_format.space_after = Mm(1)
    picture = paragraph.add_run().add_picture(io.BytesIO(chart_png(chart)), width=Mm(TEXT_WIDTH_MM))
    picture._inline.docPr.set("descr", xml_text(chart.title))  # for screen readers
    for side in ("distL", "distR"):  # unless told, LibreOffice pads a picture and pushes it into the margin
        picture._inline.set(side, "0")
    _add_text(file, chart.note, NOTE)
