"""Reads a monitor's inputs from the registry, and what a user may see of them."""

from dataclasses import dataclass
from datetime import date
from itertools import product
from typing import Any

from django.db.models import Max, Min, OuterRef, QuerySet, Subquery
from django.utils import timezone

from apps.accounts.actors import Actor
from apps.alerts.replay import Replay
from apps.areas.hierarchy import Hierarchy
from apps.areas.models import JAPAN, Area, AreaKind, home_prefecture
from apps.areas.scope import in_scope, scope_codes
from apps.common.periods import Period, Unit, containing, period_range
from apps.common.records import Kind
from apps.monitoring.weekly.diseases import report_order
from apps.monitoring.weekly.inputs import Inputs, Series
from apps.monitoring.weekly.models import WATCHED_KINDS, Threshold, WeeklyMonitor, WeeklyRun
from apps.monitoring.weekly.replay import Rise, replay
from apps.monitoring.weekly.weeks import WEEK, due_week, from_code
from apps.registry.models import Holding
from apps.registry.queries import holdings, read_counts

MOST_WEEKS = 15 * 52


def _weekly_reports(area: Area) -> QuerySet[Holding]:
    held = holdings(Kind.REPORTS, unit__in=[Unit.WEEK, Unit.DAY], start__lte=timezone.localdate())
    held = held.exclude(level=AreaKind.SITE).exclude(category="")
    return held if area.pk == JAPAN else held.filter(region=area.parent_id if area.kind == AreaKind.CENTRE else area.pk)


def held_diseases(area: Area | None = None) -> list[str]:
    held = _weekly_reports(area or Area(code=JAPAN))
    return sorted(held.values_list("category", flat=True).distinct(), key=report_order)


def watchable_areas(actor: Actor) -> QuerySet[Area]:
    areas = Area.objects.filter(kind__in=WATCHED_KINDS, valid_to=None, successor=None)
    codes = scope_codes(actor)
    return areas if codes is None else areas.filter(code__in=codes)


def may_edit(actor: Actor, area: str) -> bool:
    return actor.can_edit and in_scope(actor, area)


def may_edit_thresholds(actor: Actor) -> bool:
    """They hold for the whole installation."""
    return may_edit(actor, home_prefecture() or JAPAN)


def monitors_with_latest(actor: Actor) -> QuerySet[WeeklyMonitor]:
    """Each with the `latest` summary of its last run, or None."""
    runs = WeeklyRun.objects.filter(monitor=OuterRef("pk")).values("latest")[:1]
    return WeeklyMonitor.objects.visible_to(actor).select_related("area").annotate(latest=Subquery(runs))


def visible_inputs(
    actor: Actor, monitor: WeeklyMonitor, run: WeeklyRun | None = None, hierarchy: Hierarchy | None = None
) -> Inputs:
    """Today's inputs, or those of an earlier run, for the areas in the actor's scope."""
    inputs = Inputs.from_json(run.inputs) if run else read_inputs(monitor, hierarchy)
    codes = scope_codes(actor)
    return inputs if codes is None else inputs.only(codes)


def replay_for(actor: Actor, monitor: WeeklyMonitor, rise: Rise | None) -> Replay | None:
    """The monitor need not be saved with these settings. None where nothing in scope has been reported."""
    inputs = visible_inputs(actor, monitor)
    if not inputs.series:
        return None
    result = replay(inputs, rise)
    return result if actor.can_edit else result.without_small_counts()


