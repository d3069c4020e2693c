"""When saved scans are checked for new data. The jobs that scan are declared beside their work."""

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from apps.clusters.alerting import part_shared_signals
from apps.clusters.design import DENOMINATORS
from apps.clusters.due import start_due_scans
from apps.clusters.models import SavedScan
from apps.clusters.replaying import replay_steps
from apps.clusters.running import prepare_scan, scan_part
from apps.jobs.context import JobContext
from apps.jobs.kinds import each_week, job
from apps.registry.signals import Change
from apps.watching.alerting import has_signalled
from apps.watching.schedules import Schedule, declare_schedule

__all__ = ["SCHEDULE", "check_all", "check_saved", "prepare_scan", "replay_steps", "scan_part"]


@job("clusters.check", _("Check of a saved scan for new data"), holds_weekly_mail=True)
def check_saved(context: JobContext, *, saved_id: int, periods: int = 1) -> None:
    """A scan that has never run starts with its latest so many `periods`."""
    part_shared_signals()
    saved = SavedScan.with_deleted.filter(pk=saved_id).first()
    if saved and _follows_counts(saved):
        start_due_scans(context, saved, periods)


@job("clusters.check_all", _("Weekly check of the saved scans"), recurs=each_week, quiet=True, holds_weekly_mail=True)
def check_all(context: JobContext) -> None:
    part_shared_signals()
    SCHEDULE.queue(SavedScan.objects.filter(enabled=True))


def _follows_counts(saved: SavedScan) -> bool:
    """One that is off or deleted still does, for the sake of the alerts that it raised."""
    return saved.raises_alerts or has_signalled(saved)


def _affected(saved_scans: QuerySet[SavedScan], change: Change) -> list[SavedScan]:
    affected = []
    for saved in saved_scans:
        if change.kind in (saved.kind, DENOMINATORS.get(saved.kind)) and _follows_counts(saved):
            affected.append(saved)
    return affected


SCHEDULE = declare_schedule(
    Schedule(model=SavedScan, job=check_saved, params=lambda saved: {"saved_id": saved.pk}, affected=_affected)
)
