from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from django.utils import timezone

from apps.accounts.actors import SYSTEM
from apps.alerts.actions.review import close_alert
from apps.alerts.coverage import coverage
from apps.alerts.models import Alert, Check, StoredSignal
from apps.alerts.summary import summary_since
from apps.alerts.unwatched import find_unwatched
from apps.common.periods import Unit, current, parse_period
from apps.jobs.runner import run_waiting_jobs
from apps.monitoring.weekly import demo, limits
from apps.monitoring.weekly.actions import save_monitor, save_threshold, save_watch_settings
from apps.monitoring.weekly.jobs import mondays_and_wednesdays
from apps.monitoring.weekly.kind import WeeklyKind
from apps.monitoring.weekly.models import LocalLimits, Threshold, WatchSettings, WeeklyMonitor
from apps.monitoring.weekly.reading import read_inputs
from apps.monitoring.weekly.summary import week_summary
from apps.registry.actions import revert_revision
from apps.watching.runs import run_monitors
from tests.monitoring.weekly.builders import FLU, inputs_of, weekly_lines


def run_monitor(monitor):
    [run] = run_monitors(WeeklyKind(), WeeklyMonitor.with_deleted.filter(pk=monitor.pk))
    return run


def latest(area="40"):
    return {one.monitor.disease: one for one in week_summary(SYSTEM, area).diseases}


def standing():
    return sorted(
        StoredSignal.objects.filter(withdrawn_at=None, raises_alert=True).values_list("method", "observed", "severity")
    )


def test_one_centres_outbreak_is_one_alert_and_the_late_centre_is_named(monitor):
    assert Alert.objects.count() == 1
    assert standing() == [("usual-share", 60, 3), ("usual-share", 170, 3), ("warning-outside-wave", 170, 3)]
    assert all(StoredSignal.objects.values_list("provisional", flat=True))
    check = Check.objects.get()
    assert (check.tests, [gap["area"] for gap in check.unchecked]) == (2, ["4075"])
    assert check.expected_alarms == 2 * 2 * 0.001  # two tests, each with twice the first limit


def test_a_revision_is_tested_again_and_the_earlier_run_can_still_be_repeated(
    monitor, store, last_week, epidemiologist, api_of
):
    first_run = monitor.runs.get()
    store(*weekly_lines("4065", [12, 11], last_week))
    run_waiting_jobs()
    assert standing() == []
    query = {"run": first_run.pk, "area": "4065", "first": last_week.text}
    [then] = api_of(epidemiologist).get(f"/api/v1/weekly-monitors/{monitor.pk}/weeks/", query).json()
    assert (then["count"], then["level"]) == (170, "warning")


def test_undoing_a_week_that_is_not_due_yet_withdraws_its_signals(monitor, store, last_week):
    before = standing()
    mistake = store(*weekly_lines("4059", [900], last_week.shift(1)))
    run_waiting_jobs()
    assert ("usual-share", 900, 3) in standing()
    revert_revision(actor=SYSTEM, revision=mistake.revision)
    run_waiting_jobs()
    assert standing() == before


def test_a_second_run_changes_nothing(monitor):
    before = list(Alert.objects.values())
    run_monitor(monitor)
    assert (monitor.runs.count(), list(Alert.objects.values())) == (1, before)


def test_new_thresholds_hold_from_their_week(monitor, last_week):
    save_threshold(actor=SYSTEM, threshold=Threshold(disease=FLU, first_week=last_week.text, start=50, end=20))
    run_waiting_jobs()
    assert {method for method, _count, _severity in standing()} == {"usual-share"}


def test_a_monitor_that_is_off_runs_but_raises_nothing(fukuoka, store, last_week):
    store(*weekly_lines("40", [9000], last_week))
    save_monitor(actor=SYSTEM, monitor=WeeklyMonitor(disease=FLU, area_id="40", enabled=False))
    run_waiting_jobs()
    assert (latest()[FLU].areas["40"].status, Alert.objects.count()) == ("warning", 0)


