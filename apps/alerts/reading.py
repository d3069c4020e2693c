"""An alert as one reader may see it. Pages, charts, the API and e-mail all show these, never the stored rows."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date

from django.utils.translation import gettext as _

from apps.accounts.actors import Actor
from apps.alerts.display import wording
from apps.alerts.models import LIVE_STATES, Alert, State, StoredSignal
from apps.alerts.signals import Point, Severity
from apps.alerts.texts import in_this_language
from apps.areas.models import Area
from apps.areas.scope import scope_codes, sees_small_counts
from apps.common.disclosure import hidden_cells, is_small
from apps.common.numbers import format_number
from apps.common.periods import parse_period
from apps.common.tables import Tone
from apps.common.text import join_sentences

TONES: dict[str, Tone] = {State.NEW: "danger", State.GROWING: "high", State.CONTINUING: "warning"}


@dataclass(frozen=True)
class ShownPoint(Point):
    hidden: bool = False
    signalled: bool = False

    @property
    def label(self) -> str:
        return parse_period(self.period).label


@dataclass(frozen=True)
class ShownSignal:
    what: str
    areas: list[str]
    area_names: list[str]
    start: date
    end: date
    period_days: int
    observed: int | None
    expected: float | None
    p_value: float | None
    recurrence_days: float | None
    detail: str
    severity: int
    method: str
    method_name: str
    url: str
    provisional: bool
    withdrawn: bool
    baseline_hidden: bool
    restricted: bool  # for a reader from whom small counts are hidden

    @property
    def hidden(self) -> bool:
        return self.observed is None

    def exported(self, figure: float | None) -> float | None:
        """For downloads and the API. All the digits of a fitted figure would fix the few hidden counts in its fit."""
        if figure is None or not self.restricted:
            return figure
        return float(format_number(figure, 1).replace(",", "") if figure >= 1 else f"{figure:.2g}")

    @property
    def where(self) -> str:
        return wording.place_text(self.area_names)

    @property
    def period(self) -> str:
        return wording.span_text(self.start, self.end, self.period_days)

    @property
    def severity_name(self) -> str:
        return str(wording.SEVERITY_NAMES[Severity(self.severity)])


@dataclass(frozen=True)
class ShownAlert:
    record: Alert
    lead: ShownSignal  # the one that the sentence and the chart are about
    signals: list[ShownSignal]
    series: list[ShownPoint]
    partial: bool  # some of its signals lie outside the reader's scope

    @property
    def title(self) -> str:
        return _("%(what)s: %(where)s") % {"what": self.lead.what, "where": self.lead.where}

    @property
    def all_places(self) -> str:
        return wording.all_places_text(self.lead.area_names)

    @property
    def span(self) -> str:
        return wording.span_text(self.record.start, self.record.end, self.lead.period_days)

    @property
    def severity_name(self) -> str:
        return str(wording.SEVERITY_NAMES[Severity(self.record.severity)])

    @property
    def tone(self) -> Tone:
        return TONES.get(self.record.state, "muted")

    @property
    def review(self) -> str:
        alert = self.record
        if alert.closed_at:
            return _("Closed: %(reason)s") % {"reason": alert.get_close_reason_display()}
        if alert.assignee:
            return _("With %(name)s") % {"name": alert.assignee}
        if alert.raised_at is None:
            return _("Found in past data")
        return _("No review needed") if alert.state == State.WITHDRAWN else _("Not taken yet")

    @property
    def figures(self) -> str:
        return wording.figures_text(self.lead.period, self.lead.observed, self.lead.expected)

    @property
    def line(self) -> str:
        """What follows the title where an alert gets one line."""
        if self.record.closed_at:
            return self.review
        return self.span if self.record.state == State.WITHDRAWN else self.figures

    @property
    def sentence(self) -> str:
        """What, where, how many, since when, and how rare."""
        lead = self.lead
        parts = [
            _("%(what)s in %(where)s, %(figures)s") % {"what": lead.what, "where": lead.where, "figures": self.figures}
        ]
        if self.record.start < lead.start:
            parts.append(_("The episode covers %(span)s.") % {"span": self.span})
        if lead.baseline_hidden and not lead.hidden:
            parts.append(_("The expected number is hidden, because it could reveal a count of 1–4."))
        parts.append(wording.rarity_sentence(lead.p_value, lead.recurrence_days))
        same_count = (
            one for one in self.signals if (one.areas, one.start, one.end) == (lead.areas, lead.start, lead.end)
        )
        parts += dict.fromkeys(one.detail for one in same_count if one.withdrawn == lead.withdrawn)
        if lead.withdrawn:
            parts = [_("Withdrawn: it no longer holds with the present data and settings. It read:"), *parts]
        elif lead.provisional and self.record.state in LIVE_STATES:
            parts.append(_("The figures are provisional."))
        return join_sentences(*parts)

    @property
    def hides_counts(self) -> bool:
        hidden = [signal.hidden or signal.baseline_hidden for signal in self.signals]
        return self.partial or any(hidden) or any(point.hidden for point in self.series)


def area_names(codes: Collection[str]) -> dict[str, str]:
    return {area.code: str(area) for area in Area.objects.filter(code__in=codes).only("name", "name_en")}


def show_alerts(alerts: Iterable[Alert], reader: Actor, *, as_viewer: bool = False) -> list[ShownAlert]:
    """The alerts must be `visible_to` the reader. E-mail is written `as_viewer`, whatever the reader's role."""
    alerts = list(alerts)
    signals: dict[int, list[StoredSignal]] = defaultdict(list)
    scope, partial = scope_codes(reader), set()
    for signal in StoredSignal.objects.filter(alert__in=alerts).defer("series"):
        if scope is None or not scope.isdisjoint(signal.areas):
            signals[signal.alert_id].append(signal)
        else:
            partial.add(signal.alert_id)
    leads = {number: _lead(members) for number, members in signals.items()}
    series = dict(StoredSignal.objects.filter(pk__in=[lead.pk for lead in leads.values()]).values_list("pk", "series"))
    names = area_names({code for members in signals.values() for signal in members for code in signal.areas})

    def show(alert: Alert) -> ShownAlert:
        members, lead = signals[alert.pk], leads[alert.pk]
        areas = {code for one in members for code in one.areas}
        restricted = as_viewer or not all(sees_small_counts(reader, code) for code in areas)
        points = [_point(row, members) for row in series[lead.pk]]
        hidden = _hidden(lead, members, points) if restricted else set()
        shown = {one.pk: _signal(one, names, hidden=one.pk in hidden, restricted=restricted) for one in members}
        if shown[lead.pk].baseline_hidden:
            points = [replace(point, expected=None, limit=None) for point in points]
        points = [replace(point, observed=None, hidden=True) if point.period in hidden else point for point in points]
        return ShownAlert(alert, shown[lead.pk], list(shown.values()), points, partial=alert.pk in partial)

    return [show(alert) for alert in alerts if alert.pk in leads]


