"""The three methods' charts, one above the other on one time axis."""

from datetime import date, timedelta
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.common import charts, traces
from apps.common.charts import Chart, Trace, label
from apps.common.numbers import format_number
from apps.common.tables import HIDDEN
from apps.common.traces import NO_HOVER
from apps.monitoring.defects.display.tables import periods_table
from apps.monitoring.defects.figures import Figures, Row
from apps.monitoring.defects.inputs import PER

DAY_MS = 86_400_000
GAP = 0.07  # between panels, as a share of the height


def monitor_chart(figures: Figures, *, as_rates: bool) -> Chart:
    unit = _("Per 10,000 births") if as_rates else pgettext("defects", "Cases")
    panels = [(_("Z method: each period against its limits"), unit, 1.5, _z_traces(_shown(figures.periods), as_rates))]
    if figures.steps:
        panels.append((_("CUSUM: running sum of observed less expected"), unit, 1, _excess_traces(figures, as_rates)))
        panels.append((_("CUSUM: alarm form"), "S", 1, _cusum_traces(figures)))
        panels.append((_("Sets method: short sets in a row"), _("Sets"), 1, _sets_traces(figures)))

    data: list[Trace] = []
    layout: dict[str, Any] = {"annotations": [], "margin": {"t": 30}, "hovermode": "closest", "barmode": "overlay"}
    top, room = 1.0, (1 - GAP * (len(panels) - 1)) / sum(panel[2] for panel in panels)
    for number, (title, axis_title, weight, panel) in enumerate(panels, start=1):
        axis = "" if number == 1 else str(number)
        domain = [max(0.0, top - weight * room), top]
        layout[f"yaxis{axis}"] = {"domain": domain, "title": {"text": axis_title}, "rangemode": "tozero"}
        place = {"xref": "paper", "yref": "paper", "x": 0, "y": top, "xanchor": "left", "yanchor": "bottom"}
        layout["annotations"].append({"text": label(title), "font": {"weight": "bold"}, "showarrow": False, **place})
        data += [trace | {"yaxis": f"y{axis}"} for trace in panel]
        top = domain[0] - GAP
    layout["xaxis"] = {"type": "date", "anchor": f"y{axis}", "showgrid": True}
    if len(panels) == 1:
        return Chart(panels[0][0], data, layout | {"annotations": []}, periods_table(figures))
    layout["legend"] = {"orientation": "h", "y": -0.06, "yanchor": "top"}
    return Chart(_("Z, CUSUM and sets on one time axis"), data, layout, periods_table(figures), "huge")


