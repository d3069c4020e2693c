"""The engine, with birth-defect monitors as its example."""

import json
import lzma
import sqlite3
from pathlib import Path

import pytest

from apps.accounts.actors import SYSTEM
from apps.alerts.models import Alert, StoredSignal
from apps.jobs.runner import run_waiting_jobs
from apps.monitoring.defects.actions import change_monitor
from apps.monitoring.defects.analysis import Findings
from apps.monitoring.defects.jobs import SCHEDULE
from apps.monitoring.defects.kind import DefectKind
from apps.monitoring.defects.models import DefectMonitor, DefectRun
from apps.watching.actions import delete_monitor
from apps.watching.models import Snapshot, Turn
from apps.watching.runs import read_run, run_monitors
from tests.monitoring.defects.builders import limb_counts
from tests.monitoring.defects.conftest import watch  # noqa: F401
from tests.watching.repeating import repeats_exactly

SETTINGS = {"baseline_per_10000": 10, "period_months": 1}


@pytest.fixture
def monitor(store, watch):  # noqa: F811
    store(*limb_counts([1, 0, 15, 1]))
    return watch(**SETTINGS)


@pytest.fixture
def type_count(store):
    def type_and_run(month, count):
        store(f"anomalies,4065,{month},,,limb_reduction,{count}", f"births,4065,{month},,,,1000")
        run_waiting_jobs()

    return type_and_run


def standing_months():
    return {signal.end.month for signal in StoredSignal.objects.filter(withdrawn_at=None)}


def test_a_run_keeps_what_it_found_when_the_code_changes(monitor, monkeypatch):
    run = monitor.runs.get()
    assert repeats_exactly(DefectKind(), run)
    monkeypatch.setattr(DefectKind, "analyse", lambda self, inputs: Findings())
    assert [alarm.observed for alarm in read_run(DefectKind(), run).findings.alarms] == [15, 15]
    assert not repeats_exactly(DefectKind(), run)


def test_runs_are_pruned_and_those_kept_read_whole(monitor, type_count):
    alarming = monitor.runs.get()
    for count in (0, 1, 2, 0, 1, 2, 0, 1):
        type_count("2020-01", count)
    runs = list(monitor.runs.all())
    assert (len(runs), runs[-1]) == (6, alarming)
    assert [read_run(DefectKind(), run).inputs.cases[0] for run in runs] == [1, 0, 2, 1, 0, 1]
    assert set(Snapshot.objects.all()) == {run.snapshot for run in runs}


def test_a_slow_worker_does_not_overwrite_a_later_one(monitor, store):
    class Overtaken(DefectKind):
        def analyse(self, inputs):
            store("anomalies,4065,2020-03,,,limb_reduction,1")
            run_waiting_jobs()
            return super().analyse(inputs)

    store("anomalies,4065,2020-03,,,limb_reduction,20")
    assert run_monitors(Overtaken(), DefectMonitor.objects.all()) == []
    assert read_run(DefectKind(), monitor.runs.first()).inputs.cases[2] == 1
    assert standing_months() == set()


@pytest.mark.parametrize("stop", ["switch off", "delete"])
def test_a_stopped_monitor_raises_nothing_but_its_alerts_follow_corrections(
    stop, monitor, type_count, viewer, client_of
):
    if stop == "delete":
        delete_monitor(actor=SYSTEM, monitor=monitor)
    else:
        change_monitor(actor=SYSTEM, monitor=monitor, settings={"enabled": False})
    type_count("2020-12", 30)
    assert standing_months() == {3}
    type_count("2020-03", 1)
    assert standing_months() == set()
    assert client_of(viewer).get(StoredSignal.objects.first().url).status_code == 200
    assert DefectMonitor.objects.exists() == (stop != "delete")


def test_adding_a_deleted_monitor_again_takes_up_its_alerts(monitor, watch):  # noqa: F811
    before = list(StoredSignal.objects.values())
    delete_monitor(actor=SYSTEM, monitor=monitor)
    assert watch(**SETTINGS).pk == monitor.pk
    assert (list(StoredSignal.objects.values()), Alert.objects.count()) == (before, 1)


def test_the_alerts_of_a_monitor_that_the_first_release_deleted_pass_to_its_successor(monitor, watch, type_count):  # noqa: F811
    DefectMonitor.objects.all().delete()
    SCHEDULE.queue_all()
    assert set(StoredSignal.objects.values_list("url", "withdrawn_at")) == {("", None)}
    watch(**SETTINGS)
    SCHEDULE.queue_all()
    assert standing_months() == {3}
    type_count("2020-03", 1)
    assert (standing_months(), Alert.objects.count()) == (set(), 1)


def test_a_monitor_that_never_signalled_leaves_nothing_behind(store, watch):  # noqa: F811
    store(*limb_counts([1, 0]))
    delete_monitor(actor=SYSTEM, monitor=watch(**SETTINGS))
    assert not any(rows.exists() for rows in (DefectMonitor.with_deleted, Snapshot.objects, Turn.objects))


def test_the_first_releases_runs_show_the_alarms_that_they_had(tmp_path):
    path = tmp_path / "first.sqlite3"
    path.write_bytes(lzma.decompress((Path(__file__).parents[1] / "formats/1.sqlite3.xz").read_bytes()))
    database = sqlite3.connect(path)
    rows = database.execute("SELECT inputs, summary FROM defects_defectrun ORDER BY raised_alarm DESC").fetchmany(10)
    database.close()
    assert json.loads(rows[0][1])["alarms"]
    for inputs, summary in rows:
        content = read_run(DefectKind(), DefectRun(inputs=json.loads(inputs)))
        alarms = [[alarm.method, content.inputs.period(alarm.last).text] for alarm in content.findings.alarms]
        assert (alarms, content.findings.notices) == (json.loads(summary)["alarms"], [])
