import io
import json
from datetime import date

import pytest
import shapefile
from django.utils import translation

from apps.areas.hierarchy import Hierarchy
from apps.areas.models import Area, Membership
from apps.common.exports import csv_bytes
from apps.common.sheets import read_sheets
from apps.imports.actions import undo_import
from apps.imports.blanks import BLANKS, blank_xlsx
from apps.imports.reading.boundaries import read_boundaries
from apps.imports.reading.case_lists.columns import roles_by_heading
from apps.imports.reading.directory import Directory
from apps.imports.reading.lists import LISTS, find_listing
from apps.imports.reading.vocabulary.times import read_day
from apps.registry.anomalies.models import AnomalyCase
from apps.registry.models import Category
from tests.imports.files import archive, obstacles, stored

SQUARE = [[130.0, 33.0], [130.0, 33.1], [130.1, 33.1], [130.1, 33.0], [130.0, 33.0]]
N03 = {"N03_001": "福岡県", "N03_004": "東区", "N03_007": "40131"}


def geojson():
    geometry = {"type": "Polygon", "coordinates": [SQUARE]}
    nowhere = {**N03, "N03_004": "所属未定地", "N03_007": None}
    features = [{"type": "Feature", "properties": fields, "geometry": geometry} for fields in (N03, nowhere)]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def topojson():
    arcs = [[[0, 0], [0, 1], [1, 0]], [[0, 0], [1, 0], [0, 1]]]
    layer = {"type": "GeometryCollection", "geometries": [{"type": "Polygon", "arcs": [[0, -2]], "properties": N03}]}
    transform = {"scale": [0.1, 0.1], "translate": [130, 33]}
    return json.dumps({"type": "Topology", "arcs": arcs, "transform": transform, "objects": {"a": layer}}).encode()


def zipped_shapefile():
    parts = {"shp": io.BytesIO(), "shx": io.BytesIO(), "dbf": io.BytesIO()}
    with shapefile.Writer(**parts, encoding="cp932") as writer:
        for name in N03:
            writer.field(name, "C", 20)
        writer.poly([SQUARE])
        writer.record(*N03.values())
    return archive({f"N03/N03.{suffix}": part.getvalue() for suffix, part in parts.items()})


@pytest.mark.parametrize("write", [geojson, topojson, zipped_shapefile])
def test_each_form_of_boundary_gives_the_same_shape(write):
    shapes = json.loads(json.dumps(read_boundaries(write(), Directory())))

    assert shapes == {"40131": {"type": "MultiPolygon", "coordinates": [[SQUARE]]}}


def test_boundaries_are_stored_and_undone_by_administrators_only(send, administrator, epidemiologist):
    assert "Only an administrator" in obstacles(send(geojson(), actor=epidemiologist))
    assert "damaged" in obstacles(send(geojson()[:-9]))

    batch = send(geojson(), store=True)
    assert Area.objects.get(code="40131").geometry
    assert send(geojson()).unchanged == 1
    undo_import(actor=administrator, batch=batch)
    assert Area.objects.get(code="40131").geometry is None


def test_a_report_may_come_with_the_jurisdictions_that_it_needs(send, administrator):
    report = "佐賀県 2024年5週 保健所別\n,水痘\n佐賀中部,3\n"
    jurisdictions = (
        "保健所コード,保健所名,市町村名,開始日\n4101,佐賀中部保健所,佐賀市,\n4065,田川保健所,直方市,R6.4.1\n"
    )
    before = set(Membership.objects.values_list("member", "container", "valid_from", "valid_to"))
    assert send(report, jurisdictions).status == "ready"
    assert not Area.objects.filter(code="4101").exists()

    batch = send(report, jurisdictions, store=True)

    assert stored() == {"reports,4101,2024-W05,,,水痘,3"}
    assert [Hierarchy().centres_of("40204", date(year, 4, 1))[0].code for year in (2023, 2024)] == ["4077", "4065"]
    undo_import(actor=administrator, batch=batch)
    assert set(Membership.objects.values_list("member", "container", "valid_from", "valid_to")) == before
    assert not Area.objects.filter(code="4101").exists()


def test_mergers_and_new_codes(send, administrator):
    mergers = """
        旧コード,旧名称,新コード,新名称,変更日
        404268,穂波町,402052,飯塚市,平成18年3月26日
        40601,香春町,40299,架空市,2026/4/1
        """
    batch = send(mergers, store=True)

    old, new = Area.objects.get(code="40426"), Area.objects.get(code="40299")
    assert (old.successor_id, old.valid_to, new.valid_from) == ("40205", date(2006, 3, 25), date(2026, 4, 1))
    assert send(mergers).unchanged == 2
    undo_import(actor=administrator, batch=batch)
    assert Area.objects.get(code="40601").successor is None
    assert not Area.objects.filter(code__in=["40426", "40299"]).exists()


