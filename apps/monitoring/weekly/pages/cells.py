"""A judged week in words: as table cells, and as the text under the pointer."""

from typing import Any

from django.utils.translation import gettext as _

from apps.common.charts import label
from apps.common.numbers import format_number
from apps.common.tables import HIDDEN, Cell, Column
from apps.common.text import labelled
from apps.monitoring.weekly.rows import Row
from apps.monitoring.weekly.weeks import week_label
from apps.monitoring.weekly.wording import METHOD_NAMES, STATUS_MARKS, STATUS_NAMES, STATUS_TONES


def marked(status: str) -> str:
    return f"{STATUS_MARKS[status]} {STATUS_NAMES[status]}".strip()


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
        "remarks": " / ".join(_remarks(row)),
    }


def hover(place: str, row: Row) -> str:
    lines = [f"{place} {week_label(row.monday)}", marked(row.status)]
    if row.status != "missing":
        lines.append(labelled(_("Reported cases"), format_number(HIDDEN if row.hidden else row.count)))
    if row.per_sentinel is not None:
        lines.append(labelled(_("Per sentinel"), format_number(row.per_sentinel, 2)))
    if row.expected is not None:
        lines.append(labelled(_("Expected cases"), format_number(row.expected, 1)))
    return label(*lines, *_remarks(row))


def _remarks(row: Row) -> list[str]:
    if row.status == "missing":
        return []
    remarks = [
        (row.alarm and row.level, _("Above the limit")),
        (row.provisional, _("Provisional")),
        (row.sentinels_carried, _("Sentinels as last reported")),
    ]
    return [text for holds, text in remarks if holds]
