"""The reports' charts. Rows stand at 1, 2, 3 …, so that two rows of one name stay apart."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _

from apps.common.charts import ALARM, LIMIT, OBSERVED, Chart, Trace, label
from apps.common.tables import Table
from apps.common.text import Text

MOST_TICKS = 12

Values = Sequence[float | None]


def _trace(name: Text, values: Values, first: int = 0) -> Trace:
    return {"name": label(name), "x": range(first + 1, first + len(values) + 1), "y": values}


def bars(name: Text, values: Values) -> Trace:
    return _trace(name, values) | {"type": "bar", "marker": {"color": OBSERVED, "opacity": 0.55}}


def line(name: Text, values: Values, colour: str = OBSERVED) -> Trace:
    mode = "lines+markers" if len(values) <= 60 else "lines"
    return _trace(name, values) | {"mode": mode, "line": {"color": colour}}


def limit_line(name: Text, values: Values, colour: str = LIMIT, *, first: int = 0) -> Trace:
    style = {"color": colour, "dash": "dash" if colour == LIMIT else "dot"}
    return _trace(name, values, first) | {"mode": "lines" if len(values) > 1 else "markers", "line": style}


def alarm_marks(values: Values, positions: Sequence[int], name: Text = "") -> Trace:
    return {
        "name": label(name or _("Signal")),
        "x": [position + 1 for position in positions],
        "y": [values[position] for position in positions],
        "mode": "markers",
        "marker": {"color": ALARM, "symbol": "triangle-down", "size": 12},
        "cliponaxis": False,
    }


def points(name: Text, values: Values, intervals: Sequence[Sequence[float]] | None) -> Trace:
    trace = _trace(name, values) | {"mode": "markers", "marker": {"color": OBSERVED, "size": 9}}
    if intervals is None:
        return trace
    pairs = [(value or 0, interval) for value, interval in zip(values, intervals, strict=True)]
    above, below = [upper - at for at, (_lower, upper) in pairs], [at - lower for at, (lower, _upper) in pairs]
    return trace | {"error_y": {"array": above, "arrayminus": below, "color": OBSERVED}}


def by_row(title: Text, names: Sequence[str], traces: Sequence[Trace], table: Table) -> Chart:
    ticks = range(0, len(names), 1 + (len(names) - 1) // MOST_TICKS)
    layout: Mapping[str, Any] = {
        "xaxis": {
            "title": {"text": label(table.columns[0].label)},
            "tickvals": [at + 1 for at in ticks],
            "ticktext": [label(names[at]) for at in ticks],
            "range": [0.4, len(names) + 0.6],
            "showgrid": False,
        },
        "yaxis": {"rangemode": "tozero"},
        "showlegend": len(traces) > 1,
    }
    hover = [label(name) for name in names]
    data = [
        trace | {"hovertext": [hover[x - 1] for x in trace["x"]], "hovertemplate": "%{hovertext}: %{y:,.5~r}"}
        for trace in traces
    ]
    return Chart(title, data, layout, table)
