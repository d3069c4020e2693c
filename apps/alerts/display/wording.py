"""An alert's parts in words, in the active language."""

from collections.abc import Sequence
from datetime import date

from django.utils.translation import gettext as _
from django.utils.translation import pgettext_lazy

from apps.alerts.signals import Severity
from apps.common.numbers import format_number
from apps.common.periods import Unit, containing
from apps.common.text import comma_list, span_of

NAMED = 2  # of a longer list
LEAST_P = 0.0001
LONGEST_YEARS = 1000
UNIT_DAYS = {Unit.YEAR: 365, Unit.FISCAL_YEAR: 365, Unit.QUARTER: 89, Unit.MONTH: 28, Unit.WEEK: 7}
SEVERITY_NAMES = {
    Severity.NOTICE: pgettext_lazy("severity", "Low"),
    Severity.SIGNAL: pgettext_lazy("severity", "Medium"),
    Severity.STRONG: pgettext_lazy("severity", "High"),
}


def span_text(start: date, end: date, period_days: int) -> str:
    """In the longest unit that fits both the series and the dates."""
    units = (unit for unit, days in UNIT_DAYS.items() if days <= period_days)
    fitting = (unit for unit in units if (containing(start, unit).start, containing(end, unit).end) == (start, end))
    unit = next(fitting, Unit.DAY)
    return span_of(containing(start, unit).label, containing(end, unit).label)


def place_text(names: Sequence[str]) -> str:
    return comma_list(names, NAMED, areas=True)


def all_places_text(names: Sequence[str]) -> str:
    """Every name, where `place_text` leaves some out."""
    return _("Its areas: %(names)s") % {"names": comma_list(names)} if len(names) > NAMED + 1 else ""


def expected_text(expected: float) -> str:
    return format_number(expected, 1) if expected >= 1 else f"{expected:.2g}" if expected >= 0.001 else "<0.001"


def figures_text(period: str, observed: int | None, expected: float | None) -> str:
    """`observed` is None where it is hidden."""
    parts = {"period": period, "observed": format_number(observed)}
    if observed is None:
        return _("%(period)s: more than usual (the count is hidden).") % parts
    if expected is None:
        return _("%(period)s: %(observed)s observed.") % parts
    parts["expected"] = expected_text(expected)
    return _("%(period)s: %(observed)s observed against %(expected)s expected.") % parts


def rarity_sentence(p: float | None, recurrence_days: float | None) -> str:
    if recurrence_days is not None:
        return _("Chance alone gives this %(how_often)s.") % {"how_often": _how_often(recurrence_days)}
    if p is None:
        return ""
    if p < LEAST_P:
        return _("Chance alone gives this in fewer than 1 of 10,000 tests (p < 0.0001).")
    parts = {"tests": f"{float(f'{1 / p:.2g}'):,.0f}", "p": f"{p:.2g}"}
    return _("Chance alone gives this in about 1 of %(tests)s tests (p = %(p)s).") % parts


def _how_often(days: float) -> str:
    years = days / 365.25
    if years > LONGEST_YEARS:
        return _("less than once in 1,000 years")
    if years >= 2:
        return _("about once in %(years)d years") % {"years": float(f"{round(years):.2g}")}
    if days >= 60:
        return _("about once in %(months)d months") % {"months": round(years * 12)}
    return _("about once in %(days)d days") % {"days": max(1, round(days))}
