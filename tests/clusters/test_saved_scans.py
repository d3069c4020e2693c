from collections import Counter
from datetime import date

import numpy as np
import pytest

from apps.accounts.actors import SYSTEM
from apps.alerts.actions import report_signals, withdraw_signals
from apps.alerts.models import Alert, Check, StoredSignal
from apps.alerts.signals import Report, Signal
from apps.areas.actions import NewArea, save_areas
from apps.clusters import actions
from apps.clusters.display.findings import Findings
from apps.clusters.display.replay import replay_accuracy, replay_result
from apps.clusters.display.sentences import finding_sentence
from apps.clusters.display.tables import cluster_table
from apps.clusters.jobs import SCHEDULE
from apps.clusters.models import SavedScan, Scan
from apps.clusters.queries import past_runs
from apps.clusters.wording import recurrence_text
from apps.common.errors import InputError
from apps.common.periods import Unit, current
from apps.jobs.runner import run_next, run_waiting_jobs
from apps.registry.actions import revert_revision
from tests.clusters.conftest import SCHOOLS, TOWNS, finding_on


@pytest.fixture
def saved(school_options):
    saved = actions.save_scan(actor=SYSTEM, options=school_options | {"name": "schools"})
    run_waiting_jobs()
    return saved


def test_a_saved_scan_waits_for_its_data_and_its_moving_cluster_is_one_alert(saved, report_week):
    report_week(2)
    report_week(1, S00=40, S01=40, S02=40)
    run_waiting_jobs()
    assert saved.scans.count() == 3
    report_week(0, S01=45, S02=45, S03=45, S14=None, S15=None)
    run_waiting_jobs()
    assert saved.scans.count() == 3
    report_week(0, S01=45, S02=45, S03=45, S15=None)
    run_waiting_jobs()
    assert saved.scans.count() == 4
    assert Alert.objects.get().signals.count() == 2


def test_a_revision_is_scanned_again_and_withdraws_its_signal(saved, report_week):
    report_week(2, S00=100)
    run_waiting_jobs()
    report_week(2)
    run_waiting_jobs()
    assert StoredSignal.objects.get().withdrawn_at
    actions.save_scan(actor=SYSTEM, saved=saved, options={"name": "renamed"})
    run_waiting_jobs()
    assert saved.scans.count() == 3


def test_an_undone_week_takes_its_signal_along_and_is_scanned_when_it_returns(saved, report_week):
    standing = StoredSignal.objects.filter(withdrawn_at=None)
    mistake = report_week(2, S00=60, S01=60)
    run_waiting_jobs()
    assert standing.count() == 1
    revert_revision(actor=SYSTEM, revision=mistake.revision)
    run_waiting_jobs()
    assert (standing.count(), Alert.objects.get().state) == (0, "withdrawn")
    report_week(2, S00=60, S01=60)
    run_waiting_jobs()
    assert standing.count() == 1


def test_a_quiet_scan_leaves_the_signals_of_another_alone(saved, school_options, report_week):
    report_week(2, S00=60, S01=60)
    run_waiting_jobs()
    quiet = actions.save_scan(actor=SYSTEM, options=school_options | {"name": "quiet", "direction": "low"})
    run_waiting_jobs()
    assert quiet.scans.exists()
    assert list(StoredSignal.objects.values_list("source", "withdrawn_at")) == [(f"scan:{saved.pk}", None)]


def test_a_signal_under_the_key_that_all_scans_shared_goes_back_to_its_scan(saved, report_week):
    report_week(2, S00=60, S01=60)
    run_waiting_jobs()
    StoredSignal.objects.update(source="")
    Check.objects.update(source="")
    withdraw_signals(source="", after=date.min)
    SCHEDULE.queue([saved])
    run_waiting_jobs()
    assert list(StoredSignal.objects.values_list("source", "withdrawn_at")) == [(f"scan:{saved.pk}", None)]
    assert set(Check.objects.values_list("source", flat=True)) == {f"scan:{saved.pk}"}