def test_a_monitor_without_reports_says_that_nothing_was_checked(fukuoka):
    run_monitor(WeeklyMonitor.objects.create(disease=FLU, area_id="40"))
    check = Check.objects.get()
    assert (check.tests, [gap["area"] for gap in check.unchecked]) == (0, ["40"])


def test_zero_unreported_and_withheld_weeks_stay_apart(fukuoka, store):
    store(
        *weekly_lines("4065", [7, 0], parse_period("2020-W52")),
        *weekly_lines("4065", [0], parse_period("2020-W53"), sentinels=0),
        *weekly_lines("4065", ["", 9], parse_period("2021-W03"), sentinels=None),
        "sentinels,4065,2021-W03,,,,6",
    )
    [series] = read_inputs(WeeklyMonitor(disease=FLU, area_id="4065")).series
    assert (series.counts, series.sentinels) == ([7, 0, None, None, None, 9], [5, 5, 0, None, None, 6])


def test_runs_recur_when_the_week_begins_and_when_a_week_falls_due():
    def day(number):
        return datetime(2026, 12, number, 5, tzinfo=ZoneInfo("Asia/Tokyo"))

    assert [mondays_and_wednesdays(day(number)) for number in (20, 21, 23)] == [day(21), day(23), day(28)]


def test_the_demo_has_a_wave_with_an_outbreak_beside_it_a_measles_case_and_a_late_report(fukuoka, monkeypatch):
    for name in ("WEEKS", "WAVE_WEEKS", "MEASLES_WEEKS"):
        monkeypatch.setattr(demo, name, 18)
    demo.load()
    run_waiting_jobs()
    week = latest()
    assert week[FLU].is_in_wave and week[FLU].areas["4059"].alarm
    assert [week["感染性胃腸炎"].areas[area].status for area in ("4065", "4075")] == ["warning", "missing"]
    assert week["麻しん"].areas["4042"].status == "case"
    assert week["麻しん"].areas["4042"].per_sentinel is None  # the sentinels given for all diseases are not its own


def test_a_monitor_of_japan_watches_the_prefectures_and_their_sum(db, store, last_week):
    store(*(line for number in range(1, 48) for line in weekly_lines(f"{number:02}", [number], last_week)))
    run_monitor(WeeklyMonitor.objects.create(disease=FLU, area_id="00"))
    areas = latest("00")[FLU].areas
    assert (len(areas), areas["00"].count, areas["00"].sentinels) == (48, 47 * 24, 47 * 5)


def test_a_run_of_the_first_release_reads_as_it_did_then(fukuoka, epidemiologist, api_of):
    """The figures are those that the first release's API gave for these inputs."""
    stored = inputs_of([10, 12] * 6 + [60, 9], method="ears", ears_variant="C3").to_json()
    stored = {name: stored[name] for name in ("disease", "area", "settings", "thresholds", "first", "due", "series")}
    monitor = WeeklyMonitor.objects.create(disease=FLU, area_id="4065")
    summary = {"4065": {"week": "2020-W14", "count": 9, "sentinels": 10, "status": "excess"}}
    run = monitor.runs.create(version="0.1.0", inputs=stored, summary=summary)
    week = api_of(epidemiologist).get(f"/api/v1/weekly-monitors/{monitor.pk}/weeks/", {"run": run.pk}).json()[-1]
    assert (week["status"], week["upper"], round(week["expected"], 3)) == ("excess", 0, 10.857)
    assert latest("4065")[FLU].areas["4065"].alarm
    assert week_summary(SYSTEM, "4065").first_week <= parse_period("2020-W01").start


