import pytest
from django.core import mail

from apps.accounts.models import AuditEntry
from apps.alerts.models import Alert
from apps.jobs.models import Job
from apps.jobs.runner import run_waiting_jobs
from apps.monitoring.weekly.models import Threshold, WeeklyMonitor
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
    assert "EARS C2 is used, because the 13 weeks of history" in page
    assert "Of 3 areas: Warning level 1, No signal 1, Not reported 1." in page


def test_without_a_signal_or_a_total_a_monitor_opens_on_its_highest_part(fukuoka, editor, store, last_week):
    store(*weekly_lines("40", [30], last_week.shift(-1)), *weekly_lines("4075", [10], last_week.shift(-1)))
    store(*weekly_lines("4059", [10, 12], last_week), *weekly_lines("4065", [10, 9], last_week, sentinels=2))
    url = WeeklyMonitor.objects.create(disease=FLU, area_id="40").get_absolute_url()
    response = editor.get(url)
    assert response.context["form"]["area"].value() == "4065"
    assert "4.50 per sentinel" in response.text
    assert f'<option value="{last_week}" selected>' in response.text
    late, total = response.context["sentences"][-2:]
    assert late.startswith("Not reported: Keichiku") and "has no total" in total
    assert editor.get(url, {"week": last_week.shift(-1).text}).context["form"]["area"].value() == "40"


def test_the_curve_sets_each_week_beside_the_same_week_of_past_years(monitor, editor, store, last_week):
    year, number, _ = last_week.start.isocalendar()
    number = min(number, 52)
    store(f"reports,4065,{year - 1}-W{number:02},,,{FLU},77", f"sentinels,4065,{year - 1}-W{number:02},,,{FLU},7")
    rows = editor.get(monitor.get_absolute_url()).context["curve"].table.rows
    assert {row["week"].value: row["past1"] for row in rows if row["past1"]} == {f"{year}-W{number:02}": 11}


def test_without_sentinels_the_page_shows_counts_and_says_that_there_is_no_level(fukuoka, editor, store, last_week):
    store(*weekly_lines("40", [900], last_week, sentinels=None))
    response = editor.get(WeeklyMonitor.objects.create(disease=FLU, area_id="40").get_absolute_url())
    assert "cannot be judged without the number of sentinels" in response.text
    assert response.context["curve"].data[0]["y"] == [900]


@pytest.mark.parametrize(
    ("query", "status"), [("week=2024-W99", 200), ("area=01", 200), ("run=x", 404), ("run=99", 404)]
)
def test_a_bad_address_shows_no_result(monitor, editor, query, status):
    response = editor.get(f"{monitor.get_absolute_url()}?{query}")
    assert (response.status_code, "data-chart" in response.text) == (status, False)


def test_a_replay_tries_settings_and_changes_nothing(monitor, editor):
    before = (list(WeeklyMonitor.objects.values()), list(Alert.objects.values()), Job.objects.count())
    response = editor.get(f"/weekly/{monitor.pk}/replay/", {"method": "none"})
    assert "2 signal(s), joined in 1 alert(s)" in response.text
    assert before == (list(WeeklyMonitor.objects.values()), list(Alert.objects.values()), Job.objects.count())
    assert mail.outbox == []
    assert editor.get(response.context["adopt_url"]).context["form"]["method"].value() == "none"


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
