from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.forms import model_to_dict
from django.utils.translation import gettext as _

from apps.accounts.actors import Actor
from apps.accounts.audit import audit
from apps.areas.models import Area
from apps.areas.scope import require_editor_of
from apps.common.errors import InputError
from apps.jobs.models import Job
from apps.monitoring.actions import require_valid
from apps.monitoring.weekly.diseases import REFORM_WEEK
from apps.monitoring.weekly.jobs import queue_runs
from apps.monitoring.weekly.models import Threshold, WeeklyMonitor
from apps.monitoring.weekly.queries import held_diseases, may_edit_thresholds
from apps.registry.diseases import SENTINEL_DISEASES


@transaction.atomic
def save_monitor(*, actor: Actor, monitor: WeeklyMonitor) -> WeeklyMonitor:
    require_editor_of(actor, [monitor.area_id])
    if monitor.pk and not WeeklyMonitor.objects.filter(pk=monitor.pk, disease=monitor.disease, area=monitor.area):
        raise InputError(_("A monitor keeps its disease and area. Add another monitor instead."))
    if monitor.method == "none" and not monitor.levels:
        raise InputError(
            _("Choose a statistical test, or the levels: this monitor would test nothing."), field="method"
        )
    require_valid(monitor)
    monitor.save()
    audit(actor, "weekly_monitor.save", monitor, **model_to_dict(monitor))
    queue_runs([monitor], actor)
    return monitor


@transaction.atomic
def watch_all_diseases(*, actor: Actor, area: Area) -> list[WeeklyMonitor]:
    """Add a monitor with the usual settings for each reported disease that has none in this area."""
    require_editor_of(actor, [area.pk])
    watched = set(WeeklyMonitor.objects.filter(area=area).values_list("disease", flat=True))
    monitors = (
        WeeklyMonitor(disease=disease, area=area, breaks=[REFORM_WEEK] if disease in SENTINEL_DISEASES else [])
        for disease in held_diseases(area)
        if disease not in watched
    )
    return [save_monitor(actor=actor, monitor=monitor) for monitor in monitors]


@transaction.atomic
def request_run(*, actor: Actor, monitor: WeeklyMonitor) -> Job:
    require_editor_of(actor, [monitor.area_id])
    audit(actor, "weekly_monitor.run", monitor)
    return queue_runs([monitor], actor)[0]


def require_threshold_editor(actor: Actor) -> None:
    if not may_edit_thresholds(actor):
        raise PermissionDenied(_("Thresholds hold for the whole prefecture, so it must be in your scope."))


@transaction.atomic
def save_threshold(*, actor: Actor, threshold: Threshold) -> Threshold:
    require_threshold_editor(actor)
    diseases = {threshold.disease, *Threshold.objects.filter(pk=threshold.pk).values_list("disease", flat=True)}
    require_valid(threshold)
    threshold.save()
    audit(actor, "threshold.save", threshold, **model_to_dict(threshold))
    queue_runs(WeeklyMonitor.objects.filter(disease__in=diseases), actor)
    return threshold


@transaction.atomic
def delete_threshold(*, actor: Actor, threshold: Threshold) -> None:
    require_threshold_editor(actor)
    audit(actor, "threshold.delete", threshold, **model_to_dict(threshold))
    threshold.delete()
    queue_runs(WeeklyMonitor.objects.filter(disease=threshold.disease), actor)