def _lead(signals: Sequence[StoredSignal]) -> StoredSignal:
    holding = [signal for signal in signals if signal.withdrawn_at is None] or signals
    newest = max(holding, key=lambda signal: signal.pk)
    if newest.requested:
        return newest
    return max(holding, key=lambda signal: (signal.end, signal.severity, signal.p_value is not None, signal.pk))


def _within(period: str, signal: StoredSignal) -> bool:
    span = parse_period(period)
    return span.start <= signal.end and signal.start <= span.end


def _point(row: list, signals: Collection[StoredSignal]) -> ShownPoint:
    period, observed, expected, limit = row
    signalled = any(signal.withdrawn_at is None and _within(period, signal) for signal in signals)
    return ShownPoint(period, observed, expected, limit, signalled=signalled)


def _hidden(lead: StoredSignal, signals: Sequence[StoredSignal], points: Sequence[ShownPoint]) -> set[int | str]:
    """The signals (by key) and chart points (by period) whose counts must be hidden.

    Two signals over nearly the same areas or weeks give away the small count between them. So besides the lead, only
    a signal that is the sum of chart points in view keeps its count, or one that shares no period with any other.
    """
    counts: dict[int | str, float | None] = {lead.pk: lead.observed}
    counts |= {point.period: point.observed for point in points}
    parts = [point.period for point in points if point.observed is not None and _within(point.period, lead)]
    hidden = hidden_cells(counts, [(lead.pk, parts)] if parts else [])
    if is_small(abs(sum(counts[period] or 0 for period in parts) - lead.observed)):
        hidden.update(parts)  # a window inside a longer period, or wider than the chart: the rest is a count too
    for signal in signals:
        inside = [point for point in points if _within(point.period, signal)]
        in_view = not any(point.period in hidden for point in inside)
        on_chart = set(signal.areas) == set(lead.areas) and signal.observed == sum(p.observed or 0 for p in inside)
        rivals = (other for other in signals if other.start <= signal.end and signal.start <= other.end)
        alone = not inside and all(other.observed == signal.observed for other in rivals)
        if signal is not lead and (is_small(signal.observed) or not (alone or (on_chart and in_view))):
            hidden.add(signal.pk)
    return hidden


def _signal(signal: StoredSignal, names: dict[str, str], *, hidden: bool, restricted: bool) -> ShownSignal:
    """With a count goes all that it could be worked back from."""
    no_baseline = restricted and signal.moving_baseline
    no_test = hidden or no_baseline
    return ShownSignal(
        what=in_this_language(signal.what),
        areas=signal.areas,
        area_names=[names.get(code, code) for code in signal.areas],
        start=signal.start,
        end=signal.end,
        period_days=signal.period_days,
        observed=None if hidden else signal.observed,
        expected=None if no_baseline else signal.expected,
        p_value=None if no_test else signal.p_value,
        recurrence_days=None if no_test else signal.recurrence_days,
        detail="" if no_test else in_this_language(signal.detail),
        severity=signal.severity,
        method=signal.method,
        method_name=in_this_language(signal.method_name),
        url=signal.url,
        provisional=signal.provisional,
        withdrawn=signal.withdrawn_at is not None,
        baseline_hidden=no_baseline,
        restricted=restricted,
    )
