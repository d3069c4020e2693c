"""The words for methods, levels and the reasons behind a choice of method."""

from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from apps.common.tables import Tone
from apps.common.text import Text
from apps.monitoring.weekly.detection import Week
from apps.monitoring.weekly.inputs import Settings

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
SIGNAL_STATUSES = ("warning", "advisory", "excess")


def status_of(week: Week) -> str:
    if week.count is None:
        return "missing"
    return week.level or ("excess" if week.alarm else "quiet" if week.tested else "untested")


def why_this_method(week: Week, settings: Settings) -> Text:
    if settings.method == "none":
        return _("This monitor runs no statistical test.")
    if week.verdict is None:
        text = (
            _("No statistical test: too few weeks were reported since the break in the series.")
            if week.after_break
            else _("No statistical test: too few earlier weeks were reported.")
        )
    elif week.verdict.method == "farrington":
        text = _("Farrington–Noufaily is used, because {years} year(s) of comparable history show the usual season.")
    elif settings.method == "ears":
        text = _("EARS {variant} is used, as this monitor is set to. It does not allow for the season.")
    elif week.after_break:
        text = _(
            "EARS {variant} is used, because the {weeks} weeks since the break in the series are too few or too "
            "incomplete for Farrington–Noufaily, which needs three years. EARS does not allow for the season."
        )
    else:
        text = _(
            "EARS {variant} is used, because the {weeks} weeks of history are too few or too incomplete for "
            "Farrington–Noufaily, which needs three years. EARS does not allow for the season."
        )
    years = week.verdict.years if week.verdict else 0
    return format_lazy(text, years=years, weeks=week.history, variant=settings.ears_variant)
