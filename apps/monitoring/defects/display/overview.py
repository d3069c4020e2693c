"""Anomaly by health centre: where to look."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.accounts.actors import Actor
from apps.common.numbers import format_number
from apps.common.periods import parse_period
from apps.common.tables import HIDDEN, Cell, Column, Table
from apps.common.text import labelled
from apps.monitoring.defects.display.tables import state_cell
from apps.monitoring.defects.display.wording import STATES, method_list
from apps.monitoring.defects.models import DefectMonitor
from apps.monitoring.defects.queries import summary_for

Entry = tuple[DefectMonitor, dict[str, Any]]


def overview_context(actor: Actor, monitors: Sequence[DefectMonitor]) -> dict[str, Any]:
    entries = [(monitor, summary_for(actor, monitor)) for monitor in monitors]
    cells = {(monitor.group, monitor.area): _cell(monitor, summary) for monitor, summary in entries}
    areas = sorted({monitor.area for monitor in monitors}, key=lambda area: (len(area.code), area.code))
    groups = sorted({monitor.group for monitor in monitors}, key=lambda group: group.pk)
    alarmed = sorted((entry for entry in entries if entry[1]["methods"]), key=lambda entry: -len(entry[1]["methods"]))
    running = [monitor for monitor, summary in entries if summary["through"]]
    states = Counter(summary["status"] for _monitor, summary in entries)
    return {
        "areas": areas,
        "grid": [(group, [cells.get((group, area)) for area in areas]) for group in groups],
        "legend": [
            (state, mark, name, states[state]) for state, (name, mark, _tone) in STATES.items() if states[state]
        ],
        "running": len(running),
        "paused": sum(not monitor.enabled for monitor in monitors),
        "by_chance": sum(1 / (monitor.false_alarm_years * monitor.shared_by) for monitor in running),
        "alarmed": _table("alarmed", _("Monitors that alarmed"), alarmed),
        "everything": _table("monitors", _("All monitors"), entries),
    }


def _cell(monitor: DefectMonitor, summary: dict[str, Any]) -> dict[str, Any]:
    name, mark, _tone = STATES[summary["status"]]
    text = labelled(monitor, name)
    if summary["observed"] not in (None, HIDDEN):
        text += f" ({_('Observed')} {summary['observed']:,} / {_('Expected')} {format_number(summary['expected'], 1)})"
    mark += str(len(summary["methods"]) or "")
    return {"url": monitor.get_absolute_url(), "state": summary["status"], "mark": mark, "text": text}


def _table(key: str, title: str, entries: Sequence[Entry]) -> Table:
    columns = [
        Column("group", _("Anomaly group")),
        Column("area", _("Area")),
        Column("state", pgettext("defects", "State")),
        Column("methods", _("Methods that alarmed")),
        Column("observed", _("Observed"), 0),
        Column("expected", _("Expected"), 1),
        Column("through", _("Data through")),
    ]
    rows = [
        summary
        | {"group": Cell(str(monitor.group), url=monitor.get_absolute_url()), "area": str(monitor.area)}
        | {"state": state_cell(summary["status"]), "methods": method_list(summary["methods"])}
        | {"through": summary["through"] and parse_period(summary["through"]).label}
        for monitor, summary in entries
    ]
    return Table(key, title, columns, rows, [_("Each monitor's last twelve months of data.")])