def _shown(rows: list[Row]) -> list[Row]:
    """The watched periods and a few before them, for comparison. More would squeeze the other panels."""
    first = next((at for at, row in enumerate(rows) if row["tested"]), 0)
    return rows[max(0, first - max(2, (len(rows) - first) // 3)) :]


def _middles(rows: list[Row]) -> list[str]:
    return [str(row["period"].middle) for row in rows]


def _z_traces(rows: list[Row], as_rates: bool) -> list[Trace]:
    def value(row: Row, name: str) -> float | None:
        if row[name] is None or row[name] is HIDDEN:
            return None
        if not as_rates:
            return row[name]
        return None if row["births"] is HIDDEN else row[name] * PER / row["births"]

    def level(key: str, name: str, colour: str, dash: str, shown: list[Row]) -> Trace:
        """A flat stretch across each period."""
        days = [str(day) for row in shown for day in (row["period"].start, row["period"].end + timedelta(1))]
        heights = [value(row, key) for row in shown for _end in range(2)]
        return traces.line(name, days, heights, colour, dash=dash) | NO_HOVER

    def bars(name: str, colour: str, shown: list[Row]) -> Trace:
        return traces.bars(name, _middles(shown), [value(row, "cases") for row in shown], colour) | {
            "width": [0.7 * DAY_MS * (row["period"].end - row["period"].start).days for row in shown],
            "hovertext": [_z_hover(row) for row in shown],
            "hoverinfo": "text",
            "textposition": "none",
        }

    def marks(name: str, symbol: str, colour: str, shown: list[Row]) -> Trace:
        points = [(row["period"].middle, value(row, "cases") or 0) for row in shown]
        return _marks(name, symbol, colour, points) | {"showlegend": bool(shown)}

    watched = rows[next((at for at, row in enumerate(rows) if row["tested"]), len(rows)) :]
    tested = [row for row in rows if row["tested"]]
    heights = [(value(row, "upper") or 0) - (value(row, "lower") or 0) for row in tested]
    band = (
        traces.bars(_("90% limits"), _middles(tested), heights, charts.BAND)
        | NO_HOVER
        | {
            "width": [DAY_MS * ((row["period"].end - row["period"].start).days + 1) for row in tested],
            "base": [value(row, "lower") or 0 for row in tested],
        }
    )
    # A part of a period is held to the limit of the whole, which as a rate on its births so far would mislead.
    limited = [row for row in watched if row["complete"] or not as_rates or not row["tested"]]
    calm = [row for row in tested if not row["alarm"]]
    return [
        band,
        bars(_("Before watching"), charts.PAST, [row for row in rows if not row["tested"]]),
        bars(_("Observed"), charts.OBSERVED, tested),
        level("expected", _("Expected"), charts.EXPECTED, "dot", watched),
        level("limit", _("Alarm limit"), charts.LIMIT, "dash", limited),
        marks(_("Above the 90% limits"), "triangle-up", charts.LIMIT, [r for r in calm if r["signal"] == "high"]),
        marks(
            _("Below the 90% limits"), "triangle-down", charts.DIVERGING[1], [r for r in calm if r["signal"] == "low"]
        ),
        marks(_("Not reported"), "x-thin-open", charts.EXPECTED, [row for row in rows if row["births"] is None]),
        marks(_("Too small to show"), "square-open", charts.EXPECTED, [row for row in rows if row["cases"] is HIDDEN]),
        marks(pgettext("defects", "Alarm"), "diamond", charts.ALARM, [row for row in tested if row["alarm"]]),
    ]


def _z_hover(row: Row) -> str:
    values = {"cases": format_number(row["cases"]), "births": format_number(row["births"])}
    lines = [row["period"].label, _("%(cases)s cases in %(births)s births") % values]
    if row["tested"]:
        lines.append(f"{_('Expected')} {format_number(row['expected'], 1)}")
    return label(*lines, *([] if row["complete"] else [_("Partly reported")]))


def _excess_traces(figures: Figures, as_rates: bool) -> list[Trace]:
    return [_step_line(figures.steps, "excess_rate" if as_rates else "excess")]


def _cusum_traces(figures: Figures) -> list[Trace]:
    alarms = [(row["period"].middle, row["cusum"]) for row in figures.steps if row["alarm"]]
    return [_step_line(figures.steps, "cusum"), *_limit_and_alarms(figures, figures.result.design.cusum.h, alarms)]


def _sets_traces(figures: Figures) -> list[Trace]:
    rows, length = figures.sets, _("Length of the set")
    line = _line([row["day"] for row in rows], [row["run"] for row in rows], shape="hv", width=1.5) | {
        "mode": "lines+markers" if len(rows) < 200 else "lines",
        "hovertext": [label(row["period"].label, f"{length} {row['length']:,}") for row in rows],
    }
    alarms = [(row["day"], row["run"]) for row in rows if row["alarm"]]
    return [line, *_limit_and_alarms(figures, figures.result.design.sets.n, alarms)]


def _step_line(rows: list[Row], name: str) -> Trace:
    hover = [label(row["period"].label, format_number(row[name], 2)) for row in rows]
    return _line([row["period"].middle for row in rows], [row[name] for row in rows]) | {"hovertext": hover}


def _line(days: list[date], values: list[Any], colour: str = charts.OBSERVED, **style: Any) -> Trace:
    line = traces.line("", list(map(str, days)), values, colour, **style)
    return line | {"mode": "lines+markers", "marker": {"size": 4}, "showlegend": False, "hoverinfo": "text"}


def _limit_and_alarms(figures: Figures, limit: float, alarms: list[tuple[date, Any]]) -> list[Trace]:
    ends = [figures.steps[0]["period"].start, figures.steps[-1]["period"].end]
    line = _line(ends, [limit, limit], charts.LIMIT, dash="dash") | {"mode": "lines"} | NO_HOVER
    return [line, _marks("", "diamond", charts.ALARM, alarms) | {"showlegend": False}]


def _marks(name: str, symbol: str, colour: str, points: list[tuple[date, Any]]) -> Trace:
    days, heights = [str(day) for day, _height in points], [height for _day, height in points]
    return traces.marks(name, days, heights, colour, symbol=symbol, size=11) | NO_HOVER
