from datetime import datetime, time, timedelta

import pytest
from django.core import mail
from django.utils import timezone

from apps.accounts.actors import SYSTEM
from apps.accounts.models import AuditEntry
from apps.alerts.models import Alert
from apps.areas.hierarchy import load_hierarchy
from apps.common.records import Record, Timing
from apps.jobs.models import Job
from apps.jobs.runner import run_waiting_jobs
from apps.monitoring.weekly.models import PrefectureRule, Threshold, WatchSettings, WeeklyMonitor
from apps.registry.actions import write_records
from apps.registry.models import Revision
from apps.registry.queries import reporting_parts
from tests.monitoring.weekly.builders import FLU, weekly_lines

SETTINGS = {
    "enabled": "True",
    "levels": "True",
    "method": "ears",
    "breaks": "２０２４ｗ５、2025年15週",
    "years": 5,
    "farrington_alpha": 0.01,
    "ears_variant": "C1",
    "ears_alpha": 0.001,
    "min_sd": 1,
}


@pytest.fixture
def editor(make_user, client_of):
    return client_of(make_user("epidemiologist", scope=["40"], language="en"))


def test_an_empty_overview_leads_to_the_import_and_then_to_watching(fukuoka, editor, store, last_week):
    assert "No weekly reports have been imported" in editor.get("/weekly/").text
    store(*weekly_lines("40", [900], last_week), *weekly_lines("40", [1], last_week, disease="<b>病"))
    assert "2 diseases have weekly reports but no monitor" in editor.get("/weekly/").text
    editor.post("/weekly/watch-all/", {"area": "40"})
    run_waiting_jobs()
    page = editor.get("/weekly/").text
    assert "Warning level: Influenza." in page
    assert "<b>病" not in page + editor.get(WeeklyMonitor.objects.get(disease="<b>病").get_absolute_url()).text


def test_a_monitor_opens_on_its_gravest_signal_and_says_why_it_uses_its_method(monitor, editor):
    page = editor.get(monitor.get_absolute_url()).text
    assert "reported 170 case(s)" in page and "34.00 per sentinel. It is at warning level" in page
    assert "The last 2 week(s) are compared with the area&#x27;s usual share" in page
    assert "Of 3 areas: Warning level 1, No signal 1, Not reported 1." in page


def test_without_a_signal_or_a_total_a_monitor_opens_on_its_highest_part(fukuoka, editor, store, last_week):
    store(*weekly_lines("40", [30], last_week.shift(-1)), *weekly_lines("4075", [10], last_week.shift(-1)))
    store(*weekly_lines("4059", [10, 12], last_week), *weekly_lines("4065", [10, 9], last_week, sentinels=2))
    url = WeeklyMonitor.objects.create(disease=FLU, area_id="40").get_absolute_url()
    response = editor.get(url)
    assert response.context["form"]["area"].value() == "4065"
    assert "4.50 per sentinel" in response.text
    assert f'<option value="{last_week}" selected>' in response.text
    assert "Not reported: Keichiku" in response.text
    assert editor.get(url, {"week": last_week.shift(-1).text}).context["form"]["area"].value() == "40"


def test_the_curve_sets_each_week_beside_the_same_week_of_past_years(monitor, editor, store, last_week):
    year, number, _ = last_week.start.isocalendar()
    number = min(number, 52)
    store(f"reports,4065,{year - 1}-W{number:02},,,{FLU},77", f"sentinels,4065,{year - 1}-W{number:02},,,{FLU},7")
    rows = editor.get(monitor.get_absolute_url()).context["document"]["curve"].rows
    assert {row["week"].value: row["past1"] for row in rows if row["past1"]} == {f"{year}-W{number:02}": 11}


def test_without_sentinels_the_page_shows_counts_and_says_that_there_is_no_level(fukuoka, editor, store, last_week):
    store(*weekly_lines("40", [900], last_week, sentinels=None))
    response = editor.get(WeeklyMonitor.objects.create(disease=FLU, area_id="40").get_absolute_url())
    assert "cannot be judged without the number of sentinels" in response.text
    assert response.context["document"].charts()[0].data[0]["y"] == [900]


@pytest.mark.parametrize(
    ("query", "status"), [("week=2024-W99", 200), ("area=01", 200), ("run=x", 404), ("run=99", 404)]
)
def test_a_bad_address_shows_no_result(monitor, editor, query, status):
    response = editor.get(f"{monitor.get_absolute_url()}?{query}")
    assert (response.status_code, "data-chart" in response.text) == (status, False)


