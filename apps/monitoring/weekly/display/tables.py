"""The tables of the weekly pages."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from apps.common.periods import parse_period
from apps.common.records import Kind
from apps.common.tables import HIDDEN, Cell, Column, Table
from apps.common.text import with_details
from apps.methods.weekly.waves import LEAST_CASES
from apps.monitoring.weekly.diseases import report_order
from apps.monitoring.weekly.display.selection import Scale, Selection
from apps.monitoring.weekly.display.wording import (
    DIRECTION_NAMES,
    INTENSITY_NAMES,
    STATUS_NAMES,
    STATUS_TONES,
    method_name,
    remarks_on,
)
from apps.monitoring.weekly.judged import Week
from apps.monitoring.weekly.models import PrefectureRule, Threshold, WeeklyMonitor, WeeklyRun
from apps.monitoring.weekly.summary import DiseaseWeek, WeekSummary
from apps.monitoring.weekly.tracing import weekly_term
from apps.monitoring.weekly.weeks import week_code, week_label
from apps.registry.display.marks import mark_texts
from apps.registry.queries import traced

COUNTED = ("excess", "warning", "advisory", "missing")


def week_columns(rows: Iterable[Week]) -> list[Column]:
    """Without those that these weeks have nothing for, such as the sentinels of a notifiable disease."""
    rows = list(rows)
    columns = [Column("status", _("Result")), Column("count", _("Reported cases"), 0)]
    if any(row.sentinels for row in rows):
        columns += [Column("sentinels", _("Sentinels"), 0), Column("per_sentinel", _("Per sentinel"), 2)]
    if any(row.verdict.expected is not None or row.baseline_hidden for row in rows):
        digits = int(any((row.verdict.upper or 0) % 1 for row in rows))
        columns += [Column("expected", _("Expected cases"), 1), Column("upper", _("Upper limit"), digits)]
    if any(row.verdict.p is not None for row in rows):
        columns.append(Column("p", _("p value"), kind="p"))
    return [*columns, Column("method", _("Statistical test")), Column("remarks", _("Remarks"))]


def count_cell(disease: str, row: Week) -> Any:
    return traced(HIDDEN if row.hidden else row.count, weekly_term(disease, [row.area], [row.week]), is_stored=True)


def observed_cell(selection: Selection, scale: Scale, row: Week) -> Any:
    if not scale.per_sentinel:
        return count_cell(selection.inputs.disease, row)
    return HIDDEN if row.hidden else row.per_sentinel


def _sentinels_cell(disease: str, row: Week) -> Any:
    if row.sentinels_carried:  # this week has no number of its own
        return row.sentinels
    return traced(row.sentinels, weekly_term(disease, [row.area], [row.week], Kind.SENTINELS), is_stored=True)


def week_cells(selection: Selection, row: Week) -> dict[str, Any]:
    verdict = row.verdict
    others = [
        with_details(method_name(other.method), STATUS_NAMES["excess"]) for other in row.verdicts[1:] if other.alarm
    ]
    if marked := selection.marks.get((row.area, row.week)):
        others += mark_texts(adjusted=marked.adjusted, provisional=marked.provisional)
    return {
        "status": Cell(str(STATUS_NAMES[row.status]), tone=STATUS_TONES.get(row.status, "")),
        "count": count_cell(selection.inputs.disease, row),
        "sentinels": _sentinels_cell(selection.inputs.disease, row),
        "per_sentinel": HIDDEN if row.hidden else row.per_sentinel,
        "expected": HIDDEN if row.baseline_hidden else verdict.expected,
        "upper": HIDDEN if row.baseline_hidden and verdict.upper is None else verdict.upper,
        "p": HIDDEN if row.hidden else verdict.p,
        "method": str(method_name(verdict.method)) or None,
        "remarks": " / ".join(map(str, [*remarks_on(row), *others])),
    }


def week_table(selection: Selection) -> Table:
    rows, lines = selection.chosen_week.values(), []
    for row in rows:
        area = Cell(selection.hierarchy.name(row.area), selection.link(row))
        lines.append(week_cells(selection, row) | {"area": area})
    return Table(
        "week",
        _("All areas in %(week)s") % {"week": week_label(selection.row.monday)},
        [Column("area", _("Area")), *week_columns(rows)],
        lines,
        notes=[_("…: not reported, or not known. A total is given only when all its parts have reported.")],
    )


def disease_table(summary: WeekSummary, *, notifiable: bool = False) -> Table | None:
    """The sentinel diseases, or else the notifiable ones."""
    diseases = [disease for disease in summary.diseases if disease.is_notifiable == notifiable]
    if not diseases:
        return None
    counted = ("case", "excess", "missing") if notifiable else COUNTED
    columns = [
        Column("disease", _("Disease")),
        Column("count", _("Reported cases"), 0),
        *([] if notifiable else [Column("per_sentinel", _("Per sentinel"), 2)]),
        Column("direction", _("From the week before")),
        Column("wave", STATUS_NAMES["wave"]),
        *(Column(status, STATUS_NAMES[status], 0) for status in counted),
    ]
    if not all(disease.monitor.enabled for disease in diseases):
        columns.append(Column("alerts", _("Raise alerts")))
    rows = [_disease_row(disease, summary, counted) for disease in diseases]
    note = _("Cases are summed over the areas that have reported. The columns of results count areas.")
    if notifiable:
        rows.sort(key=lambda row: row.get("count") in (0, None))
        return Table("notifiable", _("Notifiable diseases"), columns, rows, [note])
    return Table("diseases", _("Sentinel diseases"), columns, rows, [note])


def _disease_row(disease: DiseaseWeek, summary: WeekSummary, counted: Iterable[str]) -> dict[str, Any]:
    monitor, total, whole = disease.monitor, disease.total, disease.whole
    url = monitor.get_absolute_url()
    if summary.monday and total:
        url += f"?week={week_code(summary.monday)}"
    row: dict[str, Any] = {"disease": Cell(str(monitor.disease_name), url), "alerts": monitor.enabled}
    if total and summary.monday:
        term = weekly_term(monitor.disease, disease.summed_areas, [week_code(summary.monday)])
        row["count"] = HIDDEN if total.hidden else traced(total.count, term, is_stored=True)
        row["per_sentinel"] = HIDDEN if total.hidden else total.per_sentinel
    if whole and whole.direction and (whole.count or 0) >= LEAST_CASES:
        row["direction"] = str(DIRECTION_NAMES[whole.direction]).replace(" ", "\N{NO-BREAK SPACE}")
    if whole and whole.wave_since:
        text = _("Since %(week)s") % {"week": week_label(whole.wave_since)}
        text = with_details(text, INTENSITY_NAMES[whole.intensity]) if whole.intensity else text
        row["wave"] = text  # not a badge, which could not wrap
    statuses = Counter(cell.status for cell in disease.parts.values())
    statuses["excess"] = sum(cell.alarm and cell.status != "case" for cell in disease.parts.values())
    for status in counted if disease.areas else ():
        row[status] = Cell(statuses[status], tone=STATUS_TONES[status] if statuses[status] else "")
    return row


def runs_table(monitor: WeeklyMonitor, runs: Iterable[WeeklyRun]) -> Table:
    url = monitor.get_absolute_url()
    rows = [{"at": Cell(run.created_at, f"{url}?run={run.pk}"), "version": run.version} for run in runs]
    note = _(
        "Open a run to see what it found. The latest five are kept, the last of each week for two years, and every "
        "run that raised a new signal."
    )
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


def rules_table(rules: Iterable[PrefectureRule], *, may_edit: bool) -> Table:
    columns = [
        Column("disease", _("Disease")),
        Column("from", _("From week")),
        Column("season_start", _("The season starts at (per sentinel)"), 2),
        Column("warning_share", _("Warn above this share of the population at warning level (%)"), 0),
    ]
    rows = []
    for rule in sorted(rules, key=lambda rule: report_order(rule.disease)):
        row = {
            name: Cell(value, text=_("None set") if value is None else "") for name, value in vars(rule.values).items()
        }
        row["disease"] = Cell(str(rule.disease_name), reverse("weekly:rule", args=[rule.pk]) if may_edit else "")
        row["from"] = Cell(rule.first_week, text=parse_period(rule.first_week).label)
        rows.append(row)
    note = _("Either rule starts the disease's wave. The second needs the population of every health centre.")
    return Table("rules", _("The prefecture's own rules"), columns, rows, [note])
