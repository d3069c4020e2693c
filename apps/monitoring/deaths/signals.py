"""Turn a monitor's alarms into the report that the alerts take. All of one cause's signals join in one alert."""

from datetime import date
from urllib.parse import urlencode

from django.utils.functional import lazy, lazystr
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.alerts.signals import Kind, Point, Report, Severity, Signal, Unchecked
from apps.areas.hierarchy import load_hierarchy
from apps.common.ages import age_label
from apps.common.periods import FIRST_YEAR, Unit
from apps.common.text import with_details
from apps.methods.deaths import ExpectedDeaths
from apps.monitoring.deaths.analysis import Findings
from apps.monitoring.deaths.inputs import DeathSeries, Inputs
from apps.monitoring.deaths.models import DeathMonitor, cause_name
from apps.watching.due import last_day_due

METHOD = "excess-deaths"
METHOD_NAME = _("Excess deaths")
CHART_PERIODS = 26
STRONG_P = 1e-6


def _subject(cause: str, age: str) -> str:
    name = gettext("Deaths from %(cause)s") % {"cause": cause_name(cause)} if cause else gettext("Deaths")
    return with_details(name, age_label(age)) if age else name


def _method_name(age: str) -> str:
    return with_details(METHOD_NAME, age_label(age)) if age else str(METHOD_NAME)


def signals_of(monitor: DeathMonitor, inputs: Inputs, findings: Findings) -> list[Signal]:
    whole = load_hierarchy().prefecture_of(monitor.area_id) or monitor.area_id
    models = {number: findings.model(number) for number in {alarm.series for alarm in findings.alarms}}
    signals = []
    for number, position in findings.alarms:
        series, period, expectation = inputs.series[number], inputs.periods[position], models[number].periods[position]
        assert expectation is not None
        query = {"area": series.area, "age": series.age, "last": period.text}
        signals.append(
            Signal(
                topic=f"deaths:{monitor.cause}",
                what=lazy(_subject, str)(monitor.cause, series.age),
                kind=Kind.RISE,
                areas=(series.area,),
                whole=whole,
                start=period.start,
                end=period.end,
                period_days=7 if inputs.unit == Unit.WEEK else 31,
                observed=series.deaths[position] or 0,
                expected=expectation.expected,
                # The age group is part of the method, which tells the signals of one area and period apart.
                method=f"{METHOD}:{series.age}" if series.age else METHOD,
                method_name=lazy(_method_name, str)(series.age),
                url=f"{monitor.get_absolute_url()}?{urlencode(query)}",
                p_value=expectation.p,
                severity=Severity.STRONG if (expectation.p or 0) <= STRONG_P else Severity.SIGNAL,
                provisional=position >= inputs.settled or position in inputs.provisional,
                series=_chart_points(inputs, series, models[number], position),
            )
        )
    return signals


def _chart_points(inputs: Inputs, series: DeathSeries, model: ExpectedDeaths, last: int) -> tuple[Point, ...]:
    points = []
    for position in range(max(0, last + 1 - CHART_PERIODS), last + 1):
        text, count = inputs.periods[position].text, series.deaths[position]
        period = model.periods[position]
        points.append(Point(text, count, period.expected, period.limit) if period else Point(text, count))
    return tuple(points)


def build_report(monitor: DeathMonitor, inputs: Inputs, findings: Findings, *, today: date) -> Report:
    """All the monitor's alarms, since a corrected count changes the baselines of the years after it."""
    due = last_day_due(inputs.unit, today)
    end = max(due, inputs.periods[-1].end) if inputs.periods else due
    tails, unchecked = [], []
    for number, series in enumerate(inputs.series):
        last = last_tested(inputs, findings, number)
        last_day = None if last is None else inputs.periods[last].end
        if last_day == end:
            tails.append(findings.alarm_tails[number])
        elif not series.age:
            is_reported = inputs.periods[-1].end == end and series.deaths[-1] is not None
            reason = _("Too little history, or too few deaths, to test") if is_reported else _("Not reported yet")
            unchecked.append(Unchecked(series.area, reason, last_day))
    if not inputs.series:
        unchecked.append(Unchecked(monitor.area_id, _("Not reported yet")))
    return Report(
        source=monitor.signal_source,
        title=lazystr(monitor),
        url=monitor.get_absolute_url(),
        areas=tuple(dict.fromkeys([monitor.area_id, *(series.area for series in inputs.series)])),
        start=date(FIRST_YEAR, 1, 1),
        end=end,
        signals=tuple(signals_of(monitor, inputs, findings)),
        tests=len(tails),
        expected_alarms=sum(tails),
        unchecked=tuple(unchecked),
    )


def last_tested(inputs: Inputs, findings: Findings, series: int) -> int | None:
    """The position of the latest period that has both a count and an expectation."""
    deaths, expectations = inputs.series[series].deaths, findings.expectations[series]
    for position in reversed(range(len(deaths))):
        if deaths[position] is not None and expectations[position]:
            return position
    return None
