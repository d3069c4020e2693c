from collections.abc import Mapping, Sequence
from dataclasses import asdict

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.alerts.display.tables import expected_cell, observed_cell
from apps.alerts.models import CloseReason
from apps.alerts.queries import WeekOfTests
from apps.alerts.reading.alerts import ShownAlert
from apps.common import charts
from apps.common.charts import Chart, Trace
from apps.common.periods import parse_period
from apps.common.tables import HIDDEN, Column, Table
from apps.common.text import labelled
from apps.common.traces import bars, drawn, line, marks

BY_PERIOD = {"xaxis": {"type": "category", "nticks": 5}, "hovermode": "x unified"}
HATCHED = {"shape": "/", "solidity": 0.85}


def series_chart(shown: ShownAlert) -> Chart | None:
    points = shown.series
    if not points:
        return None
    x = [point.label for point in points]
    observed, expected, limit = pgettext("alert", "Observed"), pgettext("alert", "Expected"), pgettext("alert", "Limit")
    quiet = [None if point.signalled else point.observed for point in points]
    signalled = [point.observed if point.signalled else None for point in points]
    hidden = [0 if point.hidden else None for point in points]
    missing = [0 if point.observed is None and not point.hidden else None for point in points]
    whole, fraction, name_only = {"yhoverformat": ",d"}, {"yhoverformat": ",.2f"}, {"hoverinfo": "name"}
    data = [
        bars(observed, x, quiet) | whole,
        bars(_("Observed, with a signal"), x, signalled, charts.ALARM, pattern=HATCHED) | whole,
        line(expected, x, [point.expected for point in points], charts.EXPECTED) | fraction,
        _limit_trace(limit, x, [point.limit for point in points]) | fraction,
        marks(pgettext("alert", "Hidden"), x, hidden, charts.EXPECTED, symbol="x", size=6) | name_only,
        marks(_("Not reported"), x, missing, charts.EXPECTED, symbol="circle-open", size=6) | name_only,
    ]
    columns = [Column("period", _("Period")), Column("observed", observed, 0), Column("expected", expected, 1)]
    rows = [
        {"period": point.label, "limit": point.limit, "expected": expected_cell(point.expected)}
        | {"observed": HIDDEN if point.hidden else observed_cell(point.observed, shown.lead, point.period)}
        for point in points
    ]
    table = Table("series", shown.title, [*columns, Column("limit", limit, 1)], rows, [shown.lead.method_name])
    layout = BY_PERIOD | {"barmode": "overlay", "yaxis": {"title": {"text": _("Cases")}, "rangemode": "tozero"}}
    note = labelled(_("Method"), shown.lead.method_name)
    if points[-1].end > shown.lead.end:
        note = _("%(method)s. The bars also count cases reported for the time after the signal.") % {"method": note}
    elif shown.lead.start < points[-1].start:
        facts = {"method": note, "period": shown.lead.period}
        note = _("%(method)s. The signal is about the sum of the bars for %(period)s.") % facts
    return Chart(_("Course over time"), drawn(data), layout, table, note=note)


def _limit_trace(name: str, x: Sequence[str], limits: Sequence[float | None]) -> Trace:
    """A line through one point would not be seen."""
    if sum(limit is not None for limit in limits) > 1:
        return line(name, x, limits, charts.LIMIT, dash="dash")
    return marks(name, x, limits, charts.LIMIT, symbol="line-ew-open", size=30, line={"width": 3})


def tests_chart(weeks: Sequence[WeekOfTests]) -> Chart:
    title, signals, chance = _("Signals against chance, by week"), pgettext("alert", "Signals"), _("Expected by chance")
    x = [parse_period(week.week).label for week in weeks]
    data = [
        bars(signals, x, [week.alarms for week in weeks], charts.ALARM),
        bars(chance, x, [week.expected_alarms for week in weeks], charts.EXPECTED) | {"yhoverformat": ".2f"},
    ]
    columns = [Column("week", pgettext("unit", "Week")), Column("tests", _("Tests run"), 0)]
    columns += [Column("alarms", signals, 0), Column("expected_alarms", chance, 2)]
    table = Table("tests", title, columns, [asdict(week) | {"week": name} for week, name in zip(weeks, x, strict=True)])
    return Chart(title, data, BY_PERIOD, table)


def closures_chart(months: Mapping[str, Mapping[str, int]]) -> Chart:
    title, x = _("How alerts were closed, by month"), [parse_period(month).label for month in months]
    data = [
        bars(name, x, [counts[reason] for counts in months.values()], colour)
        for (reason, name), colour in zip(CloseReason.choices, charts.SERIES, strict=False)
    ]
    columns = [Column("month", pgettext("unit", "Month")), *(Column(*reason, 0) for reason in CloseReason.choices)]
    rows = [{"month": name, **counts} for name, counts in zip(x, months.values(), strict=True)]
    return Chart(title, data, BY_PERIOD | {"barmode": "stack"}, Table("closures", title, columns, rows))
