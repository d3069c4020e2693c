"""The reports' charts. Rows stand at 0, 1, 2 …, so that two rows of one name stay apart."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _

from apps.common import traces
from apps.common.charts import ALARM, LIMIT, OBSERVED, Chart, Trace, label
from apps.common.tables import Table
from apps.common.text import Text
from apps.common.traces import Values

MOST_TICKS = 12
MOST_MARKERS = 60


def bars(name: Text, values: Values) -> Trace:
    return traces.bars(name, range(len(values)), values, opacity=0.55)


def line(name: Text, values: Values) -> Trace:
    mode = "lines+markers" if len(values) <= MOST_MARKERS else "lines"
    return traces.line(name, range(len(values)), values) | {"mode": mode}


def limit_line(name: Text, values: Values, colour: str = LIMIT, *, first: int = 0) -> Trace:
    rows, dash = range(first, first + len(values)), "dash" if colour == LIMIT else "dot"
    return traces.line(name, rows, values, colour, dash=dash) | {"mode": "lines" if len(values) > 1 else "markers"}


def alarm_marks(values: Values, positions: Sequence[int], name: Text = "") -> Trace:
    heights = [values[position] for position in positions]
    return traces.marks(name or _("Signal"), positions, heights, ALARM, symbol="triangle-down", size=12)


def points(name: Text, values: Values, colour: str = OBSERVED, **marker: Any) -> Trace:
    return traces.marks(name, range(len(values)), values, colour, **marker)


def by_row(title: Text, names: Sequence[str], series: Sequence[Trace], table: Table) -> Chart:
    step = 1 + (len(names) - 1) // MOST_TICKS
    axis = traces.named_axis(names[::step]) | {"tickvals": range(0, len(names), step)}
    layout: Mapping[str, Any] = {
        "xaxis": axis | {"title": {"text": label(table.columns[0].label)}, "range": [-0.6, len(names) - 0.4]},
        "yaxis": {"rangemode": "tozero"},
        "showlegend": len(series) > 1,
    }
    hover = [label(name) for name in names]
    data = [
        trace | {"hovertext": [hover[x] for x in trace["x"]], "hovertemplate": "%{hovertext}: %{y:,.5~r}"}
        for trace in series
    ]
    return Chart(title, data, layout, table)


def bars_across(title: Text, names: Sequence[str], values: Values, table: Table) -> Chart:
    """For names too long to stand under their bars."""
    bar = traces.bars("", values, range(len(names))) | {"orientation": "h", "hovertemplate": "%{x:,.1f}"}
    return Chart(title, [bar], {"yaxis": traces.row_axis(names)}, table, traces.size_for(len(names)))
