"""A stored signal and its chart in the reader's language, with counts as the current policy gives them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from apps.alerts.display import wording
from apps.alerts.models import StoredSignal
from apps.alerts.rounding import Counted
from apps.alerts.signals import Kind, Point, Severity
from apps.alerts.texts import in_this_language
from apps.alerts.tracing import tracer_of
from apps.areas.hierarchy import Hierarchy
from apps.common.disclosure import coarse_p, current_policy
from apps.common.periods import parse_period
from apps.common.text import span_of


@dataclass(frozen=True)
class ShownPoint(Point):
    hidden: bool = False
    signalled: bool = False

    @property
    def start(self) -> date:
        return parse_period(self.period.partition("/")[0]).start

    @property
    def end(self) -> date:
        return parse_period(self.period.rpartition("/")[2]).end

    @property
    def label(self) -> str:
        periods = self.period.split("/")
        return span_of(parse_period(periods[0]).label, parse_period(periods[-1]).label)


@dataclass(frozen=True, kw_only=True)
class ShownSignal:
    kind: str
    what: str
    areas: list[str]
    area_names: list[str]
    whole: str
    start: date
    end: date
    period_days: int
    observed: int | None  # None where it is hidden
    rounded: bool
    expected: float | None
    expected_is_small: bool  # it is under 5, and this reader gets no more than that
    rate: float | None
    rate_unit: str
    direction: str
    intensity: int
    p_value: float | None  # where the count is rounded, an upper bound
    recurrence_days: float | None
    detail: str
    severity: int
    method: str
    method_name: str
    url: str
    provisional: bool
    withdrawn: bool
    raises_alert: bool
    traceable_id: int | None = None  # the stored signal's, if this reader may trace its counts

    @property
    def hidden(self) -> bool:
        return self.observed is None

    @property
    def where(self) -> str:
        return wording.place_text(self.area_names)

    @property
    def period(self) -> str:
        return self.span_since(self.start)

    def span_since(self, start: date) -> str:
        # An episode of anomalies moves by quarters, but its cases are counted by month.
        by_month = self.kind in (Kind.RISE, Kind.NOTICE) and 31 < self.period_days < 365
        return wording.span_text(start, self.end, 31 if by_month else self.period_days)

    @property
    def severity_name(self) -> str:
        return str(wording.SEVERITY_NAMES[Severity(self.severity)])


def show_signal(signal: StoredSignal, hierarchy: Hierarchy) -> ShownSignal:
    """With a rounded count goes all that the exact one could be worked back from."""
    counted = Counted(signal.topic, signal.areas, signal.start, signal.end, signal.published)
    count = counted.count(signal.observed)
    expected = counted.estimate(signal.expected)
    rate, p_value, recurrence_days = signal.rate, signal.p_value, signal.recurrence_days
    detail = in_this_language(signal.detail)
    if count.rounded:
        p_value, recurrence_days = coarse_p(p_value), None
        if re.search(r"\d", detail):
            detail = ""
        if rate is not None:
            rate = None if count.or_none is None else rate * count.or_none / signal.observed
    if signal.period_days == 7:
        # Real weeks are not independent tests, so "once in 1,000 years" would come many times a year.
        recurrence_days = None
    return ShownSignal(
        kind=signal.kind,
        what=in_this_language(signal.what),
        areas=signal.areas,
        area_names=[hierarchy.name(code) for code in signal.areas],
        whole=signal.whole,
        start=signal.start,
        end=signal.end,
        period_days=signal.period_days,
        observed=count.or_none,
        rounded=count.rounded,
        expected=expected,
        expected_is_small=expected is None and signal.expected is not None,
        rate=rate,
        rate_unit=in_this_language(signal.rate_unit),
        direction=signal.direction,
        intensity=signal.intensity,
        p_value=p_value,
        recurrence_days=recurrence_days,
        detail=detail,
        severity=signal.severity,
        method=signal.method,
        method_name=in_this_language(signal.method_name),
        url=signal.url,
        provisional=signal.provisional,
        withdrawn=signal.withdrawn_at is not None,
        raises_alert=signal.raises_alert,
        traceable_id=signal.pk if tracer_of(signal.source) and not current_policy().protects(signal.areas) else None,
    )


def show_series(lead: StoredSignal, rows: Sequence[list[Any]], signals: Sequence[StoredSignal]) -> list[ShownPoint]:
    """The lead signal's chart. A period is marked if that same place and method signalled in it."""
    alike = [one for one in signals if (one.areas, one.method) == (lead.areas, lead.method) and not one.withdrawn_at]
    points = []
    for period, observed, expected, limit in rows:
        span = ShownPoint(period, None)
        counted = Counted(lead.topic, lead.areas, span.start, span.end, lead.published)
        count = counted.count(observed)
        signalled = any(counted.start <= one.end and one.start <= counted.end for one in alike)
        expected, limit = counted.estimate(expected), counted.estimate(limit)
        points.append(ShownPoint(period, count.or_none, expected, limit, hidden=count.hidden, signalled=signalled))
    return points
