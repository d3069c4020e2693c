"""The tables of the weekly pages."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from apps.accounts.actors import Actor
from apps.areas.scope import sees_small_counts
from apps.common.disclosure import is_small
from apps.common.periods import parse_period
from apps.common.tables import HIDDEN, Cell, Column, Table
from apps.monitoring.weekly.diseases import report_order
from apps.monitoring.weekly.display.selection import Selection
from apps.monitoring.weekly.display.wording import METHOD_NAMES, SIGNAL_STATUSES, STATUS_NAMES, STATUS_TONES, remarks_on
from apps.monitoring.weekly.models import Threshold, WeeklyMonitor, WeeklyRun
from apps.monitoring.weekly.queries import Latest
from apps.monitoring.weekly.rows import Row
from apps.monitoring.weekly.weeks import week_label

COUNTED = (*SIGNAL_STATUSES, "missing")


def week_columns() -> list[Column]:
    return [
        Column("status", _("Result")),
        Column("count", _("Reported cases"), 0),
        Column("sentinels", _("Sentinels"), 0),
        Column("per_sentinel", _("Per sentinel"), 2),
        Column("expected", _("Expected cases"), 1),
        Column("upper", _("Upper limit"), 1),
        Column("p", _("p value"), kind="p"),
        Column("method", _("Statistical test")),
        Column("remarks", _("Remarks")),
    ]


def week_cells(row: Row) -> dict[str, Any]:
    return {
        "status": Cell(str(STATUS_NAMES[row.status]), tone=STATUS_TONES.get(row.status, "")),
        "count": HIDDEN if row.hidden else row.count,
        "sentinels": row.sentinels,
        "per_sentinel": HIDDEN if row.hidden else row.per_sentinel,
        "expected": HIDDEN if row.baseline_hidden else row.expected,
        "upper": HIDDEN if row.baseline_hidden else row.upper,
        "p": HIDDEN if row.hidden or row.baseline_hidden else row.p,
        "method": str(METHOD_NAMES[row.method]) if row.method else None,
        "remarks": " / ".join(map(str, remarks_on(row))),
    }


def week_table(selection: Selection) -> Table:
    rows = selection.chosen_week.values()
    return Table(
        "week",
        _("All areas in %(week)s") % {"week": week_label(selection.row.monday)},
        [Column("area", _("Area")), *week_columns()],
        [week_cells(row) | {"area": Cell(selection.hierarchy.name(row.area), selection.link(row))} for row in rows],
        notes=[_("…: not reported, or not known. A total is given only when all its parts have reported.")],
    )


def disease_table(actor: Actor, latest: list[Latest]) -> Table:
    columns = [
        Column("disease", _("Disease")),
        Column("week", _("Week of the year")),
        Column("count", _("Reported cases"), 0),
        Column("per_sentinel", _("Per sentinel"), 2),
        *(Column(status, STATUS_NAMES[status], 0) for status in COUNTED),
        Column("alerts", _("Raise alerts")),
    ]
    note = _("Cases are summed over the areas that have reported. The next four columns count areas.")
    return Table("diseases", _("Diseases"), columns, [_disease_row(actor, entry) for entry in latest], [note])


def _disease_row(actor: Actor, entry: Latest) -> dict[str, Any]:
    monitor = entry.monitor
    row: dict[str, Any] = {"disease": Cell(str(monitor.disease_name), monitor.get_absolute_url())}
    row["alerts"] = monitor.enabled
    if entry.week is None:
        return row
    total = entry.areas.get(monitor.area_id, {})
    reported = (
        [total] if total.get("count") is not None else [cell for cell in entry.parts if cell["count"] is not None]
    )
    count = sum(cell["count"] for cell in reported) if reported else None
    sentinels = [cell["sentinels"] for cell in reported]
    if is_small(count) and not all(sees_small_counts(actor, area) for area in entry.areas):
        row |= {"count": HIDDEN, "per_sentinel": HIDDEN}
    elif count is not None:
        row |= {"count": count, "per_sentinel": count / sum(sentinels) if all(sentinels) else None}
    statuses = Counter(cell["status"] for cell in entry.parts)
    row |= {status: Cell(statuses[status], tone=STATUS_TONES[status] if statuses[status] else "") for status in COUNTED}
    return row | {"week": Cell(entry.week, text=parse_period(entry.week).label)}


def runs_table(monitor: WeeklyMonitor, runs: Iterable[WeeklyRun]) -> Table:
    url = monitor.get_absolute_url()
    rows = [{"at": Cell(run.created_at, f"{url}?run={run.pk}"), "version": run.version} for run in runs]
    note = _("A run is kept whenever the counts, settings or thresholds have changed. Open one to see it as it was.")
    return Table("runs", _("Runs"), [Column("at", _("Run at")), Column("version", _("Version"))], rows, [note])


def thresholds_table(thresholds: Iterable[Threshold], *, may_edit: bool) -> Table:
    columns = [
        Column("disease", _("Disease")),
        Column("from", _("From week")),
        Column("start", _("Warning starts at"), 2),
        Column("end", _("Warning ends under"), 2),
        Column("advisory", _("Advisory at"), 2),
    ]
    rows = [
        vars(row.values)
        | {
            "disease": Cell(str(row.disease_name), reverse("weekly:threshold", args=[row.pk]) if may_edit else ""),
            "from": Cell(row.first_week, text=parse_period(row.first_week).label),
            "advisory": Cell(row.advisory, text=_("None set") if row.advisory is None else ""),
        }
        for row in sorted(thresholds, key=lambda row: report_order(row.disease))
    ]
    note = _("2000 week 1 stands for “from the earliest data”. It is not the week in which a value was set.")
    return Table("thresholds", _("Thresholds, in reports per sentinel per week"), columns, rows, [note])
