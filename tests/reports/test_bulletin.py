import io
from datetime import date
from unittest.mock import ANY

import docx
import pytest
from python_calamine import CalamineWorkbook

from apps.accounts.actors import SYSTEM
from apps.areas.hierarchy import load_hierarchy
from apps.common.disclosure import PUBLIC, using
from apps.common.periods import parse_period
from apps.common.records import Record
from apps.monitoring.weekly.figures import year_so_far
from apps.registry.actions import write_records
from apps.registry.queries import reporting_parts
from apps.reports.parts import Subject
from apps.reports.weekly.year import diseases_of_year
from tests.reports.conftest import blocks_in, table_in, text_of

WEEK = "/api/v1/reports/weekly/?area=40&week=2024-W05"
FLU = "of-インフルエンザ"


def test_it_needs_no_monitor_and_says_what_the_week_held(influenza, api_of, administrator):
    report = api_of(administrator).get(WEEK).json()
    (row,) = table_in(report, "recent")["rows"]
    assert (row["count"], row["sentinels"], row["rate"]) == (288, 11, 288 / 11)
    assert row["week-2024-01-22"] == 143 / 11
    text = text_of(report)
    assert "26.18 per sentinel (288 cases), after 13.00" in text
    assert "Newly at warning level: Tagawa" in text
    assert "Cases were notified of:" in text
    assert [(row["week"], row["year"]) for row in table_in(report, "notifiable")["rows"]] == [(9, 21), (1, 1)]
    assert [part["part"] for part in report["left_out"]] == ["ages"]
    assert "not divided by age" in text


def test_a_centres_bulletin_sets_it_beside_the_prefecture(influenza, store, api_of, administrator):
    store("reports,4065,2024-W05,,0-4,インフルエンザ,180", "reports,4065,2024-W05,,5+,インフルエンザ,60")
    store("reports,4065,2024-W05,,,インフルエンザ,240")
    report = api_of(administrator).get(WEEK.replace("=40&", "=4065&")).json()
    assert [row[FLU] for row in table_in(report, "rates")["rows"]] == [40, 288 / 11]
    assert [row[FLU] for row in table_in(report, "rates-0-4-5+")["rows"]] == [30, 10]
    assert "reached warning level, which starts at 30" in text_of(report)


def test_the_mean_of_earlier_years_leaves_the_pandemic_out(fukuoka, store, api_of, administrator):
    for year, cases in {2019: 100, 2020: 200, 2021: 0, 2022: 1, 2023: 50, 2024: 70}.items():
        store(f"reports,40,{year}-W05,,,水痘,{cases}", f"sentinels,40,{year}-W05,,,水痘,100")
    table = table_in(api_of(administrator).get(WEEK).json(), "recent")
    assert table["rows"][0]["mean"] == 1.5
    assert "2019, 2020:" in table["notes"][-1]


def test_a_week_and_a_year_of_long_ago_have_their_reports(fukuoka, store, api_of, administrator, english):
    for year, cases in {2007: 100, 2008: 200, 2009: 70, 2024: 900}.items():
        store(f"reports,40,{year}-W45,,,水痘,{cases}", f"sentinels,40,{year}-W45,,,水痘,100")
    store("reports,40,2024-W45,,,COVID-19,5")
    report = api_of(administrator).get(WEEK.replace("2024-W05", "2009-W45")).json()
    (row,) = table_in(report, "recent")["rows"]
    assert (row["count"], row["mean"]) == (70, 1.5)
    (table,) = diseases_of_year(Subject("40", parse_period("2009")))
    assert [(row["count"].value, row["peak_week"]) for row in table.rows] == [(70, 45)]


def test_a_late_centre_does_not_hide_a_notified_case(fukuoka, store, api_of, administrator, viewer):
    first, late, *others = reporting_parts("40", load_hierarchy())
    for week, centres in (("2024-W03", others), ("2024-W04", [late, *others]), ("2024-W05", others)):
        store(f"reports,{first},{week},,,麻しん,1", *(f"reports,{centre},{week},,,麻しん,0" for centre in centres))
    for reader, figures in ((administrator, (1, 3)), (viewer, ("X", ANY))):
        report = api_of(reader).get(WEEK).json()
        table = table_in(report, "notifiable")
        assert [(row["week"], row["year"]) for row in table["rows"]] == [figures]
        assert any("not every health centre reported" in note for note in table["notes"])
        assert "Cases were notified of:" in text_of(report)


def test_the_page_word_and_excel_agree(influenza, client_of, api_of, administrator):
    texts = table_in(api_of(administrator).get(WEEK).json(), "rates")["texts"]
    shown = [row[FLU] for row in texts]
    assert "■40.00" in shown
    page = client_of(administrator).get("/reports/weekly/?area=40&week=2024-W05").text
    assert all(text in page for text in shown)
    word = docx.Document(io.BytesIO(api_of(administrator).get(WEEK + "&format=docx").content))
    assert [row.cells[1].text for row in word.tables[1].rows[1:]] == shown
    book = CalamineWorkbook.from_filelike(io.BytesIO(api_of(administrator).get(WEEK + "&format=xlsx").content))
    (name,) = [name for name in book.sheet_names if name.startswith("3 ")]
    assert pytest.approx(288 / 11) in [row[1] for row in book.get_sheet_by_name(name).to_python()]