def test_the_limits_follow_old_counts_and_the_budget_but_a_new_week_reads_no_other_disease(fukuoka, store, monkeypatch):
    last, reads = parse_period("2024-W30"), []
    for disease in (FLU, "水痘"):
        for area in ("4065", "4059", "4075"):
            store(*weekly_lines(area, [8] * 40, last, sentinels=50, disease=disease))
        save_monitor(actor=SYSTEM, monitor=WeeklyMonitor(disease=disease, area_id="40"))
    run_waiting_jobs()
    monkeypatch.setattr(limits, "read_inputs", lambda monitor: reads.append(monitor.disease) or read_inputs(monitor))

    def limit():
        run_waiting_jobs()
        return LocalLimits.objects.get().by_quarter["2024-W27"]

    store(*weekly_lines("4065", [8], last.shift(1), sentinels=50))
    assert (limit(), reads) == (0.003, [])
    save_watch_settings(actor=SYSTEM, settings=WatchSettings(pk=1, alerts_per_week=0.25))
    assert limit() == 0.000375
    for area in ("4065", "4059", "4075"):
        lag = int(area) % 7
        store(*weekly_lines(area, [8, 8, 8, 8, 8, 90, 8] * 3, last.shift(-5 - lag), sentinels=50, disease="水痘"))
    assert limit() < 0.000375


def test_a_disease_with_reports_and_no_monitor_is_named_as_unwatched(monitor, store, last_week, epidemiologist):
    store(*weekly_lines("4065", [400], last_week, disease="手足口病"))
    assert [str(found.what) for found in find_unwatched(epidemiologist)] == ["手足口病"]


def test_an_outbreak_reopens_the_closed_alert_of_a_warning_that_few_cases_reached(fukuoka, store, epidemiologist):
    week = current(Unit.WEEK).shift(-2)
    store(*weekly_lines("4065", [3] * 12 + [6], week, sentinels=3, disease="水痘"))
    for area in ("4059", "4075"):
        store(*weekly_lines(area, [30] * 14, week.shift(1), sentinels=60, disease="水痘"))
    save_monitor(actor=SYSTEM, monitor=WeeklyMonitor(disease="水痘", area_id="40"))
    run_waiting_jobs()
    assert standing() == [("warning-outside-wave", 6, 3)]
    close_alert(actor=epidemiologist, alert=Alert.objects.get(), reason="chance")
    store(*weekly_lines("4065", [120], week.shift(1), sentinels=3, disease="水痘"))
    run_waiting_jobs()
    assert list(Alert.objects.to_review().values_list("kind", "state")) == [("local", "growing")]


def test_a_centre_hears_of_its_level_from_a_monitor_of_that_centre_alone(fukuoka, store, last_week, make_user, english):
    last_mail = timezone.now()
    store(*weekly_lines("4065", [10, 200], last_week))
    save_monitor(actor=SYSTEM, monitor=WeeklyMonitor(disease=FLU, area_id="4065"))
    run_waiting_jobs()
    [line] = summary_since(make_user("viewer", scope=["4065"]), last_mail).own_levels
    assert line.endswith("Entered warning level: Influenza.")


@pytest.mark.parametrize(("disease", "sentinels"), [("麻しん", None), ("流行性角結膜炎", 1)])
def test_a_week_that_nobody_reported_was_not_looked_at(fukuoka, store, last_week, disease, sentinels):
    """Neither a prefecture without a total nor a centre without a sentinel stands for a report."""
    week = last_week.shift(-3)
    store(*weekly_lines("4065", [1, 0], week, sentinels, disease), f"sentinels,4059,{week},,,{disease},0")
    run_monitor(WeeklyMonitor.objects.create(disease=disease, area_id="40"))
    assert Check.objects.get().tested_through == week.end
    assert not coverage(SYSTEM, timezone.now() - timedelta(days=1)).has_looked


def test_looking_for_a_single_case_is_no_statistical_test(fukuoka, store, last_week):
    store(*weekly_lines("4065", [0, 1], last_week, None, "麻しん"))
    run_monitor(WeeklyMonitor.objects.create(disease="麻しん", area_id="40"))
    checked = coverage(SYSTEM, timezone.now() - timedelta(days=1))
    assert (checked.tests, checked.has_looked) == (0, True)


def test_a_centre_is_not_told_that_it_has_no_warning_when_nothing_was_checked(fukuoka, make_user):
    assert summary_since(make_user("viewer", scope=["4065"]), timezone.now()).own_levels == []
