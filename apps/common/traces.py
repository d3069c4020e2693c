"""The parts of a Plotly figure. Each is a dictionary, so `line(…) | NO_HOVER` adds to it.

Names pass through `label` here.
"""

from collections.abc import Iterable, Sequence
from typing import Any, Literal

from apps.common.charts import EXPECTED, OBSERVED, ChartSize, Trace, label

LONGEST_TICK = 24
NO_HOVER = {"hoverinfo": "skip"}

Values = Sequence[float | None]


def bars(name: object, x: Sequence[Any], y: Sequence[Any], colour: str = OBSERVED, **marker: Any) -> Trace:
    return {"type": "bar", "name": label(name), "x": x, "y": y, "marker": {"color": colour, **marker}}


def line(name: object, x: Sequence[Any], y: Sequence[Any], colour: str = OBSERVED, **style: Any) -> Trace:
    """`style` is Plotly's: dash, width, shape."""
    trace = {"type": "scatter", "mode": "lines", "name": label(name), "x": x, "y": y}
    return trace | {"line": {"color": colour, **style}}


def marks(name: object, x: Sequence[Any], y: Sequence[Any], colour: str = OBSERVED, **marker: Any) -> Trace:
    """`marker` is Plotly's: symbol, size. A mark on the axis is drawn whole."""
    trace = {"type": "scatter", "mode": "markers", "name": label(name), "x": x, "y": y, "cliponaxis": False}
    return trace | {"marker": {"color": colour, "size": 9, **marker}}


def swatch(name: object, colour: str) -> Trace:
    """An entry of the legend alone."""
    return marks(name, [None], [None], colour, symbol="square", size=14)


def error_bars(values: Values, intervals: Sequence[Sequence[float] | None], **style: Any) -> dict[str, Any]:
    """A trace's `error_x` or `error_y`. A value that is missing, or has no interval, gets no bar."""
    arms = [
        (None, None) if value is None or limits is None else (max(0, value - limits[0]), max(0, limits[1] - value))
        for value, limits in zip(values, intervals, strict=True)
    ]
    below, above = [arm[0] for arm in arms], [arm[1] for arm in arms]
    return {"array": above, "arrayminus": below, "thickness": 1.3, "width": 3, **style}


def drawn(traces: Iterable[Trace]) -> list[Trace]:
    """Without those that have no point, which would only crowd the legend."""
    return [trace for trace in traces if any(value is not None for value in trace["y"])]


def level_line(axis: Literal["x", "y"], value: float, colour: str = EXPECTED, **style: Any) -> dict[str, Any]:
    """One of a layout's `shapes`: a line across the whole plot, where `axis` has this value."""
    other = "x" if axis == "y" else "y"
    ends = {f"{axis}0": value, f"{axis}1": value, f"{other}0": 0, f"{other}1": 1, f"{other}ref": "paper"}
    return {"type": "line", "layer": "between", "line": {"color": colour, "width": 1.5, **style}, **ends}


def named_axis(names: Sequence[str]) -> dict[str, Any]:
    """For points at 0, 1, 2 …. By position, because a name may occur twice or look like a number."""
    ticks = [label(name if len(name) <= LONGEST_TICK else name[: LONGEST_TICK - 1] + "…") for name in names]
    return {"tickvals": range(len(names)), "ticktext": ticks, "showgrid": False, "zeroline": False}


def row_axis(names: Sequence[str]) -> dict[str, Any]:
    """A `named_axis` that reads from the top."""
    return named_axis(names) | {"range": [len(names) - 0.5, -0.5]}


def size_for(rows: int) -> ChartSize:
    return "short" if rows <= 5 else "medium" if rows <= 13 else "tall" if rows <= 24 else "huge"
