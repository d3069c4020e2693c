"""Observed against expected deaths, and their running difference."""

from typing import Any

from django.utils.translation import gettext as _

from apps.common import charts, traces
from apps.common.charts import Chart, Trace, label
from apps.common.numbers import format_number, format_signed
from apps.common.tables import HIDDEN
from apps.common.text import labelled
from apps.common.traces import NO_HOVER
from apps.monitoring.deaths.display.tables import cumulative_table, periods_table
from apps.monitoring.deaths.figures import Figures, Row
from apps.monitoring.deaths.inputs import PERIODS_A_YEAR
from apps.watching.late_reports import estimate_traces

SHOWN_YEARS = 3


def _band(name: str, x: list[str], lower: list[Any], upper: list[Any]) -> list[Trace]:
    """Only where there are limits: Plotly would fill across a gap."""
    known = [position for position, value in enumerate(lower) if value is not None]
    x, lower, upper = ([values[position] for position in known] for values in (x, lower, upper))
    edge = traces.line(name, x, lower, charts.BAND, width=0) | NO_HOVER
    return [edge | {"showlegend": False}, edge | {"y": upper, "fill": "tonexty", "fillcolor": charts.BAND}]


def shown_positions(figures: Figures) -> range:
    """The chosen time and some years before it, and the incomplete periods if they follow it."""
    count = len(figures.inputs.periods)
    stop = count if figures.span.stop >= figures.complete or not figures.span else figures.span.stop
    start = max(0, stop - round(SHOWN_YEARS * PERIODS_A_YEAR[figures.inputs.unit]))
    return range(min(start, figures.span.start) if figures.span else start, stop)


def deaths_chart(figures: Figures) -> Chart:
    rows = [figures.periods[position] for position in shown_positions(figures)]
    x = [row["period"].middle.isoformat() for row in rows]

    def column(name: str) -> list[Any]:
        return [None if row[name] is HIDDEN else row[name] for row in rows]

    def observed_where(name: str, wanted: bool) -> list[Any]:
        return [count if row[name] == wanted else None for row, count in zip(rows, column("observed"), strict=True)]

    hover = {"hoverinfo": "text", "hovertext": [_hover(row) for row in rows]}
    observed = traces.line(_("Observed"), x, observed_where("complete", True), width=1.5)
    estimates = {row["period"]: figures.estimates[row["period"]] for row in rows if row["estimate"] is not None}
    data = [
        *_band(_("95% interval of the expected"), x, column("lower"), column("upper")),
        traces.line(_("Expected"), x, column("expected"), charts.EXPECTED, dash="dot", width=1.5) | NO_HOVER,
        traces.line(_("Alarm limit"), x, column("limit"), charts.LIMIT, dash="dash", width=1.2) | NO_HOVER,
        observed | hover | {"mode": "lines+markers", "marker": {"size": 3}},
        # Not joined to the line, whose last stretch would read as a fall.
        traces.marks(_("Reported so far"), x, observed_where("complete", False), charts.PAST, size=7) | hover,
        *estimate_traces(estimates, [period.middle.isoformat() for period in estimates]),
        traces.marks(_("Above the limit"), x, observed_where("alarm", True), charts.ALARM, symbol="diamond") | NO_HOVER,
    ]
    layout: dict[str, Any] = {
        "xaxis": {"type": "date"},
        "yaxis": {"title": {"text": _("Deaths")}},
        "hovermode": "closest",
    }
    layout["legend"] = {"traceorder": "normal"}
    return Chart(_("Observed and expected deaths"), traces.drawn(data), layout, periods_table(figures, rows))


def _hover(row: Row) -> str:
    lines = [row["period"].label, labelled(_("Observed"), format_number(row["observed"]))]
    if row["expected"] is not None:
        lines.append(labelled(_("Expected"), format_number(row["expected"], 1)))
    return label(*lines)


def cumulative_chart(figures: Figures) -> Chart:
    periods = [figures.inputs.periods[excess.last] for excess in figures.running]
    x = [period.middle.isoformat() for period in periods]
    sums = [excess.excess for excess in figures.running]
    lower, upper = zip(*(excess.interval for excess in figures.running), strict=True)
    hover = [label(period.label, format_signed(value, 0)) for period, value in zip(periods, sums, strict=True)]
    line = traces.line(_("Cumulative excess"), x, sums) | {"hoverinfo": "text", "hovertext": hover}
    data = [
        *_band(_("95% interval"), x, list(lower), list(upper)),
        line | {"mode": "lines+markers", "marker": {"size": 3}},
    ]
    layout = {
        "xaxis": {"type": "date"},
        "yaxis": {"title": {"text": _("Deaths")}},
        "shapes": [traces.level_line("y", 0)],
    }
    return Chart(_("Cumulative excess"), data, layout, cumulative_table(figures), "short")