def test_sites_and_their_counts(send):
    sites = "学校コード,学校名,市町村,緯度,経度\nS-1,架空小学校,田川市,33.63,130.80\nS-2,架空中学校,,33.63,130.80\n"
    assert "row 3, column D" in obstacles(send(sites.replace(",,33.63", ",,3")))

    send(sites, "学校名,日付,欠席者数\n架空小学校,2026/3/10,4\n", store=True)

    assert Area.objects.get(code="S-2").parent_id == "40206"
    assert stored() == {"absences,S-1,2026-03-10,,,,4"}


def test_a_list_of_causes(send):
    batch = send("code,name,icd10\n1200,結核,A15-A19\nX1,架空の死因,\n", store=True)

    assert (batch.new, batch.unchanged) == (1, 1)
    assert Category.objects.get(code="01200").parent == "01000"


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("02100,架空の死因,", "belongs to the bundled list"),
        ("02100,悪性新生物<腫瘍>,01000", "belongs to the bundled list"),
        ("X1,架空の死因,X2\nX2,別の死因,X1", "cannot lie under itself"),
        ("X1,架空の死因,X9", "No cause has the parent's code"),
        ("X1,架空の死因,\nX1,別の死因,", "given twice"),
    ],
)
def test_a_list_of_causes_cannot_damage_the_tree(send, rows, words):
    assert words in obstacles(send(f"code,name,parent\n{rows}\n"))


@pytest.mark.parametrize(("cell", "day"), [("2024/4/10 0:00", 10), ("2024/4/1 00:00", 1), ("R6.4.2 20:00", 2)])
def test_a_time_of_day_does_not_change_a_date_in_a_list(cell, day):
    assert read_day(cell) == date(2024, 4, day)


def test_case_records_lose_every_other_column(send, administrator):
    cases = """
        架空花子さんの児ほか
        管理番号,母の氏名,生年月日,市町村,生死産,ICD-10コード,備考
        A1,架空花子,R6.4.1,田川市,生産,Q90.9,架空花子より連絡
        """
    assert "row 3, column C" in obstacles(send(cases.replace("R6.4.1", "?")))

    batch = send(cases, store=True)

    case = AnomalyCase.objects.get()
    assert (case.born_on, case.area_id) == (date(2024, 4, 1), "40206")
    assert "花子" not in batch.files.get().content().decode()
    undo_import(actor=administrator, batch=batch)
    assert not AnomalyCase.objects.exists()


@pytest.mark.parametrize(("language", "write"), [("ja", blank_xlsx), ("en", csv_bytes)])
def test_a_template_with_one_row_filled_in_stores_just_that(send, language, write):
    for name in ["population", "births", "deaths", "vital", "reports", "anomalies", "absences", "care", "office"]:
        with translation.override(language):
            rows = BLANKS[name].table()
        first = max(column for column, cell in enumerate(rows[2]) if cell) + 1
        if name in {"deaths", "anomalies", "office"}:
            rows[2][first], first = "受診者数" * (name == "office"), first + 1
        rows[2][first:] = ["0"] + ["1"] * (len(rows[2]) - first - 1)

        batch = send(write(rows), wait=True)

        assert (name, batch.status, batch.new) == (name, "ready", len(rows[2]) - first), obstacles(batch)
        assert not [warning for warning in batch.previews[0].warnings if "left out" in str(warning)]


@pytest.mark.parametrize("name", ["cases", "sites", "jurisdictions", "medical_districts", "mergers", "causes"])
@pytest.mark.parametrize("language", ["ja", "en"])
def test_the_templates_of_lists_are_recognised(name, language):
    with translation.override(language):
        listing = find_listing(read_sheets(csv_bytes(BLANKS[name].table())))

    assert (listing.kind, len(listing.columns)) == (name, len(LISTS[name]))


@pytest.mark.parametrize("language", ["ja", "en"])
@pytest.mark.parametrize(("name", "kind"), [("death_list", "deaths"), ("notified_list", "reports")])
def test_every_column_of_a_case_list_s_template_has_a_role(name, kind, language):
    with translation.override(language):
        (headings,) = BLANKS[name].table()

    assert len(roles_by_heading(headings, kind)) == len(headings)
