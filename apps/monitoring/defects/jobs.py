"""Monitors run area by area: after a change to the data they read, and each week."""

from collections.abc import Iterable
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from apps.areas.hierarchy import Hierarchy
from apps.common.records import Kind
from apps.jobs.actions import enqueue
from apps.jobs.context import JobContext
from apps.jobs.kinds import each_week, job
from apps.monitoring.defects.models import DefectMonitor
from apps.registry.signals import Change


@job("defects.run", _("Birth-defect monitors"))
def run_monitors(context: JobContext, area: str) -> None:
    from apps.monitoring.defects.runs import run_area  # it loads scipy

    run_area(area, context.progress)


@job("defects.weekly", _("Weekly run of the birth-defect monitors"), recurs=each_week)
def run_each_week(context: JobContext) -> None:
    with context.finishing():
        queue_runs(monitored_areas())


def monitored_areas() -> list[str]:
    return list(DefectMonitor.objects.order_by("area_id").values_list("area_id", flat=True).distinct())


def queue_runs(areas: Iterable[str]) -> None:
    for area in areas:
        enqueue(run_monitors, {"area": area}, key=area, area=area, url=reverse("defects:overview"))


def on_counts_changed(change: Change, **signal: Any) -> None:
    if change.kind in (Kind.ANOMALIES, Kind.BIRTHS, Kind.STILLBIRTHS) and (areas := monitored_areas()):
        hierarchy = Hierarchy()
        queue_runs(area for area in areas if not change.areas.isdisjoint(hierarchy.within([area])))


def on_group_changed(**signal: Any) -> None:
    queue_runs(monitored_areas())
