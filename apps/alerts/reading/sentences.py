"""Signals in words. Each kind has its own opening; none claims more than its method can know."""

from collections.abc import Sequence
from datetime import date

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.alerts.display import wording
from apps.alerts.reading.signals import ShownSignal
from apps.alerts.signals import Direction, Kind, Severity
from apps.common.disclosure import BASE
from apps.common.numbers import format_expected, format_number

LEAST_EXPECTED_FOR_A_RATIO = 1


def count_text(signal: ShownSignal) -> str:
    """Such as "30 observed against 10.0 expected"."""
    if signal.observed is None:
        return _("a small count, which is hidden")
    observed = format_number(signal.observed)
    if signal.rounded:
        observed = _("about %(number)s") % {"number": observed}
    if signal.expected_is_small:
        facts = {"observed": observed, "number": BASE}
        return _("%(observed)s observed against fewer than %(number)d expected") % facts
    if signal.expected is None:
        return _("%(observed)s observed") % {"observed": observed}
    if signal.rounded:
        expected = _("about %(number)s") % {"number": format_number(signal.expected)}
    else:
        expected = format_expected(signal.expected)
    return _("%(observed)s observed against %(expected)s expected") % {"observed": observed, "expected": expected}


def rate_text(signal: ShownSignal) -> str:
    """The rate, or for a signal without a denominator, how many times the expected number it is."""
    if signal.rate is not None:
        rate = format_number(signal.rate, 1 if signal.rounded else 2)
        return pgettext("a rate and its unit", "%(rate)s %(unit)s") % {"rate": rate, "unit": signal.rate_unit}
    if signal.observed and signal.expected and signal.expected >= LEAST_EXPECTED_FOR_A_RATIO:
        ratio = signal.observed / signal.expected
        return _("%(ratio)s times the expected") % {"ratio": format_number(ratio, 2 if ratio < 1.5 else 1)}
    return ""


def describe(latest: Sequence[ShownSignal], *, start: date, direction: Direction | None) -> list[str]:
    """The sentences of an alert, from the signals of its latest period. `start` is when signals like the lead began."""
    lead = latest[0]
    if lead.kind == Kind.WAVE:
        parts = _wave(lead, start, direction)
    else:
        parts = [_opening(lead), _others(latest), _span(lead, start), _rarity(lead)]
    same_count = [one for one in latest if (one.areas, one.start) == (lead.areas, lead.start)]
    return [*parts, *dict.fromkeys(one.detail for one in same_count)]


def _figures(signal: ShownSignal) -> dict[str, str]:
    figures = count_text(signal)
    if signal.rate is not None:
        figures = _("%(count)s, or %(rate)s") % {"count": figures, "rate": rate_text(signal)}
    return {"what": signal.what, "where": signal.where, "period": signal.period, "figures": figures}


def _wave(lead: ShownSignal, start: date, direction: Direction | None) -> list[str]:
    facts = _figures(lead) | {"since": wording.first_period_text(start, lead.period_days)}
    parts = [_("A wave of %(what)s in %(where)s, since %(since)s. %(period)s: %(figures)s.") % facts]
    if direction:
        parts.append(str(wording.DIRECTION_SENTENCES[direction]))
    if lead.intensity:
        intensity = wording.INTENSITY_NAMES[lead.intensity]
        parts.append(_("It stands %(intensity)s.") % {"intensity": intensity})
    return parts


def _opening(lead: ShownSignal) -> str:
    if lead.kind == Kind.LEVEL and lead.severity == Severity.STRONG:
        return _("%(what)s is at warning level in %(where)s. %(period)s: %(figures)s.") % _figures(lead)
    if lead.kind == Kind.CASE:
        return _("%(what)s was reported in %(where)s. %(period)s: %(figures)s.") % _figures(lead)
    if lead.kind == Kind.NOTICE:
        return _("Notice: %(what)s is almost never seen in %(where)s. %(period)s: %(figures)s.") % _figures(lead)
    return _("%(what)s in %(where)s, %(period)s: %(figures)s.") % _figures(lead)


def _others(latest: Sequence[ShownSignal]) -> str:
    lead = latest[0]
    names: dict[str, str] = {}
    for signal in latest[1:]:
        names.update(zip(signal.areas, signal.area_names, strict=True))
    others = [name for code, name in names.items() if code not in lead.areas]
    if not others:
        return ""
    return _("The same period also signalled in %(where)s.") % {"where": wording.place_text(others)}


def _span(lead: ShownSignal, start: date) -> str:
    if start >= lead.start:
        return ""
    return _("The episode covers %(span)s.") % {"span": lead.span_since(start)}


def _rarity(lead: ShownSignal) -> str:
    """A weekly p value assumes more than real reports keep, so it stays in the table of signals."""
    if lead.rounded or lead.period_days == 7 or lead.kind == Kind.NOTICE:
        return ""
    if lead.kind == Kind.RISE and lead.recurrence_days:
        how_often = wording.how_often(lead.recurrence_days)
        return _("These monitors together are set to give a false alarm %(how_often)s.") % {"how_often": how_often}
    return wording.rarity_sentence(lead.p_value, lead.recurrence_days)
