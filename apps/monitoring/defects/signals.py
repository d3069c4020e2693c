"""Turn a monitor's alarms and notices into the report that the alerts take."""

from dataclasses import replace
from datetime import date

from django.utils.functional import lazystr
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from apps.alerts.signals import Kind, Point, Report, Severity, Signal, Unchecked
from apps.areas.hierarchy import load_hierarchy
from apps.common.periods import FIRST_YEAR
from apps.common.text import Text
from apps.monitoring.defects.analysis import NOTICE, Findings, FoundAlarm
from apps.monitoring.defects.display.wording import METHOD_NAMES, WITHOUT_BIRTHS
from apps.monitoring.defects.inputs import PER, UNITS, Inputs
from apps.monitoring.defects.models import DefectMonitor
from apps.watching.due import last_day_due

CHART_SPANS = 24
STRONG_P = 1e-6  # an alarm's own p flatters it, as its span was picked for being high


def signals_of(
    monitor: DefectMonitor, inputs: Inputs, findings: Findings, recurrence_days: float | None = None
) -> list[Signal]:
    if findings.result is None:
        return []
    whole = load_hierarchy().prefecture_of(monitor.area_id) or monitor.area_id
    signals = []
    for alarm in (*findings.alarms, *findings.notices):
        _cases, births = inputs.totals(alarm.first, alarm.last)
        signal = Signal(
            topic=f"anomalies:{monitor.group.code}",
            what=lazystr(monitor.group),
            kind=Kind.RISE,
            areas=(monitor.area_id,),
            whole=whole,
            start=inputs.period(alarm.first).start,
            end=inputs.period(alarm.last).end,
            # Births arrive months late, and a lasting rise does not alarm every month: an episode moves by quarters.
            period_days=365 if inputs.step_months == 12 else 92,
            observed=alarm.observed,
            expected=alarm.expected,
            rate=PER * alarm.observed / births,
            rate_unit=_("per 10,000 births"),
            method=alarm.method,
            method_name=METHOD_NAMES[alarm.method],
            url=monitor.get_absolute_url(),
            recurrence_days=recurrence_days,
            severity=Severity.STRONG if alarm.p <= STRONG_P else Severity.SIGNAL,
            series=_chart_points(inputs, alarm, findings.result.design.baseline.rate),
        )
        if alarm.method == NOTICE:
            detail = _("This anomaly is almost never seen here. It is a notice, and no test has alarmed on it.")
            signal = replace(signal, kind=Kind.NOTICE, severity=Severity.NOTICE, recurrence_days=None, detail=detail)
        signals.append(signal)
    return signals


def _chart_points(inputs: Inputs, alarm: FoundAlarm, baseline_rate: float) -> tuple[Point, ...]:
    """The alarm's own span with its limit, after earlier spans of the same length to compare it with."""
    length = alarm.last - alarm.first + 1
    points = []
    for first in range(alarm.first, inputs.reported[0] - 1, -length)[:CHART_SPANS] or [alarm.first]:
        last = first + length - 1
        name = str(inputs.period(first)) if length == 1 else f"{inputs.period(first)}/{inputs.period(last)}"
        cases, births = inputs.totals(first, last)
        limit = alarm.limit if first == alarm.first else None
        points.append(Point(name, cases, baseline_rate * births, limit) if births else Point(name, None))
    return tuple(reversed(points))


def build_report(
    monitor: DefectMonitor, inputs: Inputs, findings: Findings, *, today: date, false_alarms_a_year: float
) -> Report:
    """All the monitor's alarms, since a late case can change any of the past.

    `false_alarms_a_year` are those of all the monitors together: that is how often a reader meets one by chance.
    """
    due = last_day_due(UNITS[inputs.step_months], today)
    last_tested = None
    if findings.result and findings.result.periods:
        last_tested = inputs.period(inputs.reported[-1]).end
    is_current = last_tested is not None and last_tested >= due

    reason: Text = ""
    if inputs.periods_without_births and not is_current:
        reason = WITHOUT_BIRTHS
    elif findings.refusal and inputs.reported:
        reason = _("No usable baseline")
    elif not is_current:
        reason = _("Birth defects or births not reported")
    recurrence_days = 365.25 / false_alarms_a_year if false_alarms_a_year else None
    return Report(
        source=monitor.signal_source,
        title=format_lazy(_("Birth defects: {monitor}"), monitor=monitor),
        url=monitor.get_absolute_url(),
        areas=(monitor.area_id,),
        start=date(FIRST_YEAR, 1, 1),
        end=max(due, last_tested or due),
        signals=tuple(signals_of(monitor, inputs, findings, recurrence_days)),
        tests=len(findings.methods) if is_current else 0,
        expected_alarms=inputs.step_months / 12 / inputs.false_alarm_years if is_current else 0.0,
        unchecked=(Unchecked(monitor.area_id, reason, last_tested),) if reason else (),
    )
