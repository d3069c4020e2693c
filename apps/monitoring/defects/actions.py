from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.forms import model_to_dict
from django.utils.translation import gettext as _

from apps.accounts.actors import Actor
from apps.accounts.audit import audit
from apps.areas.scope import require_editor_of
from apps.common.errors import InputError
from apps.monitoring.actions import require_valid
from apps.monitoring.defects.jobs import queue_runs
from apps.monitoring.defects.models import MOST_MONITORS, DefectMonitor
from apps.registry.anomalies.models import AnomalyGroup


@dataclass(frozen=True)
class SetUp:
    created: int
    replaced: int
    kept: int


def _check(monitor: DefectMonitor) -> None:
    require_valid(monitor, exclude=["area", "group"], validate_constraints=False)


def planned_monitors(
    *, areas: Sequence[str], groups: Sequence[AnomalyGroup], settings: Mapping[str, Any], together: bool
) -> list[DefectMonitor]:
    """One unsaved monitor for each group in each area. `together`, they share one allowance of false alarms."""
    pairs = [(area, group) for area in dict.fromkeys(areas) for group in dict.fromkeys(groups)]
    if not 1 <= len(pairs) <= MOST_MONITORS:
        raise InputError(_("Set up from 1 to %(most)s monitors at a time.") % {"most": f"{MOST_MONITORS:,}"})
    values = {**settings, "shared_by": len(pairs) if together else 1}
    monitors = [DefectMonitor(area_id=area, group=group, **values) for area, group in pairs]
    _check(monitors[0])
    return monitors


@transaction.atomic
def set_up_monitors(
    *,
    actor: Actor,
    areas: Sequence[str],
    groups: Sequence[AnomalyGroup],
    settings: Mapping[str, Any],
    together: bool = False,
    replace: bool = False,
) -> SetUp:
    """Monitors that exist keep their settings, unless `replace`."""
    require_editor_of(actor, areas)
    monitors = planned_monitors(areas=areas, groups=groups, settings=settings, together=together)
    existing = DefectMonitor.objects.filter(area__in=areas, group__in=groups).count()
    if replace:
        changing = list(model_to_dict(monitors[0], exclude=["id", "area", "group"]))
        DefectMonitor.objects.bulk_create(
            monitors, update_conflicts=True, unique_fields=["area", "group"], update_fields=changing
        )
    else:
        DefectMonitor.objects.bulk_create(monitors, ignore_conflicts=True)
    done = SetUp(len(monitors) - existing, existing if replace else 0, 0 if replace else existing)
    codes = [group.code for group in groups]
    audit(actor, "defect_monitors.set_up", areas=areas, groups=codes, together=together, **settings, **vars(done))
    queue_runs(areas)
    return done


@transaction.atomic
def change_monitor(*, actor: Actor, monitor: DefectMonitor, settings: Mapping[str, Any]) -> DefectMonitor:
    require_editor_of(actor, [monitor.area_id])
    for name, value in settings.items():
        setattr(monitor, name, value)
    _check(monitor)
    monitor.save()
    audit(actor, "defect_monitor.change", monitor, **model_to_dict(monitor))
    queue_runs([monitor.area_id])
    return monitor
