"""The names, marks and colours of methods and statuses."""

from django.utils.translation import gettext_lazy as _

from apps.common import charts
from apps.common.tables import Tone
from apps.common.text import Text
from apps.monitoring.weekly.rows import Row

LEVELS = "sentinel-level"
METHOD_NAMES = {LEVELS: _("Warning and advisory levels"), "farrington": _("Farrington–Noufaily"), "ears": _("EARS")}

# From the least to the most pressing.
STATUS_NAMES = {
    "missing": _("Not reported"),
    "untested": _("Not tested"),
    "quiet": _("No signal"),
    "excess": _("Above the limit"),
    "advisory": _("Advisory level"),
    "warning": _("Warning level"),
}
STATUS_MARKS = {"missing": "…", "untested": "?", "quiet": "", "excess": "▲", "advisory": "●", "warning": "■"}
STATUS_TONES: dict[str, Tone] = {"missing": "muted", "excess": "high", "advisory": "warning", "warning": "danger"}
STATUS_COLOURS = {
    "warning": charts.ALARM,
    "advisory": "#f2b84b",
    "excess": charts.SERIES[3],
    "quiet": "#f3f6f8",
    "untested": "#e2e2e2",
    "missing": charts.NO_DATA,
}
SIGNAL_STATUSES = ("warning", "advisory", "excess")
REMARKS = (STATUS_NAMES["excess"], _("Provisional"), _("Sentinels as last reported"))


def remarks_on(row: Row) -> list[Text]:
    if row.status == "missing":
        return []
    holding = (row.alarm and row.level, row.provisional, row.sentinels_carried)
    return [text for holds, text in zip(holding, REMARKS, strict=True) if holds]


def marked(status: str) -> str:
    return f"{STATUS_MARKS[status]} {STATUS_NAMES[status]}".strip()


def marks_legend() -> str:
    return "　".join(
        marked(status).replace(" ", "\N{NO-BREAK SPACE}") for status in (*SIGNAL_STATUSES, "untested", "missing")
    )
