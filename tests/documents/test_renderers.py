import io
import json
import re
import zipfile

import docx
import pytest
from django.template import Context, Template
from PIL import Image
from python_calamine import CalamineWorkbook

from apps.common import traces
from apps.common.charts import Chart, MapClass, area_map
from apps.common.plotly_script import script_address
from apps.common.tables import Cell, Column, Table
from apps.documents.as_json import document_from_json, document_json
from apps.documents.blocks import Bullets, Document, Paragraph, Section
from apps.documents.excel.pages import Line, paginate
from apps.documents.files import document_file
from apps.documents.paper import PAGE_WIDTH, column_widths, split_wide
from apps.documents.pictures import chart_png

TYPED = '=1+1 <b>&"$x^2$\x0b'
SQUARE = {"type": "Polygon", "coordinates": [[[130, 33], [130, 34], [131, 34], [131, 33], [130, 33]]]}
COLUMNS = [Column("name", "地域"), Column("rate", "率", 2), Column("limits", "区間", 1, "interval")]
ROWS = [{"name": TYPED, "rate": Cell(57.3585, tone="danger"), "limits": (1.25, 2.5)}, {"name": "田川", "rate": None}]


@pytest.fixture
def document():
    curve = Chart("推移", [traces.bars(TYPED, ["W1", "W2"], [3, 5]), traces.line("前年", ["W1", "W2"], [2, None])])
    geojson = {"type": "FeatureCollection", "features": [{"id": "a", "geometry": SQUARE}]}
    level_map = area_map("地図", geojson, [MapClass("警報", "#b2182b", ["a"])], hover={})
    first = Section("概要", [Paragraph(TYPED, "finding"), None, Bullets(["一つ目"])], key="summary")
    second = Section("表と図", [Table("rates", "率の表", COLUMNS, ROWS, ["注記"]), curve, level_map])
    return Document("週報", [first, second], "2024年第5週", about=["出典：試し"])


def page_of(document):
    return Template("{% show document %}").render(Context({"document": document}))


def test_a_page_shows_typed_text_as_text_and_a_part_by_its_key(document):
    assert "&lt;b&gt;" in page_of(document) and "<b>" not in page_of(document)
    part = Template("{% show document.summary %}{% show document.absent %}").render(Context({"document": document}))
    assert "一つ目" in part and "率の表" not in part


def test_what_is_saved_from_a_document_names_its_source(document):
    assert document["rates"].download_notes == ["出典：試し"]
    assert [chart.figure()["notes"] for chart in document.charts()] == [["出典：試し"]] * 2
    assert Document("", document.blocks, about=document.about)["rates"].download_notes == ["出典：試し"]


def test_word_has_real_headings_and_tables(document):
    file = docx.Document(io.BytesIO(document_file(document, "docx")))
    assert [p.text for p in file.paragraphs if p.style.name == "Heading 1"] == ["概要", "表と図"]
    assert [cell.text for cell in file.tables[0].rows[1].cells] == [TYPED.replace("\x0b", " "), "57.36", "1.3～2.5"]
    assert len(file.inline_shapes) == 2


def test_excel_has_numbers_as_numbers_a_native_chart_and_no_formula(document):
    content = document_file(document, "xlsx")
    rows = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_name("2 表と図").to_python()
    assert [57.3585, 1.25, 2.5] in [row[1:4] for row in rows]
    with zipfile.ZipFile(io.BytesIO(content)) as book:
        assert {"xl/charts/chart1.xml", "xl/media/image1.png"} <= set(book.namelist())
        assert not any(b"<f>" in book.read(name) for name in book.namelist() if "worksheets/sheet" in name)


def test_a_document_reads_the_same_after_being_stored(document):
    stored = json.loads(json.dumps(document_json(document)))
    assert json.loads(json.dumps(document_json(document_from_json(stored)))) == stored
    assert stored["blocks"][1]["blocks"][0]["rows"][0]["rate"] == 57.3585
    assert '<span class="badge danger">57.36</span>' in page_of(document_from_json(stored))


def test_a_wide_table_is_split_so_that_every_column_is_on_paper():
    columns = [Column("name", "保健所"), *(Column(f"d{n}", f"疾患{n}", 2) for n in range(40))]
    table = Table("wide", "表", columns, [{column.key: 1234.5 for column in columns} | {"name": "北筑後保健所"}])
    parts = split_wide(table)
    assert [column for part in parts for column in part.columns[1:]] == columns[1:]
    assert all(sum(column_widths(part)) <= PAGE_WIDTH for part in parts)
    assert {part.columns[0].key for part in parts} == {"name"}


def test_a_picture_draws_the_map_in_its_colour(document):
    picture = Image.open(io.BytesIO(chart_png(document.charts()[1], width=300, height=200))).convert("RGB")
    assert picture.size == (600, 400)
    assert picture.getpixel((220, 200)) == (0xB2, 0x18, 0x2B)


def test_plotly_comes_compressed_and_is_kept(client):
    answer = client.get(script_address(), headers={"Accept-Encoding": "gzip, br"})
    assert len(answer.content) < 1_500_000
    assert "immutable" in answer["Cache-Control"]


def test_excel_shows_each_number_as_the_page_prints_it():
    columns = [Column("value", "値", 1), Column("limits", "区間", 1, "interval")]
    rows = [
        {"value": Cell(1.357, text="1.36"), "limits": Cell((0.817, 2.119), text="0.82～2.12")},
        {"value": Cell(1.321, text="1.32")},
        {"value": Cell(9.4, text="9%")},
        {"value": Cell(10.0, text="2/20"), "limits": Cell((1.2, 31.7), text="…")},
    ]
    content = document_file(Document("表", [Table("key", "指標", columns, rows)]), "xlsx")
    cells = [row[:3] for row in CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()]
    assert [1.357, 0.817, 2.119] in cells and ["2/20", "…", "…"] in cells
    with zipfile.ZipFile(io.BytesIO(content)) as book:
        formats = re.findall('formatCode="([^"]*)"', book.read("xl/styles.xml").decode())
    assert set(formats) == {"#,##0.00", "#,##0&quot;%&quot;"}


def test_a_heading_goes_to_the_next_page_with_its_table_and_a_long_table_repeats_its_head():
    text, heading, head = Line(70, print, keeps_with_next=False), Line(20, print), Line(15, print)
    rows = [Line(30, print, keeps_with_next=False, head=head) for _row in range(4)]
    assert paginate([text, heading, head, *rows], 100) == [[text], [heading, head, *rows[:2]], [head, *rows[2:]]]


def test_excel_prints_no_sheet_for_text_alone_or_for_a_charts_numbers(document):
    content = document_file(document, "xlsx")
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    assert book.sheet_names == ["2 表と図"]
    rows = book.get_sheet_by_index(0).to_python()
    assert "概要" in [row[0] for row in rows]
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        (last_printed,) = re.findall(r"\$A\$1:\$([A-Z])", archive.read("xl/workbook.xml").decode())
    (numbers,) = [row for row in rows if "前年" in row]
    assert numbers.index("前年") > ord(last_printed) - ord("A")


def test_a_count_stays_beside_its_rate_when_a_table_is_split():
    keys = [key for n in range(9) for key in (f"{n}:count", str(n))]
    columns = [Column("name", "地域"), *(Column(key, "件数", 0) for key in keys)]
    parts = split_wide(Table("wide", "表", columns, [dict.fromkeys(keys, 1_234_567)]))
    assert len(parts) > 1 and all(part.columns[1].key.endswith(":count") for part in parts)
