from datetime import datetime
from zoneinfo import ZoneInfo

from apps.accounts.actors import SYSTEM
from apps.alerts.models import Alert, Check, StoredSignal
from apps.common.periods import parse_period
from apps.jobs.runner import run_waiting_jobs
from apps.monitoring.weekly import demo
from apps.monitoring.weekly.actions import save_monitor, save_threshold
from apps.monitoring.weekly.jobs import mondays_and_wednesdays
from apps.monitoring.weekly.models import Threshold, WeeklyMonitor
from apps.monitoring.weekly.queries import read_inputs
from apps.monitoring.weekly.runs import run_monitor
from apps.registry.actions import revert_revision
from tests.monitoring.weekly.builders import FLU, weekly_lines


def standing():
    return sorted(StoredSignal.objects.filter(withdrawn_at=None).values_list("method", "observed", "severity"))


def test_the_signals_of_a_wave_are_one_alert_and_the_late_centre_is_named(monitor):
    assert Alert.objects.count() == 1
    assert standing() == [("ears", 60, 3), ("ears", 170, 3), ("sentinel-level", 60, 1), ("sentinel-level", 170, 3)]
    assert all(StoredSignal.objects.values_list("provisional", flat=True))
    check = Check.objects.get()
    assert (check.tests, [gap["area"] for gap in check.unchecked]) == (2, ["4075"])
    assert 0.02 < check.expected_alarms < 0.06  # two EARS tests


def test_a_revision_is_tested_again_and_the_earlier_run_can_still_be_repeated(
    monitor, store, last_week, viewer, api_of
):
    first_run = monitor.runs.get()
    store(*weekly_lines("4065", [12, 11], last_week))
    run_waiting_jobs()
    assert standing() == []
    query = {"run": first_run.pk, "area": "4065", "first": last_week.text}
    [then] = api_of(viewer).get(f"/api/v1/weekly-monitors/{monitor.pk}/weeks/", query).json()
    assert (then["count"], then["level"]) == (170, "warning")


def test_undoing_a_week_that_is_not_due_yet_withdraws_its_signals(monitor, store, last_week):
    before = standing()
    mistake = store(*weekly_lines("4059", [900], last_week.shift(1)))
    run_waiting_jobs()
    assert ("sentinel-level", 900, 3) in standing()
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
    assert [signal for signal in standing() if signal[0] == "sentinel-level"] == [("sentinel-level", 60, 1)]


def test_a_monitor_that_is_off_runs_but_raises_nothing(fukuoka, store, last_week):
    store(*weekly_lines("40", [9000], last_week))
    monitor = save_monitor(actor=SYSTEM, monitor=WeeklyMonitor(disease=FLU, area_id="40", enabled=False))
    run_waiting_jobs()
    assert (monitor.runs.get().latest["40"]["status"], Alert.objects.count()) == ("warning", 0)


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
    assert (series.counts, series.sentinels) == ([7, 0, None, None, None, 9], [5, 5, None, None, None, 6])


def test_runs_recur_when_the_week_begins_and_when_a_week_falls_due():
    def day(number):
        return datetime(2026, 12, number, 5, tzinfo=ZoneInfo("Asia/Tokyo"))

    assert [mondays_and_wednesdays(day(number)) for number in (20, 21, 23)] == [day(21), day(23), day(28)]


def test_the_demo_has_its_outbreak_and_its_late_report(fukuoka, monkeypatch):
    monkeypatch.setattr(demo, "WEEKS", 12)
    demo.load()
    latest = run_monitor(WeeklyMonitor.objects.get(disease="感染性胃腸炎")).latest
    assert (latest["4065"]["status"], latest["4075"]["status"]) == ("warning", "missing")


def test_a_monitor_of_japan_watches_the_prefectures_and_their_sum(db, store, last_week):
    store(*(line for number in range(1, 48) for line in weekly_lines(f"{number:02}", [number], last_week)))
    latest = run_monitor(WeeklyMonitor.objects.create(disease=FLU, area_id="00")).latest
    assert (len(latest), latest["00"]["count"], latest["00"]["sentinels"]) == (48, 47 * 24, 47 * 5)
