import threading
from datetime import UTC, datetime, timedelta
from unittest.mock import Mock

import pytest
from django.utils import timezone

from apps.common.errors import InputError
from apps.jobs import kinds, schedule
from apps.jobs.actions import cancel_group, enqueue
from apps.jobs.context import JobContext, JobStoppedError
from apps.jobs.kinds import Priority, each_week, job
from apps.jobs.models import DueTime, Job, Presence
from apps.jobs.queries import weekly_mail_is_held
from apps.jobs.runner import run_waiting_jobs

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def only_these_kinds():
    declared = kinds.job_kinds()
    real = dict(declared)
    declared.clear()
    yield
    declared.clear()
    declared.update(real)


@pytest.fixture
def done():
    return []


@pytest.fixture
def note(done):
    return job("test.note", "Note")(lambda context, text="": done.append(text))


def abandon(row):
    """As if a worker had claimed it and died."""
    long_ago = timezone.now() - timedelta(hours=1)
    Job.objects.filter(pk=row.pk).update(status="running", attempts=row.attempts + 1, heartbeat_at=long_ago)
    row.refresh_from_db()


def test_urgent_jobs_overtake_a_long_scan(note, done):
    enqueue(note, {"text": "chunk"}, priority=Priority.BACKGROUND)
    enqueue(note, {"text": "weekly"})
    retried = enqueue(note, {"text": "later"})
    Job.objects.filter(pk=retried.pk).update(run_after=timezone.now() + timedelta(hours=1))
    run_waiting_jobs()
    assert done == ["weekly", "chunk"]


def test_a_key_waits_once_and_runs_in_turn(note):
    first = enqueue(note, key="a")
    assert enqueue(note, key="a") == first
    abandon(first)
    assert enqueue(note, key="a") != first
    assert run_waiting_jobs() == 0


def test_a_dead_workers_job_is_run_again_and_its_late_result_refused(note, done):
    row = enqueue(note)
    abandon(row)
    schedule.recover_stale_jobs()
    run_waiting_jobs()
    with pytest.raises(JobStoppedError), JobContext(row).finishing():
        Presence.objects.create(role="late", name="", seen_at=timezone.now())
    assert (len(done), Job.objects.get().status, Presence.objects.count()) == (1, "done", 0)


def test_a_job_that_keeps_killing_its_worker_fails_visibly(done):
    row = enqueue(job("test.fatal", "Fatal", on_failure=done.append)(lambda context: None))
    for _attempt in range(3):
        abandon(row)
        schedule.recover_stale_jobs()
    assert [failed.status for failed in done] == ["failed"]


def test_a_refusal_fails_at_once_with_its_cause():
    def refuse(context):
        raise InputError("no population")

    enqueue(job("test.refuse", "Refuse")(refuse))
    run_waiting_jobs()
    assert list(Job.objects.values_list("status", "error", "attempts")) == [("failed", "no population", 1)]


def test_cancelled_jobs_do_not_run(note, done):
    enqueue(note, group="scan:1")
    assert (cancel_group("scan:1"), run_waiting_jobs(), done) == (1, 0, [])


def test_downtime_delays_a_recurring_job_and_two_schedulers_do_not_double_it(done):
    job("test.weekly", "Weekly", recurs=each_week)(lambda context: done.append(1))
    DueTime.objects.create(kind="test.weekly", due_at=timezone.now() - timedelta(weeks=3))
    for _scheduler in range(2):
        schedule.tick()
        run_waiting_jobs()
    assert done == [1]


def test_the_week_turns_on_monday_morning_in_japan():
    monday = datetime(2026, 12, 27, 20, tzinfo=UTC)
    assert each_week(monday - timedelta(seconds=1)) == monday
    assert each_week(monday) == monday + timedelta(weeks=1)


def test_only_the_owner_sees_and_cancels_a_job(note, epidemiologist, viewer, api_of, client_of):
    row = enqueue(note, actor=epidemiologist)
    assert api_of(viewer).post(f"/api/v1/jobs/{row.pk}/cancel/").json()["error"]["code"] == "not_found"
    assert "Note" in client_of(epidemiologist).get("/jobs/").text
    assert api_of(epidemiologist).post(f"/api/v1/jobs/{row.pk}/cancel/").json()["status"] == "cancelled"


def test_the_weekly_mail_waits_for_flagged_jobs_whatever_their_priority(note):
    scan = job("test.scan", "Scan", priority=Priority.BACKGROUND, holds_weekly_mail=True)(lambda context: None)
    enqueue(note, priority=Priority.MONITORING)
    enqueue(scan, holds_weekly_mail=False)
    assert not weekly_mail_is_held(timezone.now(), timedelta(hours=1))
    enqueue(scan)
    assert weekly_mail_is_held(timezone.now(), timedelta(hours=1))
    run_waiting_jobs()
    assert not weekly_mail_is_held(timezone.now(), timedelta(hours=1))


def test_the_scheduler_outlives_a_fault_and_gives_no_sign_of_life_meanwhile(monkeypatch):
    thread = Mock()
    monkeypatch.setattr(schedule, "threading", Mock(Thread=thread, Event=threading.Event))
    monkeypatch.setattr(schedule, "tick", Mock(side_effect=[ValueError, None, KeyboardInterrupt]))
    was_failing = []

    def sleep(_seconds):
        _role, failing = thread.call_args.kwargs["args"]
        was_failing.append(failing.is_set())

    monkeypatch.setattr(schedule, "time", Mock(sleep=sleep))
    with pytest.raises(KeyboardInterrupt):
        schedule.run_schedule()

    assert was_failing == [True, False]
