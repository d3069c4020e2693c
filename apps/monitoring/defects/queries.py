from typing import Any

from django.db.models import JSONField, OuterRef, QuerySet, Subquery
from django.utils import timezone

from apps.accounts.actors import Actor
from apps.alerts.models import StoredSignal
from apps.alerts.replay import Replay
from apps.areas.hierarchy import load_hierarchy
from apps.areas.models import JAPAN, AreaKind, home_prefecture
from apps.areas.scope import in_scope, require_editor_of
from apps.common.disclosure import current_policy
from apps.common.periods import parse_period
from apps.common.records import Kind
from apps.common.tables import HIDDEN
from apps.jobs.models import Job
from apps.monitoring.defects.figures import Figures
from apps.monitoring.defects.jobs import run_area
from apps.monitoring.defects.kind import DefectKind
from apps.monitoring.defects.models import DefectMonitor, DefectRun
from apps.registry.anomalies.models import AnomalyCase
from apps.registry.models import Count
from apps.registry.queries import held_periods
from apps.watching.due import last_day_due
from apps.watching.replays import replay_monitor, with_settings
from apps.watching.runs import read_run

BASELINE_YEARS = 5
WATCHED_YEARS = 3


def monitors_for(actor: Actor, *, with_deleted: bool = False) -> QuerySet[DefectMonitor]:
    latest = DefectRun.objects.filter(monitor=OuterRef("pk"), latest=True).values("summary")[:1]
    manager: Any = DefectMonitor.with_deleted if with_deleted else DefectMonitor.objects
    monitors: QuerySet[DefectMonitor] = manager.visible_to(actor).select_related("area", "group")
    return monitors.defer("area__geometry").annotate(summary=Subquery(latest, output_field=JSONField()))


def summary_of(monitor: DefectMonitor) -> dict[str, Any]:
    """The last twelve months of a monitor from `monitors_for`.

    A reader of rounded counts gets no count here. These twelve months move on with each new one, and their many
    roundings could be averaged.
    """
    stored = getattr(monitor, "summary", None) or {"status": "waiting", "methods": []}
    summary = {name: stored.get(name) for name in ("status", "methods", "through", "observed", "expected")}
    if summary["observed"] is not None and current_policy().protects(monitor.area_id, kind=Kind.ANOMALIES):
        summary["observed"] = summary["expected"] = HIDDEN
        # Above or below a limit of a few cases is all but a count.
        if summary["status"] in ("high", "low"):
            summary["status"] = "quiet"
    through = summary["through"] and parse_period(summary["through"])
    is_calm = summary["status"] in ("quiet", "high", "low")
    if is_calm and through and through.end < last_day_due(through.unit, timezone.localdate()):
        summary["status"] = "overdue"
    return summary


def figures_of(monitor: DefectMonitor, run: DefectRun) -> Figures:
    """Raises MethodError, which says why, where the monitor could not run."""
    content = read_run(DefectKind(), run)
    content.findings.require_result()
    withdrawn = StoredSignal.objects.filter(source=monitor.signal_source, withdrawn_at__isnull=False).defer("series")
    signals = tuple(withdrawn.order_by("-withdrawn_at")) if run.latest else ()
    return Figures(monitor, content.inputs, content.findings, signals)


def replay_for(
    actor: Actor, monitor: DefectMonitor, *, rise: float | None = None, months: int = 12, **settings: Any
) -> Replay:
    """It is for editors alone: trying one limit after another would give a small count away."""
    require_editor_of(actor, [monitor.area_id])
    kind = DefectKind(tried=[with_settings(monitor, settings)])
    return replay_monitor(kind, monitor, settings, rise=rise, months=months)


def pending_job(actor: Actor, area: str | None = None) -> Job | None:
    """The last in the queue, so that a page reloads once all are done."""
    jobs = Job.objects.visible_to(actor).unfinished().filter(kind=run_area.name)
    return (jobs.filter(key=area) if area else jobs).order_by("-id").first()


def watchable_areas(actor: Actor) -> tuple[list[tuple[str, str]], list[str]]:
    """The areas on offer, and those chosen at first: the prefecture and its health centres."""
    hierarchy, home = load_hierarchy(), home_prefecture() or JAPAN
    usual = [home, *(node.code for node in hierarchy.areas_in(home, AreaKind.CENTRE))]
    counted = Count.objects.filter(kind=Kind.ANOMALIES).values_list("area", flat=True).distinct()
    recorded = AnomalyCase.objects.order_by().values_list("area", flat=True).distinct()
    codes = [code for code in dict.fromkeys([*usual, *sorted({*counted, *recorded})]) if in_scope(actor, code)]
    return [(code, hierarchy.name(code)) for code in codes], [code for code in codes if code in usual] or codes


def suggested_baseline() -> tuple[int, int] | None:
    """Up to five years of those with data, leaving the latest few to be watched."""
    years = {period.start.year for period in held_periods(Kind.ANOMALIES)}
    years |= {day.year for day in AnomalyCase.objects.dates("born_on", "year")}
    latest = sorted(years)[-BASELINE_YEARS - WATCHED_YEARS :][:-1][:BASELINE_YEARS]
    return (latest[0], latest[-1]) if latest else None
