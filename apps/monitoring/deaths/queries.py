from typing import Any

from django.db.models import JSONField, OuterRef, QuerySet, Subquery

from apps.accounts.actors import Actor
from apps.alerts.replay import Replay
from apps.areas import scope
from apps.areas.scope import in_scope, require_editor_of
from apps.common.periods import Unit, parse_period
from apps.common.records import Kind
from apps.monitoring.deaths.kind import DeathKind
from apps.monitoring.deaths.models import DeathMonitor, DeathRun
from apps.registry.queries import holdings
from apps.watching.replays import replay_monitor


def monitors_for(actor: Actor, *, with_deleted: bool = False) -> QuerySet[DeathMonitor]:
    latest = DeathRun.objects.filter(monitor=OuterRef("pk")).values("summary")[:1]
    manager: Any = DeathMonitor.with_deleted if with_deleted else DeathMonitor.objects
    monitors: QuerySet[DeathMonitor] = manager.visible_to(actor).select_related("area")
    return monitors.defer("area__geometry").annotate(summary=Subquery(latest, output_field=JSONField()))


def summary_for(actor: Actor, monitor: DeathMonitor) -> dict[str, str | None]:
    """Of a monitor from `monitors_for`: the latest period tested in the actor's scope, and the latest with an alarm."""
    stored = getattr(monitor, "summary", None) or {}
    entries = [entry for area, entry in stored.items() if in_scope(actor, area)]
    summary = {}
    for name in ("through", "alarm"):
        summary[name] = max((entry[name] for entry in entries if entry[name]), key=parse_period, default=None)
    return {"tested_through": summary["through"], "latest_alarm": summary["alarm"]}


def may_edit(actor: Actor, monitor: DeathMonitor) -> bool:
    return scope.may_edit(actor, monitor.area_id) and not monitor.deleted_at


def replay_for(
    actor: Actor, monitor: DeathMonitor, *, rise: float | None = None, duration: int = 4, **settings: Any
) -> Replay:
    """It is for editors alone: trying one limit after another would give a count away."""
    require_editor_of(actor, [monitor.area_id])
    return replay_monitor(DeathKind(), monitor, settings, rise=rise, duration=duration)


def held_series() -> list[tuple[str, str]]:
    """The units and causes in which deaths are stored by day, week or month. All causes come first."""
    held = holdings(Kind.DEATHS, unit__in=[Unit.DAY, Unit.WEEK, Unit.MONTH])
    return list(held.order_by("category", "-unit").values_list("unit", "category").distinct())
