"""The latest week of every disease in one area, from the monitors' last runs."""

from collections import Counter
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from django.utils.translation import gettext as _

from apps.accounts.actors import Actor
from apps.areas.hierarchy import Hierarchy
from apps.areas.scope import in_scope, sees_small_counts
from apps.common.charts import Chart, label
from apps.common.disclosure import is_small
from apps.common.periods import parse_period
from apps.common.tables import HIDDEN, Cell, Column, Table
from apps.common.text import comma_list
from apps.monitoring.weekly.diseases import report_order
from apps.monitoring.weekly.models import WeeklyMonitor
from apps.monitoring.weekly.pages.cells import marked
from apps.monitoring.weekly.pages.places import STATUS_COLOURS, marks_legend, named_axis, size_for
from apps.monitoring.weekly.queries import monitors_with_latest
from apps.monitoring.weekly.wording import SIGNAL_STATUSES, STATUS_MARKS, STATUS_NAMES, STATUS_TONES

COUNTED = (*SIGNAL_STATUSES, "missing")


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


def summary(latest: list[Latest]) -> list[str]:
    week = max((entry.week for entry in latest if entry.week), default=None)
    if week is None:
        return []
    cells = [(entry, cell["status"]) for entry in latest if entry.week == week for cell in entry.areas.values()]
    sentences = [_("The latest reports are those of %(week)s.") % {"week": parse_period(week).label}]
    for status in SIGNAL_STATUSES:
        if names := dict.fromkeys(str(entry.monitor.disease_name) for entry, found in cells if found == status):
            sentences.append(_("%(status)s: %(names)s.") % {"status": STATUS_NAMES[status], "names": comma_list(names)})
    if len(sentences) == 1:
        tested = any(status == "quiet" for _entry, status in cells)
        sentences.append(_("No area that was tested has a signal.") if tested else _("Nothing could be tested."))
    return sentences


def status_grid(latest: list[Latest], hierarchy: Hierarchy) -> Chart | None:
    entries = [entry for entry in latest if entry.areas]
    areas = sorted({area for entry in entries for area in entry.areas})
    if not areas:
        return None
    names = [hierarchy.name(area) for area in areas]
    diseases = [str(entry.monitor.disease_name) for entry in entries]
    grid = [[entry.areas.get(area, {}).get("status", "missing") for area in areas] for entry in entries]
    order = list(STATUS_COLOURS)
    trace = {
        "type": "heatmap",
        "z": [[order.index(status) for status in line] for line in grid],
        "zmin": 0,
        "zmax": len(order) - 1,
        "colorscale": [[at / (len(order) - 1), STATUS_COLOURS[status]] for at, status in enumerate(order)],
        "showscale": False,
        "text": [[STATUS_MARKS[status] for status in line] for line in grid],
        "texttemplate": "%{text}",
        "textfont": {"size": 12},
        "hoverinfo": "text",
        "hovertext": [
            [label(disease, name, marked(status)) for name, status in zip(names, line, strict=True)]
            for disease, line in zip(diseases, grid, strict=True)
        ],
        "customdata": [
            [
                entry.monitor.get_absolute_url() + "?" + urlencode({"area": area}) if area in entry.areas else ""
                for area in areas
            ]
            for entry in entries
        ],
        "xgap": 2,
        "ygap": 2,
    }
    title = _("The latest week by disease and area")
    table = Table(
        "grid",
        title,
        [Column("disease", _("Disease")), *map(Column, areas, names)],
        [
            {"disease": disease} | {area: str(STATUS_NAMES[status]) for area, status in zip(areas, line, strict=True)}
            for disease, line in zip(diseases, grid, strict=True)
        ],
    )
    layout = {
        "xaxis": named_axis(names) | {"tickangle": -40},
        "yaxis": named_axis(diseases) | {"autorange": "reversed"},
    }
    return Chart(title, [trace], layout, table, size_for(len(entries) + 3), marks_legend())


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
