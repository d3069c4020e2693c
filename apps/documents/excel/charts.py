"""A chart of bars, lines or points as one of Excel's own. Maps and heat maps have no such form."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _
from xlsxwriter.utility import quote_sheetname, xl_range_abs

from apps.common.charts import Chart
from apps.common.text import labelled
from apps.documents.figures import Axis, Trace, axis_key, axis_title, each_point, legend_name, plain_text, trace_colour

DASHES = {"dash": "dash", "dot": "round_dot", "dashdot": "dash_dot", "longdash": "long_dash"}
SYMBOLS = {"square": "square", "diamond": "diamond", "triangle-up": "triangle", "triangle-down": "diamond", "x": "x"}
FONT = {"name": "Yu Gothic", "size": 8}
GRID = {"visible": True, "line": {"color": "#E6EBF0"}}
MOST_LABELS = 16
MOST_STEPS = 6
Range = list[Any]  # a sheet's name, then the first and last row and column


class ChartData:
    """The numbers behind a sheet's charts. They stand to the right of each chart, outside the printed area."""

    def __init__(self, sheet: Any, first_column: int) -> None:
        self.sheet, self.first_column = sheet, first_column
        self.next_row = 0

    def begin(self, row: int, title: str) -> None:
        self.sheet.set_column(self.first_column, self.first_column, 30)
        self.next_row = max(row, self.next_row)
        self.add(labelled(_("Numbers of the charts"), title), [])

    def add(self, name: str, values: Sequence[Any]) -> Range:
        """Writes a row that begins with its name, and returns where its values are."""
        row = self.next_row
        self.next_row += 1
        self.sheet.write_string(row, self.first_column, name)
        for column, value in enumerate(values, self.first_column + 1):
            if isinstance(value, str):
                self.sheet.write_string(row, column, value)
            elif value is not None:
                self.sheet.write_number(row, column, value)
        return [self.sheet.name, row, self.first_column + 1, row, self.first_column + max(1, len(values))]


def is_native(chart: Chart) -> bool:
    """Whether Excel has a chart of this kind."""
    figure = chart.figure()
    if not _drawn(figure) or not all(map(_has_native_form, figure["data"])):
        return False
    return _is_over_categories(figure) or "ticktext" not in Axis.of(figure, "yaxis").layout  # not points on named rows


def _drawn(figure: Mapping[str, Any]) -> list[Trace]:
    return [trace for trace in figure["data"] if any(value is not None for value in trace.get("y", ()))]


def _is_over_categories(figure: Mapping[str, Any]) -> bool:
    axis = Axis.of(figure, "xaxis")
    has_bars = any(trace.get("type") == "bar" for trace in _drawn(figure))
    return has_bars or bool(axis.categories) or "ticktext" in axis.layout or axis.layout.get("type") == "date"


def native_chart(book: Any, data: ChartData, chart: Chart, row: int) -> Any:
    """`row` is where it will stand."""
    figure = chart.figure()
    traces = [part for trace in _drawn(figure) for part in _one_symbol_each(trace)]
    x_axis, y_axis = Axis.of(figure, "xaxis"), Axis.of(figure, "yaxis")
    data.begin(row, str(chart.title))
    if _is_over_categories(figure):
        native = _over_categories(book, data, traces, x_axis, figure["layout"])
    else:
        native = _over_numbers(book, data, traces, x_axis)
    y_options = _number_axis(y_axis) | {"major_gridlines": GRID}
    if not _is_over_categories(figure) and not y_options.keys() & {"min", "log_base"}:
        y_options |= _fitted_range(traces)
    native.set_y_axis(y_options)
    native.set_chartarea({"border": {"none": True}})
    native.set_title({"none": True})
    in_order = sorted(traces, key=lambda trace: trace.get("type") != "bar")  # as Excel numbers the series
    unnamed = [number for number, trace in enumerate(in_order) if not legend_name(trace)]
    shows_legend = figure["layout"].get("showlegend", len(traces) > 1) and len(unnamed) < len(traces)
    side = "right" if chart.size == "short" else "top"  # above a low chart, it would leave no room for the plot
    native.set_legend({"position": side, "font": FONT, "delete_series": unnamed} if shows_legend else {"none": True})
    return native


def _fitted_range(traces: Sequence[Trace]) -> dict[str, float]:
    """As on the page. Left to itself, a spreadsheet starts some axes at 0, and cuts the intervals off others."""
    ends = []
    for trace in traces:
        bars = trace.get("error_y", {"array": [0] * len(trace["y"])})
        for value, minus, plus in zip(trace["y"], bars.get("arrayminus", bars["array"]), bars["array"], strict=True):
            if value is not None:
                ends += [value - (minus or 0), value + (plus or 0)]
    if min(ends) == max(ends):
        return {}
    least_step = (max(ends) - min(ends)) / MOST_STEPS
    power = 10 ** math.floor(math.log10(least_step))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least_step)
    return {"min": step * math.floor(min(ends) / step), "max": step * math.ceil(max(ends) / step), "major_unit": step}


def _has_native_form(trace: Trace) -> bool:
    is_on_first_axes = (axis_key(trace, "x"), axis_key(trace, "y")) == ("xaxis", "yaxis")
    is_upright = trace.get("orientation") != "h"
    return trace.get("type", "scatter") in ("bar", "scatter") and is_on_first_axes and is_upright


