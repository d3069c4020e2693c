from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from apps.accounts.actors import SYSTEM, Actor
from apps.common.records import Kind
from apps.jobs.actions import enqueue
from apps.jobs.context import JobContext
from apps.jobs.kinds import each_week, job
from apps.jobs.models import Job
from apps.monitoring.weekly.models import WeeklyMonitor
from apps.registry.signals import Change


def mondays_and_wednesdays(now: datetime) -> datetime:
    """On Wednesday another week falls due, and those who have not reported it are missing."""
    two_days = timedelta(days=2)
    return min(each_week(now), each_week(now - two_days) + two_days)


@job("weekly.run", _("Weekly monitor"))
def run_one(context: JobContext, monitor: int) -> None:
    from apps.monitoring.weekly.runs import run_monitor  # it loads scipy

    if found := WeeklyMonitor.objects.filter(pk=monitor).select_related("area").first():
        run_monitor(found)


@job("weekly.run_all", _("Weekly monitors"), recurs=mondays_and_wednesdays, quiet=True)
def run_all(context: JobContext) -> None:
    queue_runs(WeeklyMonitor.objects.all())


def queue_runs(monitors: Iterable[WeeklyMonitor], actor: Actor = SYSTEM) -> list[Job]:
    return [
        enqueue(
            run_one,
            {"monitor": monitor.pk},
            actor=actor,
            key=str(monitor.pk),
            area=monitor.area_id,
            url=monitor.get_absolute_url(),
        )
        for monitor in monitors
    ]


def rerun_after_change(change: Change, **signal: Any) -> None:
    if change.kind in (Kind.REPORTS, Kind.SENTINELS):
        monitors = WeeklyMonitor.objects.all()
        is_for_all = change.kind == Kind.SENTINELS and "" in change.categories
        queue_runs(monitors if is_for_all else monitors.filter(disease__in=change.categories))


def unfinished_runs(actor: Actor, monitors: Iterable[WeeklyMonitor]) -> QuerySet[Job]:
    keys = [str(monitor.pk) for monitor in monitors]
    return Job.objects.visible_to(actor).unfinished().filter(kind=run_one.name, key__in=keys)
