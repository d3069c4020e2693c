"""An empty Word file: A4, Japanese fonts, our styles, and a footer with the page's number."""

import re
from typing import Any

import docx
from django.utils import timezone, translation
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt, RGBColor

from apps.documents.paper import made_up_mark

MARGIN_MM = 16
TEXT_WIDTH_MM = 210 - 2 * MARGIN_MM
FONT = "Yu Gothic"  # comes with Windows and with Office
NOTE, TABLE_TEXT = "Note", "Table Text"
INK, BLUE, GREY = "1B2733", "1F5F99", "4F5B66"
W = nsdecls("w")
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def xml_text(text: object) -> str:
    return NOT_IN_XML.sub(" ", str(text))


def new_file(title: str, subtitle: str = "") -> Any:
    file = docx.Document()
    properties = file.core_properties
    properties.title, properties.author, properties.comments = xml_text(title)[:255], "", ""
    properties.last_modified_by = ""
    properties.created = properties.modified = timezone.now()
    page = file.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = Mm(MARGIN_MM)
    page.top_margin, page.bottom_margin, page.footer_distance = Mm(16), Mm(18), Mm(8)
    _set_styles(file.styles)
    _set_footer(page.footer.paragraphs[0], f"{title}\u3000{subtitle}".strip())
    return file


def _set_styles(styles: Any) -> None:
    for name in (NOTE, TABLE_TEXT):
        styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
    _set_style(styles["Normal"], size=10, before=6, after=2)
    _set_style(styles["List Bullet"], size=10, after=3)
    _set_style(styles["Title"], size=20, after=4, colour=BLUE, bold=True)
    _set_style(styles["Subtitle"], size=11.5, after=8, colour=GREY)
    _set_style(styles["Heading 1"], size=14, before=16, after=4, colour=BLUE, bold=True)
    _set_style(styles["Heading 2"], size=11.5, before=12, after=3, colour=BLUE, bold=True)
    _set_style(styles["Heading 3"], size=10.5, before=10, after=2, bold=True)
    _set_style(styles["Caption"], size=9.5, before=10, after=3, bold=True)
    _set_style(styles[NOTE], size=8, before=2, colour=GREY)
    _set_style(styles[TABLE_TEXT], size=8)
    _set_style(styles["Footer"], size=8, colour=GREY)
    styles["Caption"].paragraph_format.keep_with_next = True
    for name in ("Footer", "List Bullet", NOTE, TABLE_TEXT, "Caption", "Heading 1", "Heading 2", "Heading 3"):
        # The line that this font asks for is nearly twice its size.
        styles[name].paragraph_format.line_spacing = Pt(styles[name].font.size.pt * 1.4)
    if translation.get_language() == "ja":  # so that Word breaks lines by Japanese rules
        styles["Normal"].element.rPr.append(parse_xml(f'<w:lang {W} w:val="en-US" w:eastAsia="ja-JP"/>'))


def _set_style(
    style: Any, *, size: float, before: float = 0, after: float = 0, colour: str = INK, bold: bool = False
) -> None:
    font = style.font
    font.size, font.bold, font.italic, font.color.rgb = Pt(size), bold, False, RGBColor.from_string(colour)
    fonts = style.element.rPr.get_or_add_rFonts()
    fonts.attrib.clear()  # a theme's font would win over a named one
    for script in ("ascii", "hAnsi", "eastAsia"):  # Word keeps the East Asian font apart from the Latin one
        fonts.set(qn(f"w:{script}"), FONT)
    spacing = style.paragraph_format
    spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1.0


def _set_footer(footer: Any, name: str) -> None:
    """Sheets part, so each names its document."""
    footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
    if mark := made_up_mark():
        footer.add_run(f"{mark}\n")
    footer.add_run(xml_text(f"{name}\u3000-\u3000"))
    footer._p.append(parse_xml(f'<w:fldSimple {W} w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>'))