def test_a_viewer_gets_no_small_count(influenza, api_of, viewer):
    report = api_of(viewer).get(WEEK).json()
    counts = [row[FLU] for row in table_in(report, "counts")["rows"]]
    assert "X" in counts and all(count == "X" or count % 5 == 0 for count in counts)
    assert table_in(report, "notifiable")["rows"][-1]["week"] == "X"
    assert "rounded" in text_of(report)


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("area=40&week=2024", "no period of this report"),
        ("area=40&week=2024-W54", "no period of this report"),
        ("area=40&week=2199-W01", "not begun"),
        ("area=99&week=2024-W05", "no area"),
        ("area=40207&week=2024-W05&format=docx", "this kind of area"),
    ],
)
def test_bad_input_is_refused_with_its_cause(fukuoka, api_of, administrator, query, cause):
    answer = api_of(administrator).get(f"/api/v1/reports/weekly/?{query}")
    assert answer.status_code == 400 and cause in answer.json()["error"]["message"]


def test_an_empty_installation_says_what_is_missing(fukuoka, client_of, administrator):
    for address in ("/reports/weekly/", "/reports/yearly/"):
        page = client_of(administrator).get(address)
        assert not page.context["report"].has_data and page.context["report"].left_out


def test_a_late_centre_neither_ends_nor_starts_a_warning(fukuoka, store, api_of, administrator):
    lines = []
    for centre in reporting_parts("40", load_hierarchy()):
        for week in ("2024-W04", "2024-W05", "2024-W06"):
            if (centre, week) != ("4065", "2024-W05"):
                lines += [
                    f"reports,{centre},{week},,,インフルエンザ,250",
                    f"sentinels,{centre},{week},,,インフルエンザ,5",
                ]
    store(*lines)
    api = api_of(administrator)
    late, after = (api.get(WEEK.replace("W05", week)).json() for week in ("W05", "W06"))
    assert table_in(late, "recent")["texts"][0]["rate"] == "■*50.00"
    assert "It is at warning level." in text_of(late) and "It is at warning level." in text_of(after)
    assert "Newly" not in text_of(after)
    (year,) = table_in(api.get("/api/v1/reports/yearly/?area=40&year=2024").json(), "sentinel-year")["rows"]
    assert year["warning"] == 3


def test_a_centre_leaves_warning_level_in_the_week_that_it_reports_again(fukuoka, store, api_of, administrator):
    lines = []
    for centre in reporting_parts("40", load_hierarchy()):
        weeks = {"W04": 250, "W06": 5} if centre == "4065" else {"W04": 5, "W05": 5, "W06": 5}
        for week, cases in weeks.items():
            lines += [f"reports,{centre},2024-{week},,,インフルエンザ,{cases}", f"sentinels,{centre},2024-{week},,,,5"]
    store(*lines)
    api = api_of(administrator)
    assert "No longer at warning" not in text_of(api.get(WEEK).json())
    after = WEEK.replace("W05", "W06")
    assert "No longer at warning level: Tagawa" in text_of(api.get(after).json())
    assert "It has left warning level." in text_of(api.get(after.replace("=40&", "=4065&")).json())


def test_without_the_number_of_sentinels_nothing_is_called_quiet(fukuoka, store, api_of, administrator):
    store(*(f"reports,{centre},2024-W05,,,インフルエンザ,2500" for centre in ("4065", "4015")))
    report = api_of(administrator).get(WEEK).json()
    assert "no rate or level for: Influenza" in text_of(report) and "No sentinel disease is" not in text_of(report)
    (level_map,) = [block for block in blocks_in(report) if block["type"] == "chart"]
    assert "Under these levels" not in [trace.get("name") for trace in level_map["data"]]


def test_a_prefectures_total_of_only_some_centres_says_so(influenza, api_of, administrator):
    api = api_of(administrator)
    assert "Reports are still missing from" in text_of(api.get(WEEK).json())
    year = table_in(api.get("/api/v1/reports/yearly/?area=40&year=2024").json(), "sentinel-year")
    assert "totals are incomplete: Influenza" in year["notes"][-1]


def test_a_running_total_of_rounded_weeks_carries_its_margin(fukuoka, store, api_of, viewer, administrator):
    store(*(f"reports,40,2024-W{week:02},,,梅毒,7" for week in range(1, 52)))
    rounded, exact = (
        table_in(api_of(reader).get(WEEK.replace("W05", "W49")).json(), "notifiable")
        for reader in (viewer, administrator)
    )
    assert rounded["texts"][0]["year"] == f"about {rounded['rows'][0]['year']} (±28)"
    assert "nine times in ten" in str(rounded["notes"])
    assert exact["texts"][0]["year"] == "343" and "±" not in str(exact["notes"])


def test_a_year_that_is_over_is_rounded_once_and_alike_in_both_reports(fukuoka, store, api_of, viewer):
    for disease in ("梅毒", "水痘"):
        store(*(f"reports,40,2024-W{week:02},,,{disease},{1 + week % 2}" for week in range(1, 53)))
    year = api_of(viewer).get("/api/v1/reports/yearly/?area=40&year=2024").json()
    last_week = api_of(viewer).get(WEEK.replace("W05", "W52")).json()
    (total,) = {table_in(report, "notifiable")["texts"][0]["year"] for report in (year, last_week)}
    assert {total, table_in(year, "sentinel-year")["texts"][0]["count"]} <= {"75", "80"}  # for 78


def test_published_weeks_do_not_narrow_down_the_rest_of_a_year(fukuoka, store):
    published = [Record("reports", "40", "2024-W01", "", "", "梅毒", 103)]
    write_records(actor=SYSTEM, records=published, published=True)
    store("reports,40,2024-W02,,,梅毒,1", "reports,40,2024-W03,,,梅毒,1")
    with using(PUBLIC):
        (cases,) = year_so_far(["梅毒"], "40", date(2024, 12, 23)).values()
    assert cases.year.value - 103 in (0, 5)
