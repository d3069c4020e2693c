"""The modules that do the work queue these jobs, and load numpy: so they are imported when a job runs."""

from django.utils.translation import gettext_lazy as _

from apps.accounts.actors import SYSTEM, Actor
from apps.clusters.design import DENOMINATORS
from apps.clusters.models import Replay, SavedScan
from apps.jobs.actions import enqueue
from apps.jobs.context import JobContext
from apps.jobs.kinds import Priority, each_week, job
from apps.jobs.models import Job, Status
from apps.registry.signals import Change


def _end_scan(failed: Job) -> None:
    from apps.clusters.running import stop

    stop(failed.params["scan_id"], Status(failed.status), failed.error)


def _end_replay(failed: Job) -> None:
    Replay.objects.filter(pk=failed.params["replay_id"]).update(status=failed.status, error=failed.error)


@job("clusters.scan", _("Cluster scan"), priority=Priority.BACKGROUND, quiet=True, on_failure=_end_scan)
def scan_part(context: JobContext, *, scan_id: int, number: int) -> None:
    from apps.clusters.running import compute_part

    compute_part(context, scan_id, number)


@job("clusters.replay", _("Replay of a scan"), priority=Priority.BACKGROUND, quiet=True, on_failure=_end_replay)
def replay_steps(context: JobContext, *, replay_id: int) -> None:
    from apps.clusters.replaying import advance

    advance(context, replay_id)


@job("clusters.check", _("Check of a saved scan for new data"))
def check_saved(context: JobContext, *, saved_id: int, periods: int) -> None:
    from apps.clusters.due import start_due_scans

    if saved := SavedScan.objects.filter(pk=saved_id, active=True).first():
        start_due_scans(context, saved, periods)


@job("clusters.check_all", _("Weekly check of the saved scans"), recurs=each_week, quiet=True)
def check_all(context: JobContext) -> None:
    for saved in SavedScan.objects.filter(active=True):
        queue_check(saved)


def queue_check(saved: SavedScan, actor: Actor = SYSTEM, periods: int = 1) -> None:
    """A scan that has never run starts with its latest so many `periods`."""
    params = {"saved_id": saved.pk, "periods": periods}
    enqueue(check_saved, params, actor=actor, key=str(saved.pk), area=saved.area_id, url=saved.get_absolute_url())


def on_counts_changed(change: Change, **_signal: object) -> None:
    for saved in SavedScan.objects.filter(active=True):
        if change.kind in (saved.kind, DENOMINATORS.get(saved.kind)):
            queue_check(saved)
