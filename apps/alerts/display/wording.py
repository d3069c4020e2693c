"""An alert's parts in words, in the active language."""

from collections.abc import Sequence
from datetime import date

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext_lazy

from apps.alerts.signals import Direction, Intensity, Kind, Severity
from apps.common.periods import Unit, containing
from apps.common.text import Text, comma_list, span_of

NAMED = 2  # of a longer list
LEAST_P = 0.0001
LONGEST_YEARS = 1000
UNIT_DAYS = {Unit.YEAR: 365, Unit.FISCAL_YEAR: 365, Unit.QUARTER: 89, Unit.MONTH: 28, Unit.WEEK: 7}
SEVERITY_NAMES = {
    Severity.NOTICE: pgettext_lazy("severity", "Low"),
    Severity.SIGNAL: pgettext_lazy("severity", "Medium"),
    Severity.STRONG: pgettext_lazy("severity", "High"),
}
KIND_NAMES = {
    Kind.WAVE: pgettext_lazy("kind of alert", "Wave"),
    Kind.LEVEL: pgettext_lazy("kind of alert", "Warning level"),
    Kind.LOCAL: pgettext_lazy("kind of alert", "Local excess"),
    Kind.CASE: pgettext_lazy("kind of alert", "Case reported"),
    Kind.RISE: pgettext_lazy("kind of alert", "Rise"),
    Kind.NOTICE: pgettext_lazy("kind of alert", "Notice"),
}
INTENSITY_NAMES: dict[int, Text] = {
    Intensity.LOW: pgettext_lazy("intensity of a wave", "under the usual peak"),
    Intensity.MEDIUM: pgettext_lazy("intensity of a wave", "at the usual peak"),
    Intensity.HIGH: pgettext_lazy("intensity of a wave", "above the usual peak"),
    Intensity.VERY_HIGH: pgettext_lazy("intensity of a wave", "far above the usual peak"),
}
ARROWS = {Direction.RISING: "↑", Direction.STEADY: "→", Direction.FALLING: "↓"}
DIRECTION_NAMES = {
    Direction.RISING: pgettext_lazy("direction of an alert", "rising"),
    Direction.STEADY: pgettext_lazy("direction of an alert", "steady"),
    Direction.FALLING: pgettext_lazy("direction of an alert", "falling"),
}
DIRECTION_SENTENCES = {
    Direction.RISING: gettext_lazy("It is rising."),
    Direction.STEADY: gettext_lazy("It is steady."),
    Direction.FALLING: gettext_lazy("It is falling."),
}


def span_text(start: date, end: date, period_days: int) -> str:
    """In the longest unit that fits both the series and the dates."""
    units = (unit for unit, days in UNIT_DAYS.items() if days <= period_days)
    fitting = (unit for unit in units if (containing(start, unit).start, containing(end, unit).end) == (start, end))
    unit = next(fitting, Unit.DAY)
    return span_of(containing(start, unit).label, containing(end, unit).label)


def place_text(names: Sequence[str]) -> str:
    if len(names) == 1:  # nearly always, and it needs no translation
        return names[0]
    return comma_list(names, NAMED, areas=True)


def some_names(names: Sequence[str], most: int) -> str:
    """Without counting the rest, for a place where another number already stands."""
    different = list(dict.fromkeys(names))
    if len(different) <= most:
        return comma_list(different)
    return _("%(names)s among others") % {"names": comma_list(different[:most])}


def all_places_text(names: Sequence[str]) -> str:
    """Every name, where `place_text` leaves some out."""
    return _("Its areas: %(names)s") % {"names": comma_list(names)} if len(names) > NAMED + 1 else ""


def first_period_text(start: date, period_days: int) -> str:
    unit = next((unit for unit, days in UNIT_DAYS.items() if days <= period_days), Unit.DAY)
    return containing(start, unit).label


def direction_text(direction: Direction | None) -> str:
    return f"{ARROWS[direction]} {DIRECTION_NAMES[direction]}" if direction else ""


def intensity_text(intensity: int) -> str:
    return str(INTENSITY_NAMES.get(intensity, ""))


def rarity_sentence(p: float | None, recurrence_days: float | None) -> str:
    if recurrence_days is not None:
        return _("Chance alone gives this %(how_often)s.") % {"how_often": how_often(recurrence_days)}
    if p is None:
        return ""
    if p < LEAST_P:
        return _("Chance alone gives this in fewer than 1 of 10,000 tests (p < 0.0001).")
    parts = {"tests": f"{float(f'{1 / p:.2g}'):,.0f}", "p": f"{p:.2g}"}
    return _("Chance alone gives this in about 1 of %(tests)s tests (p = %(p)s).") % parts


def how_often(days: float) -> str:
    years = days / 365.25
    if years > LONGEST_YEARS:
        return _("less than once in 1,000 years")
    if years >= 2:
        return _("about once in %(years)d years") % {"years": float(f"{round(years):.2g}")}
    if days >= 60:
        return _("about once in %(months)d months") % {"months": round(years * 12)}
    return _("about once in %(days)d days") % {"days": max(1, round(days))}
