"""Results say where they hold provisional figures and adjusted totals, on the page and in what is saved from it."""

from apps.accounts.actors import SYSTEM
from apps.areas.hierarchy import load_hierarchy
from apps.common.records import Record
from apps.jobs.runner import run_waiting_jobs
from apps.monitoring.weekly.models import WeeklyMonitor
from apps.registry.actions import write_records
from apps.registry.queries import reporting_parts

PROVISIONAL = "速報値を含みます：%s。"
ADJUSTED = "内訳の訂正に合わせて調整した総数を含みます：%s。"


def assert_marked(page, *sentences):
    document = page.context["document"]
    for sentence in sentences:
        assert sentence in page.text
        assert all(sentence in chart.figure()["notes"] for chart in document.charts())
        assert all(sentence in [*table.notes, *table.download_notes] for table in document.tables())
    assert document.charts()


def test_a_trend_names_its_years_and_a_map_its_areas(fukuoka, store, epidemiologist, client_of):
    store(*(f"population,{area},{year},,,,9000" for area in ("40", "40203", "40205") for year in (2020, 2021)))
    store("deaths,40,2020,,,,200", "deaths,40203,2020,,,,90", "deaths,40205,2021,,,,80")
    store("deaths,40203,2020,,,,95")
    records = [Record("deaths", area, "2021", value=99) for area in ("40", "40203")]
    write_records(actor=SYSTEM, records=records, provisional=True)
    client, asked = client_of(epidemiologist), {"indicator": "death-rate", "last_year": 2021, "reference": "40"}
    trend = client.get("/indicators/trend/", asked | {"area": "40", "first_year": 2020})
    assert_marked(trend, PROVISIONAL % "2021年", ADJUSTED % "2020年")
    by_town = client.get("/indicators/map/", asked | {"first_year": 2021, "level": "municipality"})
    assert_marked(by_town, PROVISIONAL % "久留米市、福岡県")


def test_the_weekly_pages_name_their_weeks_and_diseases(fukuoka, store, epidemiologist, client_of):
    centre = reporting_parts("40", load_hierarchy())[0]
    store("reports,40,2024-W04,,,水痘,30", f"reports,{centre},2024-W04,,,水痘,10")
    store(f"reports,{centre},2024-W04,,,水痘,12")
    write_records(
        actor=SYSTEM, records=[Record("reports", "40", "2024-W05", category="水痘", value=9)], provisional=True
    )
    client = client_of(epidemiologist)
    client.post("/weekly/watch-all/", {"area": "40"})
    run_waiting_jobs()
    page = client.get(WeeklyMonitor.objects.get().get_absolute_url(), {"area": "40"})
    assert_marked(page, PROVISIONAL % "2024年第5週", ADJUSTED % "2024年第4週")
    assert_marked(client.get("/weekly/"), PROVISIONAL % "水痘")