def read_inputs(monitor: WeeklyMonitor, hierarchy: Hierarchy | None = None) -> Inputs:
    """The series of the monitor's area and of its parts, without those that never reported."""
    hierarchy = hierarchy or Hierarchy()
    parts = hierarchy.children(monitor.area_id, AreaKind.PREFECTURE if monitor.area_id == JAPAN else AreaKind.CENTRE)
    areas = [monitor.area_id, *(part.code for part in parts if part.exists_on(hierarchy.today))]
    weeks = _held_weeks(monitor, hierarchy.today)
    reports = _totals(Kind.REPORTS, areas, weeks, [monitor.disease], hierarchy)
    sentinels = _totals(Kind.SENTINELS, areas, weeks, _sentinel_categories(monitor.disease), hierarchy)
    cells = {area: list(map(_cell, reports[area], sentinels[area])) for area in areas}

    reported = [at for at in range(len(weeks)) if any(row[at][0] is not None for row in cells.values())]
    span = slice(reported[0], reported[-1] + 1) if reported else slice(0)
    due = max([due_week(hierarchy.today), *(week.start for week in weeks[span][-1:])])
    rows = Threshold.objects.filter(disease=monitor.disease)
    return Inputs(
        disease=monitor.disease,
        area=monitor.area_id,
        settings=monitor.settings,
        thresholds={from_code(row.first_week): row.values for row in rows},
        first=weeks[span.start].start if reported else due,
        due=due,
        series=[
            Series(area, [count for count, _ in row[span]], [number for _, number in row[span]])
            for area, row in cells.items()
            if any(count is not None for count, _ in row)
        ],
    )


def _held_weeks(monitor: WeeklyMonitor, today: date) -> list[Period]:
    held = _weekly_reports(monitor.area).filter(category=monitor.disease, start__gt=today - MOST_WEEKS * WEEK)
    days = held.aggregate(first=Min("start"), last=Max("start"))
    return (
        period_range(containing(days["first"], Unit.WEEK), containing(days["last"], Unit.WEEK)) if days["last"] else []
    )


def _sentinel_categories(disease: str) -> list[str]:
    """The disease's own sentinels come before those of all diseases. Most installations hold only one of the two."""
    held = set(holdings(Kind.SENTINELS, category__in=[disease, ""]).values_list("category", flat=True).distinct())
    return [category for category in (disease, "") if category in held]


def _totals(
    kind: str, areas: list[str], weeks: list[Period], categories: list[str], hierarchy: Hierarchy
) -> dict[str, list[int | None]]:
    """The first category that has a figure: as the area reported it, or else as its predecessors did together."""
    merged = [area for area in areas if hierarchy.predecessors(area)]
    own = read_counts(kind, areas, weeks, categories, boundaries="then", hierarchy=hierarchy)
    inherited = read_counts(kind, merged, weeks, categories, source=own.source, hierarchy=hierarchy)
    totals: dict[str, list[int | None]] = {area: [None] * len(weeks) for area in areas}
    for counts, codes in ((own, areas), (inherited, merged)):
        for category, area in product(categories, codes):
            totals[area] = [
                counts.total(area, week.text, category) if found is None else found
                for week, found in zip(weeks, totals[area], strict=True)
            ]
    return totals


def _cell(count: int | None, sentinels: int | None) -> tuple[int | None, int | None]:
    """No cases from no sentinels is no report."""
    return (None if (count, sentinels) == (0, 0) else count), sentinels or None


@dataclass(frozen=True)
class Latest:
    """A monitor's latest week, by area, as far as one reader's scope goes."""

    monitor: WeeklyMonitor
    areas: dict[str, dict[str, Any]]

    @property
    def week(self) -> str | None:
        return next((cell["week"] for cell in self.areas.values()), None)

    @property
    def parts(self) -> list[dict[str, Any]]:
        return [cell for area, cell in self.areas.items() if area != self.monitor.area_id] or [*self.areas.values()]


def latest_weeks(actor: Actor, area: str) -> list[Latest]:
    monitors = sorted(monitors_with_latest(actor).filter(area=area), key=lambda monitor: report_order(monitor.disease))
    return [
        Latest(monitor, {code: cell for code, cell in (vars(monitor)["latest"] or {}).items() if in_scope(actor, code)})
        for monitor in monitors
    ]
