"""Keeps two workers, or a worker and a user, from changing one monitor's results at once."""

from collections.abc import Sequence

from django.db import transaction
from django.db.models import F

from apps.watching.kinds import MonitorT
from apps.watching.models import Turn


@transaction.atomic
def take_turns(sources: Sequence[str]) -> dict[str, int]:
    """Call it before reading anything. A higher turn has then read data that are at least as new."""
    Turn.objects.bulk_create([Turn(source=source) for source in sources], ignore_conflicts=True)
    turns = Turn.objects.filter(source__in=sources)
    turns.update(started=F("started") + 1)
    return dict(turns.values_list("source", "started"))


def lock_monitor(monitor: MonitorT, turn: int | None = None) -> MonitorT | None:
    """The monitor as it now stands, locked until the transaction ends.

    None if it is gone, or if a later turn has finished. The caller must then store nothing.
    """
    current: MonitorT | None = type(monitor).with_deleted.select_for_update().filter(pk=monitor.pk).first()
    if current is None or turn is None:
        return current
    if Turn.objects.filter(source=monitor.signal_source, finished__lt=turn).update(finished=turn):
        return current
    return None
