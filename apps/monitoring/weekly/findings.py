"""Turn judged weeks into the signals and the report that the alerts take."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from urllib.parse import urlencode

from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from apps.alerts.signals import Point, Report, Severity, Signal, Unchecked
from apps.common.disclosure import is_small
from apps.common.numbers import format_number
from apps.common.text import Text
from apps.methods.weekly.levels import WARNING
from apps.monitoring.weekly.chance import false_alarm_chance
from apps.monitoring.weekly.detection import Week
from apps.monitoring.weekly.diseases import disease_name
from apps.monitoring.weekly.display.wording import LEVELS, METHOD_NAMES
from apps.monitoring.weekly.inputs import Inputs
from apps.monitoring.weekly.weeks import WEEK, is_provisional, sunday_of, week_code

RETESTED_WEEKS = 52
CHART_WEEKS = 26
STRONG_P = 1e-4  # a prefecture runs hundreds of tests a week, and a strong signal may send a mail at once


def signals_of(inputs: Inputs, area: str, week: Week, url: str = "") -> Iterator[Signal]:
    if week.count is None or not (week.level or week.alarm):
        return
    signal = partial(
        Signal,
        topic=f"reports:{inputs.disease}",
        what=disease_name(inputs.disease),
        areas=(area,),
        start=week.monday,
        end=sunday_of(week.monday),
        period_days=7,
        observed=week.count,
        url=url,
        provisional=is_provisional(week.monday, inputs.due),
    )
    if week.level and week.thresholds:
        text = (
            _("{rate} reports per sentinel: warning level, which starts at {start:g} and ends under {end:g}.")
            if week.level == WARNING
            else _("{rate} reports per sentinel: advisory level, which starts at {advisory:g}.")
        )
        yield signal(
            method=LEVELS,
            method_name=METHOD_NAMES[LEVELS],
            expected=None,
            severity=Severity.STRONG if week.level == WARNING else Severity.NOTICE,
            detail=format_lazy(text, rate=format_number(week.per_sentinel, 2), **vars(week.thresholds)),
        )
    if week.verdict and week.verdict.alarm:
        p = week.verdict.p
        yield signal(
            method=week.verdict.method,
            method_name=METHOD_NAMES[week.verdict.method],
            expected=week.verdict.expected,
            p_value=p,
            moving_baseline=week.verdict.telling_weeks > 0,
            recurrence_days=7 / p if p and p > 1e-300 else None,
            severity=Severity.STRONG if p is not None and p <= STRONG_P else Severity.SIGNAL,
        )


def build_report(inputs: Inputs, judged: Mapping[str, Sequence[Week]], *, source: str, title: Text, url: str) -> Report:
    """The signals of the last year of data, which revisions may have changed, and the tests of the week now due."""
    start = (inputs.mondays[-1] if inputs.mondays else inputs.due) - (RETESTED_WEEKS - 1) * WEEK
    signals = []
    for area, weeks in judged.items():
        for at, week in enumerate(weeks):
            if week.monday >= start and (week.level or week.alarm):
                link = f"{url}?{urlencode({'area': area, 'week': week_code(week.monday)})}"
                signals += [_with_chart(signal, weeks, at) for signal in signals_of(inputs, area, week, link)]
    now = {area: weeks[-1] for area, weeks in judged.items() if weeks[-1].monday == inputs.due}
    reported = {area: week for area, week in now.items() if week.count is not None}
    tested = [area for area, week in reported.items() if week.verdict]
    return Report(
        source=source,
        title=title,
        url=url,
        areas=tuple(judged) or (inputs.area,),
        start=start,
        end=sunday_of(inputs.due),
        signals=tuple(signals),
        tests=len(tested),
        expected_alarms=sum(false_alarm_chance(judged[area], inputs.settings) for area in tested),
        unchecked=tuple(
            Unchecked(area, _("Too little history to test") if area in reported else _("Not reported yet"))
            for area in judged or [inputs.area]
            if area not in reported or not reported[area].tested
        ),
    )


def _with_chart(signal: Signal, weeks: Sequence[Week], at: int) -> Signal:
    shown = range(max(0, at + 1 - CHART_WEEKS), at + 1)
    behind = (
        earlier.count
        for position in shown
        if signal.method != LEVELS and (verdict := weeks[position].verdict)
        for earlier in weeks[max(0, position - verdict.telling_weeks) : position]
    )
    return replace(
        signal,
        series=tuple(_point(weeks[position], signal.method) for position in shown),
        moving_baseline=any(map(is_small, behind)),
    )


def _point(week: Week, method: str) -> Point:
    period = week_code(week.monday)
    if method == LEVELS:
        limit = week.thresholds.start * week.sentinels if week.thresholds and week.sentinels else None
        return Point(period, week.count, limit=limit)
    if week.verdict is None:
        return Point(period, week.count)
    return Point(period, week.count, round(week.verdict.expected, 1), round(week.verdict.upper, 1))