def test_a_viewer_is_warned_above_a_replay_of_rounded_counts(monitor, viewer, client_of):
    url, warning = f"{monitor.get_absolute_url()}replay/", "丸めた報告数で試算する"
    assert warning not in client_of(viewer).get(url).text
    assert warning in client_of(viewer).get(url, {"increase": 2}).text.partition('class="finding')[0]


def test_a_replay_tries_settings_and_changes_nothing(monitor, editor):
    before = (list(WeeklyMonitor.objects.values()), list(Alert.objects.values()), Job.objects.count())
    response = editor.get(f"/weekly/{monitor.pk}/replay/", {"method": "none"})
    assert "1 signal(s), joined in 1 alert(s)" in response.text
    assert before == (list(WeeklyMonitor.objects.values()), list(Alert.objects.values()), Job.objects.count())
    assert mail.outbox == []
    editor.post(f"/weekly/{monitor.pk}/replay/?method=none", {"adopt": ""})
    assert WeeklyMonitor.objects.get().method == "none"


def test_settings_are_read_as_people_type_them_and_audited(monitor, editor):
    editor.post(f"/weekly/{monitor.pk}/settings/", SETTINGS)
    assert WeeklyMonitor.objects.get().breaks == ["2024-W05", "2025-W15"]
    editor.post(f"/weekly/{monitor.pk}/settings/", SETTINGS | {"breaks": ""})
    assert WeeklyMonitor.objects.get().breaks == []
    assert AuditEntry.objects.filter(action="weekly_monitor.save").exclude(user=None).count() == 2


@pytest.mark.parametrize(
    ("change", "message"),
    [({}, "already has a monitor"), ({"breaks": "2025-W53"}, "is not a week"), ({"years": 0}, "greater than or equal")],
)
def test_a_refused_monitor_names_the_cause(monitor, editor, change, message):
    assert message in editor.post("/weekly/new/", SETTINGS | {"disease": FLU, "area": "40"} | change).text
    assert WeeklyMonitor.objects.count() == 1


def test_thresholds_are_checked_added_and_deleted(fukuoka, editor):
    row = {"disease": "COVID-19", "first_week": "2026-W53", "start": 10, "end": 12}
    assert "cannot be above" in editor.post("/weekly/thresholds/new/", row).text
    assert "2026 week 53" in editor.post("/weekly/thresholds/new/", row | {"end": 5}, follow=True).text
    editor.post(f"/weekly/thresholds/{Threshold.objects.get(disease='COVID-19').pk}/delete/")
    assert not Threshold.objects.filter(disease="COVID-19").exists()


def test_a_deleted_monitor_leaves_its_alerts(monitor, editor):
    assert "?run=" in editor.post(f"/weekly/{monitor.pk}/run/", follow=True).text
    editor.post(f"/weekly/{monitor.pk}/delete/")
    run_waiting_jobs()
    assert (WeeklyMonitor.objects.count(), Alert.objects.count()) == (0, 1)
    assert "This monitor was deleted" in editor.get(monitor.get_absolute_url()).text


def test_the_overview_shows_any_past_week_and_its_grid_downloads_with_its_numbers(monitor, editor, last_week):
    query = {"week": last_week.shift(-1).text}
    assert "Above the limit: Influenza (Tagawa" in editor.get("/weekly/", query).text
    lines = editor.get("/weekly/", query | {"download": "csv", "table": "grid"}).text.splitlines()
    assert {"Influenza,Reported cases,3,60,11", "Influenza,Per sentinel,0.6,12.0,2.2"} <= set(lines)


def test_a_centre_without_that_type_of_sentinel_is_not_called_late(fukuoka, editor, store, last_week):
    eyes = "流行性角結膜炎"
    store(*weekly_lines("4065", [2, 3], last_week, 1, eyes), *weekly_lines("4059", [0, 0], last_week, 0, eyes))
    editor.post("/weekly/watch-all/", {"area": "40"})
    run_waiting_jobs()
    page = editor.get(WeeklyMonitor.objects.get().get_absolute_url(), {"area": "4059"}).text
    assert "has no sentinel for this disease" in page and "Not reported:" not in page
    results = editor.get("/weekly/").context["document"]["grid"].rows[-1]
    assert list(results.values())[2:] == ["No signal", "No sentinel", "No signal"]  # the prefecture has its total


