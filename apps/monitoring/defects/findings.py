"""Turn a monitor's alarms into the report that the alerts take, and into its summary for the overview."""

from datetime import date, timedelta
from typing import Any

from django.utils.functional import lazystr
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from apps.alerts.signals import Point, Report, Severity, Signal, Unchecked
from apps.common.disclosure import is_small
from apps.common.periods import FIRST_YEAR, containing
from apps.methods.defects import Alarm, MonitorResult
from apps.methods.defects.design import METHODS
from apps.monitoring.defects.display.wording import METHOD_NAMES
from apps.monitoring.defects.inputs import UNITS, Inputs
from apps.monitoring.defects.models import DefectMonitor

REPORTING_DELAY = timedelta(92)  # a period is missing only once it has been over for this long
CHART_PERIODS = 36
STRONG_P = 1e-6  # an alarm's own p flatters it, as its span was picked for being high


def last_day_due(unit: str, today: date) -> date:
    return containing(today - REPORTING_DELAY, unit).shift(-1).end


def signal_of(monitor: DefectMonitor, inputs: Inputs, result: MonitorResult, alarm: Alarm, url: str) -> Signal:
    design = result.design
    periods = [period for period in result.periods if period.first <= alarm.last][-CHART_PERIODS:]
    return Signal(
        topic=f"anomalies:{monitor.group.code}",
        what=lazystr(monitor.group),
        areas=(monitor.area_id,),
        start=inputs.period(alarm.first).start,
        end=inputs.period(alarm.last).end,
        # Births arrive months late, and a lasting rise does not alarm every month: an episode moves by quarters.
        period_days=365 if inputs.step_months == 12 else 92,
        observed=alarm.observed,
        expected=alarm.expected,
        method=alarm.method,
        method_name=METHOD_NAMES[alarm.method],
        url=url,
        moving_baseline=is_small(design.baseline.cases),
        recurrence_days=365.25 * design.false_alarm_years * len(METHODS),
        severity=Severity.STRONG if alarm.p <= STRONG_P else Severity.SIGNAL,
        series=tuple(
            Point(str(inputs.period(period.first, design.period_months)), period.cases, period.expected, period.limit)
            for period in periods
        ),
    )


def build_report(monitor: DefectMonitor, inputs: Inputs, result: MonitorResult | None, *, today: date) -> Report:
    """All the monitor's alarms, since a late case can change any of the past. `result` is None if it cannot run."""
    url = monitor.get_absolute_url()
    due = last_day_due(UNITS[inputs.step_months], today)
    tested = inputs.period(inputs.reported[-1]).end if result and result.periods else None
    current = tested is not None and tested >= due
    reason = _("Birth defects or births not reported") if result or not inputs.reported else _("No usable baseline")
    return Report(
        source=monitor.source,
        title=format_lazy(_("Birth defects: {monitor}"), monitor=monitor),
        url=url,
        areas=(monitor.area_id,),
        start=date(FIRST_YEAR, 1, 1),
        end=max(due, tested or due),
        signals=tuple(signal_of(monitor, inputs, result, alarm, url) for alarm in result.alarms) if result else (),
        tests=len(METHODS) if current else 0,
        expected_alarms=inputs.step_months / 12 / result.design.false_alarm_years if result and current else 0.0,
        unchecked=() if current else (Unchecked(monitor.area_id, reason),),
    )


def summarise(inputs: Inputs, result: MonitorResult | None) -> dict[str, Any]:
    """The monitor's last twelve months of data."""
    if not (result and result.periods):
        return {"status": "no_baseline" if inputs.reported and not result else "missing", "methods": [], "alarms": []}
    last = inputs.reported[-1]
    recent = [step for step in inputs.reported if step >= max(inputs.watched_from, last + 1 - inputs.steps_a_year)]
    methods = [method for method in METHODS if any(a.method == method and a.last in recent for a in result.alarms)]
    births = sum(inputs.births[step] or 0 for step in recent)
    return {
        "status": "alarm" if methods else result.periods[-1].signal or "quiet",
        "methods": methods,
        "alarms": [[alarm.method, str(inputs.period(alarm.last))] for alarm in result.alarms],
        "through": str(inputs.period(last)),
        "observed": sum(inputs.cases[step] or 0 for step in recent),
        "expected": result.design.baseline.rate * births,
        "latest_cases": result.periods[-1].cases,
    }
