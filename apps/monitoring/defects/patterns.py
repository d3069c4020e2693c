"""Say in words which pattern a monitor's data resemble, and the evidence."""

from django.utils.dates import MONTHS
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.common.numbers import format_number, format_p
from apps.monitoring.defects.figures import Figures
from apps.monitoring.defects.wording import span

SENTENCES = {
    "spike": gettext_lazy("The data resemble a passing spike: the rate changed for a while and then went back."),
    "step": gettext_lazy("The data resemble a lasting step: the rate changed at one time and has stayed there."),
    "recent": gettext_lazy("The rate has changed lately. It is too early to tell a passing spike from a lasting step."),
    "drift": gettext_lazy("The data resemble a drift: the rate has been changing gradually."),
    "season": gettext_lazy("The data resemble a season: the rate rises and falls with the time of year."),
    "fewer_births": gettext_lazy("There are only fewer births: cases have fallen with them, and the rate is steady."),
    "steady": gettext_lazy("The data show no pattern beyond chance."),
    "too_few": gettext_lazy("There are too few cases or periods to make out a pattern."),
}
SHAPE_NAMES = {
    "spike": gettext_lazy("Passing spike"),
    "step": gettext_lazy("Lasting step"),
    "drift": gettext_lazy("Drift"),
    "season": gettext_lazy("Season"),
}


def pattern_name(figures: Figures) -> str:
    pattern = figures.confirmation.pattern
    return pattern.name if pattern else "too_few"


def p_text(p: float) -> str:
    return "p ≤ 0.001" if p <= 0.001 else f"p = {format_p(p)}"


def evidence(figures: Figures) -> list[str]:
    found = figures.confirmation
    if not found.pattern or figures.guarded:
        return []
    best, trend, lines = found.pattern.best, found.trend, []
    if best and best.first is not None and best.last is not None:
        periods = (figures.inputs.period(found.first + step) for step in (best.first, best.last))
        values = {"span": span(*periods), "ratio": format_number(best.ratio, 1), "p": p_text(best.p)}
        text = (
            _("All the cases fall in %(span)s (%(p)s).")
            if best.ratio is None
            else _("In %(span)s the rate is %(ratio)s times that of the other periods (%(p)s).")
        )
        lines.append(text % values)
    elif best and best.name == "season" and found.season:
        values = {"month": str(MONTHS[found.season.walter_elwood.peak_month]), "p": p_text(best.p)}
        lines.append(_("The rate is highest around %(month)s (%(p)s).") % values)
    if trend and trend.percent_interval and trend.regression.reliable:
        lower, upper = (f"{limit:+,.1f}" for limit in trend.percent_interval)
        text = _(
            "Over the whole series the rate changes by %(percent)s%% a year (95%% interval %(lower)s to %(upper)s)."
        )
        lines.append(text % {"percent": f"{trend.percent_a_year:+,.1f}", "lower": lower, "upper": upper})
    text = _("Births in the last third of the series are %(percent)s%% of those in the first third.")
    lines.append(text % {"percent": format_number(100 * found.pattern.births_ratio)})
    if best and best.first is not None:
        lines.append(_("Such a change can by itself make the tests below significant."))
    elif best is None and figures.result.alarms:
        lines.append(
            _("This compares the periods with each other, and does not overrule an alarm against the baseline.")
        )
    return lines