def test_a_notifiable_disease_shows_its_year_and_its_cases_by_age_and_sex(fukuoka, editor, store):
    cells = [
        ("", "0-4", 1),
        ("", "5+", 2),
        ("male", "0-4", 1),
        ("male", "5+", 0),
        ("female", "0-4", 0),
        ("female", "5+", 2),
    ]
    store(*(f"reports,4065,2024-W0{week},{sex},{age},麻しん,{count}" for week in (2, 4) for sex, age, count in cells))
    response = editor.get(WeeklyMonitor.objects.create(disease="麻しん", area_id="40").get_absolute_url())
    assert "One case of this disease is an alert." in response.text and "within the" not in response.text
    assert "The year so far: 6 case(s) in the 2 reported of its 4 week(s)." in response.text
    year = response.context["document"]["ages-of-year"].rows
    assert [[cell.value for cell in list(row.values())[1:]] for row in year] == [[2, 2, 0], [4, 0, 4]]
    assert "are left out here" not in response.text
    store("reports,4065,2024-W03,,,麻しん,5")
    response = editor.get(WeeklyMonitor.objects.get(disease="麻しん").get_absolute_url())
    assert "The year so far: 11 case(s)" in response.text and "are left out here" in response.text


def test_the_settings_for_all_diseases_are_read_as_people_type_them(monitor, editor):
    typed = {
        "alerts_per_week": "3",
        "left_out": "2020w10〜2023W18\r\n\r\n2009年30週-2010年10週",
        "any_case_diseases": "Ｅ型肝炎、風しん",
    }
    assert "is not a week" in editor.post("/weekly/settings/", typed | {"left_out": "2020 2023"}).text
    editor.post("/weekly/settings/", typed)
    saved = WatchSettings.objects.get()
    assert saved.left_out == [["2009-W30", "2010-W10"], ["2020-W10", "2023-W18"]]
    assert (saved.alerts_per_week, saved.any_case_diseases) == (3, ["E型肝炎", "風しん"])


def test_the_population_rule_warns_and_says_so_when_it_lacks_the_populations(monitor, editor, store, last_week):
    editor.post("/weekly/rules/new/", {"disease": FLU, "first_week": "2020w1", "warning_share": 30})
    assert "needs the population of every part" in editor.get(monitor.get_absolute_url()).text
    centres = reporting_parts("40", load_hierarchy())
    store(
        *(
            f"population,{code},{last_week.start.year - 1},,,,{len(centres) - 1 if code == '4065' else 1}"
            for code in centres
        )
    )
    run_waiting_jobs()
    assert "hold 50.0% of the population" in editor.get(monitor.get_absolute_url()).text
    editor.post(f"/weekly/rules/{PrefectureRule.objects.get(warning_share=30).pk}/delete/")
    assert "% of the population" not in editor.get(monitor.get_absolute_url()).text


def test_all_diseases_are_replayed_together_with_other_budgets(monitor, editor, api_of, epidemiologist):
    assert "No replay has been run" in editor.get("/weekly/replay/").text
    editor.post("/weekly/replay/")
    run_waiting_jobs()
    document = editor.get("/weekly/replay/").context["document"]
    assert [row["kind"] for row in document["replayed-alerts"].rows] == ["Local excess"]
    assert len(document["budgets"].rows) == 5
    [alert] = api_of(epidemiologist).get("/api/v1/weekly-watch/replay/").json()["alerts"]
    assert (alert["kind"], alert["areas"]) == ("local", ["4065"])


@pytest.mark.parametrize(
    ("weekday", "incomplete_weeks", "estimate"),
    [
        (0, 3, 40),
        (4, 2, 40),
        # By Friday the third week's late half is due. Without it, that week says that fewer come late now.
        (4, 3, 32.81),
    ],
)
def test_listed_cases_give_a_curve_by_onset_and_an_estimate_of_late_reports(
    fukuoka, editor, last_week, weekday, incomplete_weeks, estimate
):
    """Each week has 40 cases, who fell ill a week earlier. Half are reported at once, and half three weeks late."""
    records, timings = [], []
    for back in range(30):
        week, delays = last_week.shift(-back).text, (0, 3) if back >= incomplete_weeks else (0,)
        records.append(Record("reports", "4065", week, category="百日咳", value=20 * len(delays)))
        timings.append(Timing("reports", "4065", week, "百日咳", "onset", -1, 20 * len(delays)))
        timings += [Timing("reports", "4065", week, "百日咳", "report", delay, 20) for delay in delays]
    write_records(actor=SYSTEM, records=records, timings=timings)
    stored_on = last_week.shift(1).start + timedelta(weekday)
    Revision.objects.update(at=datetime.combine(stored_on, time(12), timezone.get_current_timezone()))
    response = editor.get(WeeklyMonitor.objects.create(disease="百日咳", area_id="40").get_absolute_url())
    document = response.context["document"]
    latest = document["onsets"].rows[0]
    assert (latest["week"].value, latest["count"]) == (last_week.shift(-1).text, 20)
    [estimates] = [trace for trace in document.charts()[0].data if "error_y" in trace]
    assert estimates["y"][-1] == pytest.approx(estimate, abs=0.01)
    assert "low counts there are not a fall" in response.text
