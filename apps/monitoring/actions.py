"""What the actions of both kinds of monitor share."""

from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import models, transaction
from django.forms import model_to_dict

from apps.accounts.actors import Actor
from apps.accounts.audit import audit
from apps.areas.scope import require_editor_of
from apps.common.errors import InputError
from apps.monitoring.defects.models import DefectMonitor
from apps.monitoring.weekly.models import WeeklyMonitor


def require_valid(row: models.Model, **options: Any) -> None:
    """`options` are those of `full_clean`."""
    try:
        row.full_clean(**options)
    except ValidationError as error:
        field, messages = next(iter(error.message_dict.items()))
        raise InputError(messages[0], field=None if field == NON_FIELD_ERRORS else field) from error


@transaction.atomic
def delete_monitor(*, actor: Actor, monitor: DefectMonitor | WeeklyMonitor) -> None:
    """Its alerts stay, with their review."""
    require_editor_of(actor, [monitor.area_id])
    action = "defect_monitor.delete" if isinstance(monitor, DefectMonitor) else "weekly_monitor.delete"
    audit(actor, action, monitor, **model_to_dict(monitor))
    monitor.delete()
