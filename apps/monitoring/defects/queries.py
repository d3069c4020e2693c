from typing import Any

from django.db.models import JSONField, OuterRef, QuerySet, Subquery
from django.utils import timezone

from apps.accounts.actors import Actor
from apps.alerts.models import StoredSignal
from apps.areas.hierarchy import Hierarchy
from apps.areas.models import JAPAN, AreaKind, home_prefecture
from apps.areas.scope import in_scope, sees_small_counts
from apps.common.disclosure import is_small
from apps.common.periods import parse_period
from apps.common.records import Kind
from apps.common.tables import HIDDEN
from apps.jobs.models import Job
from apps.monitoring.defects.analysis import analyse
from apps.monitoring.defects.figures import Figures
from apps.monitoring.defects.findings import last_day_due
from apps.monitoring.defects.inputs import Inputs
from apps.monitoring.defects.jobs import run_monitors
from apps.monitoring.defects.models import DefectMonitor, DefectRun
from apps.registry.anomalies.models import AnomalyCase
from apps.registry.models import Count
from apps.registry.queries import held_periods

BASELINE_YEARS = 5
WATCHED_YEARS = 3


def monitors_for(actor: Actor) -> QuerySet[DefectMonitor]:
    latest = DefectRun.objects.filter(monitor=OuterRef("pk"), latest=True).values("summary")[:1]
    monitors = DefectMonitor.objects.visible_to(actor).select_related("area", "group").defer("area__geometry")
    return monitors.annotate(summary=Subquery(latest, output_field=JSONField()))


def summary_for(actor: Actor, monitor: DefectMonitor) -> dict[str, Any]:
    """The last twelve months of a monitor from `monitors_for`.

    A reader who may not see small counts sees none here, as the areas' counts add up and the groups' overlap.
    """
    stored = getattr(monitor, "summary", None) or {"status": "waiting", "methods": []}
    summary = {name: stored.get(name) for name in ("status", "methods", "through", "observed", "expected")}
    if summary["observed"] is not None and not sees_small_counts(actor, monitor.area_id):
        summary["observed"] = summary["expected"] = HIDDEN
        # Above or below a limit of a few cases is all but a count.
        if summary["status"] in ("high", "low") and is_small(stored["latest_cases"]):
            summary["status"] = "quiet"
    through = summary["through"] and parse_period(summary["through"])
    if through and not summary["methods"] and through.end < last_day_due(through.unit, timezone.localdate()):
        summary["status"] = "overdue"
    return summary


def figures_for(actor: Actor, monitor: DefectMonitor, run: DefectRun) -> Figures:
    """Raises MethodError, which says why, where the monitor cannot run."""
    inputs = Inputs.from_json(run.inputs)
    withdrawn = StoredSignal.objects.filter(source=monitor.source, withdrawn_at__isnull=False).defer("series")
    signals = tuple(withdrawn.order_by("-withdrawn_at")) if run.latest else ()
    return Figures(inputs, analyse(inputs), sees_small_counts(actor, monitor.area_id), signals)


def pending_job(actor: Actor, area: str | None = None) -> Job | None:
    """The last in the queue, so that a page reloads once all are done."""
    jobs = Job.objects.visible_to(actor).unfinished().filter(kind=run_monitors.name)
    return (jobs.filter(key=area) if area else jobs).order_by("-id").first()


def watchable_areas(actor: Actor) -> tuple[list[tuple[str, str]], list[str]]:
    """The areas on offer, and those chosen at first: the prefecture and its health centres."""
    hierarchy, home = Hierarchy(), home_prefecture() or JAPAN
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