def _one_symbol_each(trace: Trace) -> list[Trace]:
    """A series of Excel has one symbol, so a line's other marks become series of their own."""
    marker = trace.get("marker", {})
    if not isinstance(marker.get("symbol"), list):
        return [trace]
    symbols, colours = marker["symbol"], each_point(marker.get("color"), len(marker["symbol"]))
    parts: list[Trace] = [{**trace, "mode": "lines" if "lines" in trace.get("mode", "") else "none", "marker": {}}]
    for symbol in dict.fromkeys(symbols):
        values = [y if own == symbol else None for y, own in zip(trace["y"], symbols, strict=True)]
        style = {"symbol": symbol, "color": colours[symbols.index(symbol)]}
        parts.append({"x": trace["x"], "y": values, "mode": "markers", "marker": style, "showlegend": False})
    return parts


def _over_categories(book: Any, data: ChartData, traces: list[Trace], axis: Axis, layout: Mapping[str, Any]) -> Any:
    places = list(axis.categories) or sorted({x for trace in traces for x in trace["x"] if x is not None})
    names = dict(axis.ticks())
    if not all(place in names for place in places):  # only some have a tick, so each goes by its own value
        names = {}
    categories = data.add(axis_title(axis.layout), [names.get(place, plain_text(place)) for place in places])
    is_stacked = layout.get("barmode") in ("stack", "relative")
    columns = book.add_chart({"type": "column", **({"subtype": "stacked"} if is_stacked else {})})
    lines = book.add_chart({"type": "line"})
    for position, trace in enumerate(traces):
        series = _series(data, trace, position, places) | {"categories": categories}
        if trace.get("type") == "bar":
            columns.add_series(series | {"gap": 25, **({"overlap": 100} if layout.get("barmode") == "overlay" else {})})
        else:
            lines.add_series(series)
    native = columns if columns.series else lines
    if columns.series and lines.series:
        native.combine(lines)
    interval = 1 if "tickangle" in axis.layout and names else -(-len(places) // MOST_LABELS)
    native.set_x_axis(_titled(axis) | {"interval_unit": interval, "label_position": "low", "text_axis": True})
    return native


def _over_numbers(book: Any, data: ChartData, traces: list[Trace], axis: Axis) -> Any:
    native = book.add_chart({"type": "scatter", "subtype": "straight_with_markers"})
    for position, trace in enumerate(traces):
        categories = data.add(axis_title(axis.layout), trace["x"])
        native.add_series(_series(data, trace, position, None) | {"categories": categories})
    options = _number_axis(axis)
    if axis.layout.get("tickformat") == "d":  # years
        years = [x for trace in traces for x in trace["x"] if x is not None]
        options |= {"num_format": "0", "min": min(years) - 1, "max": max(years) + 1}
        options["major_unit"] = axis.layout.get("dtick", 1)
    native.set_x_axis(options)
    return native


def _series(data: ChartData, trace: Trace, position: int, places: Sequence[Any] | None) -> dict[str, Any]:
    """`places` are the chart's categories, where it has them; the trace may have values for only some."""

    def aligned(values: Sequence[Any]) -> list[Any]:
        by_place = dict(zip(trace["x"], values, strict=True))
        return list(values) if places is None else [by_place.get(place) for place in places]

    name, colour = plain_text(trace.get("name", "")), trace_colour(trace, position)[: len("#rrggbb")]
    values = data.add(name, aligned(trace["y"]))
    # The name is a reference to its cell, since a text that begins with = would be taken for a formula.
    series: dict[str, Any] = {"name": [values[0], values[1], data.first_column], "values": values}
    if trace.get("type") == "bar":
        series["fill"] = {"color": colour}
    else:
        series |= _line_and_marks(trace, colour)
    if bars := trace.get("error_y"):
        plus = data.add(f"{name} +", aligned(bars["array"]))
        minus = data.add(f"{name} -", aligned(bars.get("arrayminus", bars["array"])))
        sides: dict[str, Any] = {"plus_values": _formula(plus), "minus_values": _formula(minus)}
        sides |= {"plus_data": aligned(bars["array"]), "minus_data": aligned(bars.get("arrayminus", bars["array"]))}
        series["y_error_bars"] = {"type": "custom", "line": {"color": "#8A96A1"}, **sides}
    return series


def _formula(cells: Range) -> str:
    return f"={quote_sheetname(cells[0])}!{xl_range_abs(*cells[1:])}"


def _line_and_marks(trace: Trace, colour: str) -> dict[str, Any]:
    mode, line = trace.get("mode", "lines"), trace.get("line", {})
    style: dict[str, Any] = {"line": {"none": True}, "marker": {"type": "none"}}
    if "lines" in mode:
        style["line"] = {"color": colour, "width": max(0.5, 0.75 * line.get("width", 2))}
        style["line"]["dash_type"] = DASHES.get(line.get("dash", ""), "solid")
    if "markers" in mode:
        symbol = trace.get("marker", {}).get("symbol", "circle")
        # LibreOffice draws no border, so an open mark is seen only where it stands on a line.
        fill = "#FFFFFF" if symbol.endswith("-open") and trace.get("showlegend") is False else colour
        shape = SYMBOLS.get(symbol.removesuffix("-open"), "circle")
        style["marker"] = {"type": shape, "size": 6, "fill": {"color": fill}, "border": {"color": colour}}
    return style


def _titled(axis: Axis) -> dict[str, Any]:
    title = axis_title(axis.layout).lstrip("=")
    return {"name": title or None, "name_font": FONT | {"bold": False}, "num_font": FONT, "line": {"color": "#B9C4CE"}}


def _number_axis(axis: Axis) -> dict[str, Any]:
    options = _titled(axis)
    if axis.layout.get("type") == "log":
        options["log_base"] = 10
    elif "range" in axis.layout:
        options["min"], options["max"] = sorted(axis.layout["range"])
    elif axis.layout.get("rangemode") == "tozero":
        options["min"] = 0
    return options
