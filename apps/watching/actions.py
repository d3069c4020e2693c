"""What a person can do to a monitor of any kind: save it, run it, adopt a replay's settings, and delete it."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import models, transaction
from django.forms import model_to_dict
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.actors import Actor
from apps.accounts.audit import audit
from apps.areas.scope import require_editor_of
from apps.common.errors import InputError
from apps.jobs.models import Job
from apps.watching.alerting import has_signalled
from apps.watching.kinds import MonitorT
from apps.watching.models import Monitor, Snapshot, Turn
from apps.watching.schedules import schedules
from apps.watching.turns import lock_monitor


def require_valid(row: models.Model, **options: Any) -> None:
    """Refuse with the row's first fault. `options` are those of `full_clean`."""
    try:
        row.full_clean(**options)
    except ValidationError as error:
        field, messages = next(iter(error.message_dict.items()))
        raise InputError(messages[0], field=None if field == NON_FIELD_ERRORS else field) from error


@transaction.atomic
def save_monitor(*, actor: Actor, monitor: MonitorT, audit_verb: str = "save") -> MonitorT:
    """Add or change a monitor, and queue its run. The kind's own checks belong in its model's `clean`."""
    require_editor_of(actor, [monitor.area_id])
    require_valid(monitor)
    identity = {name: getattr(monitor, name) for name in monitor.IDENTITY}
    same_subject = type(monitor).with_deleted.filter(**identity)
    if monitor.pk and not same_subject.filter(pk=monitor.pk).exists():
        raise InputError(_("A monitor keeps what it watches, and where. Add another monitor instead."))
    if identity and not monitor.pk:
        # Under its old id, a deleted monitor takes up its alerts again instead of raising them a second time.
        monitor.pk = same_subject.exclude(deleted_at=None).values_list("pk", flat=True).first()
        monitor._state.adding = monitor.pk is None
    monitor.deleted_at = None
    monitor.save()
    audit(actor, f"{monitor.AUDIT_NAME}.{audit_verb}", monitor, **model_to_dict(monitor))
    schedules()[type(monitor)].queue([monitor], actor)
    return monitor


def adopt_settings(*, actor: Actor, monitor: MonitorT, settings: Mapping[str, Any]) -> MonitorT:
    """Give the monitor the settings that a replay tried, and switch it on."""
    for name, value in settings.items():
        setattr(monitor, name, value)
    monitor.enabled = True
    return save_monitor(actor=actor, monitor=monitor, audit_verb="adopt")


@transaction.atomic
def request_run(*, actor: Actor, monitor: Monitor) -> Job:
    require_editor_of(actor, [monitor.area_id])
    audit(actor, f"{monitor.AUDIT_NAME}.run", monitor)
    return schedules()[type(monitor)].queue([monitor], actor)[0]


@transaction.atomic
def delete_monitor(*, actor: Actor, monitor: Monitor) -> None:
    """It leaves every list. If it has ever signalled, it stays behind its alerts and keeps them true to the data."""
    require_editor_of(actor, [monitor.area_id])
    if lock_monitor(monitor) is None:
        return
    audit(actor, f"{monitor.AUDIT_NAME}.delete", monitor, **model_to_dict(monitor))
    if has_signalled(monitor):
        monitor.deleted_at, monitor.enabled = timezone.now(), False
        monitor.save(update_fields=["deleted_at", "enabled"])
        schedules()[type(monitor)].queue([monitor], actor)  # tells the alerts that it no longer watches
        return
    source = monitor.signal_source
    monitor.delete()
    Snapshot.objects.filter(source=source).only("pk").delete()
    Turn.objects.filter(source=source).delete()