def standing_weeks():
    """How many weeks ago each signal that was not withdrawn ends."""
    ends = StoredSignal.objects.filter(withdrawn_at=None).values_list("end", flat=True)
    return sorted((current(Unit.WEEK).end - end).days // 7 for end in ends)


@pytest.fixture
def watch_weeks(school_options):
    """Saves a scan of single weeks that has run on the last five."""

    def watch(**changes):
        options = school_options | {"name": "schools", "periods": 1, "max_periods": 1, "replicates": 99}
        saved = actions.save_scan(actor=SYSTEM, options=options | changes, first_periods=5)
        run_waiting_jobs()
        return saved

    return watch


def test_a_late_correction_reaches_back_and_the_old_run_says_so(watch_weeks, report_week, client_of, api_of, viewer):
    report_week(6, S00=100)
    wrong = watch_weeks().scans.get(last_period=current(Unit.WEEK).shift(-6).text)
    assert standing_weeks() == [6]
    report_week(6)
    report_week(5, S05=100)
    run_waiting_jobs()
    assert standing_weeks() == [5]
    client, later = client_of(viewer), Scan.objects.filter(last_period=wrong.last_period).first()
    assert later != wrong and later.get_absolute_url() in client.get(wrong.get_absolute_url()).text
    assert "再スキャン" in client.get(wrong.get_absolute_url(), {"download": "csv"}).content.decode()
    outcomes = {
        row["title"].url: row["outcome"].value for row in client.get("/clusters/").context["document"]["runs"].rows
    }
    assert outcomes[wrong.get_absolute_url()] == "再スキャン済み"
    assert api_of(viewer).get(f"/api/v1/scans/{wrong.pk}/").json()["replaced_by"] == later.pk


def test_the_list_opens_on_the_newest_period_whichever_ran_last(watch_weeks, report_week, client_of, viewer):
    weeks = [current(Unit.WEEK).shift(-ago) for ago in (14, 8, 3)]
    watch_weeks(baseline="fixed", baseline_from=weeks[0].start, baseline_to=weeks[1].end)
    report_week(6, S00=100)
    run_waiting_jobs()
    assert standing_weeks() == [6]
    assert weeks[2].label in client_of(viewer).get("/clusters/").context["document"].charts()[0].title


def test_a_stopped_run_is_made_up_for_only_while_its_counts_stand(saved, report_week):
    report_week(2, S00=100)
    while saved.scans.count() < 2:
        run_next(inline=True)
    actions.cancel_scan(actor=SYSTEM, scan=saved.scans.first())
    stopped = saved.scans.get(status="cancelled").pk
    actions.repeat_scan(actor=SYSTEM, scan=Scan.objects.get(pk=stopped))
    run_waiting_jobs()
    assert standing_weeks() == [2]
    report_week(2)
    run_waiting_jobs()
    with pytest.raises(InputError):
        actions.repeat_scan(actor=SYSTEM, scan=Scan.objects.get(pk=stopped))


def test_new_settings_reach_back_two_periods(watch_weeks):
    saved = actions.save_scan(actor=SYSTEM, saved=watch_weeks(), options={"max_regions": 4})
    run_waiting_jobs()
    assert Counter(saved.scans.values_list("max_regions", flat=True)) == {8: 5, 4: 2}


def test_a_new_week_does_not_scan_the_earlier_ones_again(report_week, school_options, store):
    random, weeks = np.random.default_rng(1), [current(Unit.WEEK).shift(-ago) for ago in range(3, 50)]
    store(*(f"absences,{code},{week},,,,{random.poisson(10)}" for code in SCHOOLS for week in weeks))
    options = school_options | {"name": "schools", "baseline_periods": 30, "terms": ["season"], "replicates": 99}
    saved = actions.save_scan(actor=SYSTEM, options=options, first_periods=15)
    run_waiting_jobs()
    report_week(2)
    run_waiting_jobs()
    assert saved.scans.count() == 16


def test_a_week_that_comes_after_the_next_is_scanned_and_can_be_undone(watch_weeks, report_week):
    watch_weeks()
    report_week(1)
    run_waiting_jobs()
    late = report_week(2, S00=100)
    run_waiting_jobs()
    assert standing_weeks() == [2]
    revert_revision(actor=SYSTEM, revision=late.revision)
    run_waiting_jobs()
    assert standing_weeks() == []


def test_an_undone_week_is_not_shown_as_the_latest_finding(saved, report_week, client_of, viewer):
    mistake = report_week(2, S00=60, S01=60)
    run_waiting_jobs()
    revert_revision(actor=SYSTEM, revision=mistake.revision)
    run_waiting_jobs()
    for url in ("/clusters/", saved.get_absolute_url()):
        assert "ありません" in finding_on(client_of(viewer).get(url))


def test_runs_in_an_earlier_time_unit_are_not_the_latest(saved):
    SavedScan.objects.update(unit=Unit.DAY)
    assert past_runs(Scan.objects.all(), saved.pk) == {}


@pytest.mark.parametrize(("unit", "years"), [("week", "19.2"), ("month", "83.3"), ("quarter", "250.0")])
def test_a_thousand_periods_in_years(unit, years, english):
    assert recurrence_text(Scan(unit=unit), 1000) == f"{years} years"


def test_a_weekly_scan_promises_no_interval_of_years(saved, report_week, english):
    report_week(2, S00=100)
    run_waiting_jobs()
    findings = Findings(saved.scans.first(), SYSTEM)
    assert finding_sentence(findings).endswith("(p = 0.001).")
    assert cluster_table(findings).rows[0]["recurrence"] == "Over a year"
    assert StoredSignal.objects.get().recurrence_days is None


def test_a_cluster_of_deaths_beyond_all_replicates_may_be_rarer_than_its_interval(deaths, run_scan, english):
    sentence = finding_sentence(Findings(run_scan(analysis="prospective"), SYSTEM))
    assert sentence.endswith("Chance alone gives this about once in 1,000.0 years, or more rarely.")


def test_a_scan_that_is_off_does_not_run(saved, report_week):
    actions.save_scan(actor=SYSTEM, saved=saved, options={"enabled": False})
    report_week(2, S00=100)
    assert run_waiting_jobs() == 0


def test_a_replay_finds_the_past_outbreak_and_a_large_rise_and_sends_nothing(school_options, report_week):
    report_week(2, S00=40, S01=40)
    saved = actions.save_scan(
        actor=SYSTEM, options=school_options | {"name": "schools", "enabled": False, "replicates": 99}
    )
    replay = actions.start_replay(actor=SYSTEM, saved=saved, periods=10, increase=6, duration=2, trials=3)
    run_waiting_jobs()
    replay.refresh_from_db()
    [method] = (result := replay_result(replay, SYSTEM)).methods
    assert (method.periods, method.signals) == (8, 1)  # the first two weeks have too short a baseline
    assert sorted(result.episodes[0].areas) == ["S00", "S01"]
    assert method.detection.delays == (0, 0, 0)
    accuracy = replay_accuracy(replay)
    assert accuracy.power == 1 and 0.7 < accuracy.extended_power <= 1
    assert not Alert.objects.exists() and not Scan.objects.exists()


@pytest.mark.parametrize("how", ["off", "deleted"])
def test_alerts_follow_corrections_after_the_scan_has_stopped(saved, report_week, client_of, viewer, how):
    report_week(2, S00=100)
    run_waiting_jobs()
    if how == "off":
        actions.save_scan(actor=SYSTEM, saved=saved, options={"enabled": False})
    else:
        actions.delete_saved_scan(actor=SYSTEM, saved=saved)
    report_week(1, S15=100)
    run_waiting_jobs()
    assert standing_weeks() == [2]
    correction = report_week(2)
    run_waiting_jobs()
    assert (standing_weeks(), Alert.objects.get().state) == ([], "withdrawn")
    revert_revision(actor=SYSTEM, revision=correction.revision)
    run_waiting_jobs()
    assert standing_weeks() == [2]
    assert client_of(viewer).get(saved.get_absolute_url()).status_code == 200
    assert SavedScan.objects.count() == (how == "off")


def test_a_signal_from_earlier_settings_follows_a_correction_with_those(watch_weeks, report_week):
    report_week(6, S00=100)
    saved = actions.save_scan(actor=SYSTEM, saved=watch_weeks(), options={"max_regions": 4})
    run_waiting_jobs()
    assert standing_weeks() == [6]
    report_week(6)
    run_waiting_jobs()
    assert standing_weeks() == []
    assert set(saved.scans.filter(last_period=current(Unit.WEEK).shift(-6).text).values_list("max_regions")) == {(8,)}


def test_replaced_runs_are_pruned_unless_they_signalled(saved, report_week):
    for absences in (100, *range(3, 12)):
        report_week(2, S00=absences)
        run_waiting_jobs()
    assert (saved.scans.count(), saved.scans.filter(raised_alarm=True).count()) == (8, 1)


def test_a_city_is_scanned_although_another_has_reported_a_week_more(school_options, store):
    elsewhere = [NewArea(code=code, kind="site", name=code, parent="40130", lat=33.6, lon=130.4) for code in "AB"]
    save_areas(actor=SYSTEM, areas=elsewhere)
    store(*(f"absences,{code},{current(Unit.WEEK).shift(-1)},,,,5" for code in "AB"))
    saved = actions.save_scan(actor=SYSTEM, options=school_options | {"name": "schools", "area": "40100"})
    run_waiting_jobs()
    assert saved.scans.get().last_period == current(Unit.WEEK).shift(-3).text


def test_a_weekly_scans_cluster_joins_the_local_alert_there(home, store, run_scan):
    disease, last = "インフルエンザ", current(Unit.WEEK).shift(-1)
    weeks = [last.shift(-ago) for ago in range(1, 12)]
    store(*(f"reports,{town},{week},,,{disease},10" for town in TOWNS for week in weeks))
    store(*(f"reports,{town},{last},,,{disease},{90 if town == '40602' else 10}" for town in TOWNS))
    span = {"areas": ("40602",), "start": last.start, "end": last.end, "url": "/"}
    named = {"topic": f"reports:{disease}", "what": disease, "method": "share", "method_name": "share"}
    local = Signal(**span, **named, period_days=7, observed=90, expected=10)
    report_signals(Report(**span, source="weekly:1", title=disease, signals=(local,), tests=1, expected_alarms=0))
    run_scan("reports", disease)
    assert sorted(Alert.objects.get().signals.values_list("method", flat=True)) == ["scan-flexible", "share"]
