"""Anomaly by health centre: where to look."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.common.numbers import format_number
from apps.common.periods import parse_period
from apps.common.tables import HIDDEN, Cell, Column, Table
from apps.common.text import join_sentences, labelled
from apps.documents.blocks import Document, Paragraph, Section
from apps.monitoring.defects.display.tables import state_cell
from apps.monitoring.defects.display.wording import STATES, method_list
from apps.monitoring.defects.models import DefectMonitor
from apps.monitoring.defects.queries import summary_of
from apps.monitoring.defects.tracing import last_year_cell


class Entry(NamedTuple):
    monitor: DefectMonitor
    summary: dict[str, Any]


def overview_entries(monitors: Iterable[DefectMonitor]) -> list[Entry]:
    return [Entry(monitor, summary_of(monitor)) for monitor in monitors]


def overview_document(entries: Sequence[Entry]) -> Document:
    alarmed = [entry for entry in entries if entry.summary["status"] in ("alarm", "third_case")]
    alarmed.sort(key=lambda entry: -len(entry.summary["methods"]))
    finding = [
        Paragraph(_finding(entries), "finding"),
        _table("alarmed", _("Monitors with an alarm or a notice"), alarmed) if alarmed else None,
    ]
    everything = _table("monitors", _("All monitors"), entries)
    return Document(_("Birth-defect monitoring"), [Section("", finding, key="finding"), everything])


def _finding(entries: Sequence[Entry]) -> str:
    states = Counter(entry.summary["status"] for entry in entries)
    running = [entry.monitor for entry in entries if entry.summary["through"]]
    values = {
        "count": states["alarm"],
        "running": len(running),
        "chance": format_number(sum(map(_false_alarms_a_year, running)), 2),
        "notices": states["third_case"],
        "unwatched": states["unwatched"],
        "paused": sum(not entry.monitor.enabled for entry in entries),
    }
    sentences = [_("No monitor has been able to test anything yet. Open one to see what it lacks.")]
    if running:
        sentences = [
            _(
                "%(count)s of %(running)s monitors alarmed in their last twelve months of data. By design, chance "
                "alone gives at most %(chance)s alarm(s) a year among them."
            )
        ]
    if values["notices"]:
        sentences.append(_("%(notices)s had several cases of an anomaly that is almost never seen."))
    if values["unwatched"]:
        sentences.append(_("%(unwatched)s have cases that are not tested, because their births are missing."))
    if values["paused"]:
        sentences.append(_("%(paused)s monitor(s) are set to raise no alerts."))
    return join_sentences(*sentences) % values


def _false_alarms_a_year(monitor: Any) -> float:
    even_share = 1 / (monitor.false_alarm_years * monitor.shared_by)  # as in the first release's runs
    return float(monitor.summary.get("false_alarms_a_year", even_share))


def state_grid(entries: Sequence[Entry]) -> dict[str, Any]:
    """The page's way into the monitors: a link for each anomaly and area, marked with its state."""
    cells = {(monitor.group, monitor.area): _cell(monitor, summary) for monitor, summary in entries}
    areas = sorted({area for _group, area in cells}, key=lambda area: (len(area.code), area.code))
    groups = sorted({group for group, _area in cells}, key=lambda group: group.pk)
    states = Counter(entry.summary["status"] for entry in entries)
    return {
        "areas": areas,
        "rows": [(group, [cells.get((group, area)) for area in areas]) for group in groups],
        "legend": [
            (state, mark, name, states[state]) for state, (name, mark, _tone) in STATES.items() if states[state]
        ],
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
        | {"observed": last_year_cell(monitor, summary["observed"])}
        for monitor, summary in entries
    ]
    return Table(key, title, columns, rows, [_("Each monitor's last twelve months of data.")])
