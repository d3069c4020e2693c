"""Charts of measured rows. A hidden row has no values, so it cannot reach a chart."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _

from apps.common import charts
from apps.common.ages import age_label
from apps.common.charts import Chart, ChartSize, label
from apps.common.numbers import interval_name
from apps.common.records import Sex
from apps.common.tables import Table
from apps.common.text import join_sentences
from apps.common.traces import NO_HOVER, bars, drawn, error_bars, level_line, line, marks, row_axis
from apps.indicators.display.cells import hover_lines, reference_text, value_heading, value_text
from apps.indicators.display.tables import Link
from apps.indicators.measuring.rows import Row
from apps.indicators.queries.scatter import Scatter
from apps.methods.rates import JoinpointTrend

MARKS: dict[str, dict[str, Any]] = {
    "high": {"symbol": "triangle-up", "size": 10, "color": charts.DIVERGING[-1]},
    "same": {"symbol": "circle", "size": 7, "color": charts.EXPECTED},
    "low": {"symbol": "triangle-down", "size": 10, "color": charts.DIVERGING[0]},
}


def mark_name(verdict: str) -> str:
    return {"high": _("Significantly high"), "same": _("No significant difference"), "low": _("Significantly low")}[
        verdict
    ]


def hover(rows: Sequence[Row], names: Sequence[str], link: Link | None = None) -> dict[str, Any]:
    texts = [label(name, *hover_lines(row)) for row, name in zip(rows, names, strict=True)]
    return {"hoverinfo": "text", "hovertext": texts, **({"customdata": [link(row) for row in rows]} if link else {})}


def interval_traces(rows: Sequence[Row], names: Sequence[str], link: Link, value_axis: str = "y") -> list[dict]:
    """Points with their intervals, at positions 0, 1, 2 and so on; a trace for each verdict."""
    traces = []
    for verdict, marker in MARKS.items():
        at = [n for n, row in enumerate(rows) if row.shown is not None and (row.measure.verdict or "same") == verdict]
        own = [rows[n] for n in at]
        values = [row.shown for row in own]
        trace = {"x" if value_axis == "y" else "y": at, value_axis: values, "mode": "markers", "marker": marker}
        intervals = [row.measure.interval for row in own]
        trace[f"error_{value_axis}"] = error_bars(values, intervals, color=marker["color"], width=0)
        trace |= {"name": mark_name(verdict), "showlegend": any(row.measure.verdict for row in own)}
        traces.append(trace | hover(own, [names[n] for n in at], link))
    return traces


def _line_traces(rows: Sequence[Row], xs: Sequence[Any], names: Sequence[str], reference_name: str) -> list[dict]:
    """The area's line with its intervals, and the reference's."""
    values = [row.shown for row in rows]
    styles = [MARKS[row.measure.verdict or "same"] for row in rows]
    pairs = list(zip(styles, rows, strict=True))
    marker = {
        "symbol": [
            style["symbol"] + ("-open" if row.estimated_population or row.provisional else "") for style, row in pairs
        ],
        "color": [style["color"] if row.measure.significant_at else charts.OBSERVED for style, row in pairs],
        "size": [style["size"] + 2 for style in styles],
        "opacity": 1,
    }
    area = line(rows[0].area_name, xs, values) | {"mode": "lines+markers", "marker": marker} | hover(rows, names)
    area["error_y"] = error_bars(values, [row.measure.interval for row in rows], color=charts.PAST)
    if rows[0].reference == rows[0].area:
        return [area]
    theirs = line(reference_name, xs, [row.measure.reference_value for row in rows], charts.EXPECTED, dash="dash")
    texts = [label(name, reference_name, reference_text(row)) for name, row in zip(names, rows, strict=True)]
    return drawn([area, theirs | {"hoverinfo": "text", "hovertext": texts}])


def _marks_note(rows: Sequence[Row]) -> str:
    interval = {"interval": interval_name(rows[0].subject.confidence)}
    notes = [_("Bars show the %(interval)s. ▲ is significantly above the reference, ▼ below.") % interval]
    if any(row.estimated_population for row in rows):
        notes.append(_("Open marks rest on an estimated population."))
    if any(row.provisional and row.shown is not None for row in rows):
        notes.append(_("Open marks are provisional (速報)."))
    if any(row.hidden for row in rows):
        notes.append(_("Values of very small counts are not drawn. A gap does not mean zero."))
    return join_sentences(*notes)


def trend_chart(
    title: str,
    rows: Sequence[Row],
    reference_name: str,
    joinpoints: JoinpointTrend | None,
    break_year: int | None = None,
    table: Table | None = None,
) -> Chart | None:
    if all(row.shown is None for row in rows):
        return None
    years = [row.span.first for row in rows]
    layout: dict[str, Any] = {
        "xaxis": {"tickformat": "d", "dtick": 1 if len(years) <= 12 else 5, "range": [years[0] - 0.7, years[-1] + 0.7]},
        "yaxis": {"title": {"text": label(rows[0].subject.indicator.unit)}},
        "showlegend": True,
    }
    if break_year:
        layout["shapes"] = [level_line("x", break_year - 0.5, charts.LIMIT, dash="dot")]
        text = {"text": _("1995: ICD-10 and new definitions"), "showarrow": False, "xanchor": "left", "yanchor": "top"}
        layout["annotations"] = [text | {"x": break_year - 0.5, "y": 1, "yref": "paper"}]
    data = _line_traces(rows, years, [row.span.label for row in rows], reference_name)
    if joinpoints and joinpoints.joinpoints:
        data += _joinpoint_traces(joinpoints)
    return Chart(title, data, layout, table, note=_marks_note(rows))


def _joinpoint_traces(trend: JoinpointTrend) -> list[dict]:
    fitted = line(_("Fitted line"), trend.years, trend.fitted, charts.LIMIT, width=2.5)
    heights = [trend.fitted[trend.years.index(year)] for year in trend.joinpoints]
    turns = marks(_("Joinpoint"), trend.joinpoints, heights, charts.LIMIT, symbol="diamond-open", size=18)
    return [fitted | NO_HOVER, turns | NO_HOVER]


def age_chart(title: str, rows: Sequence[Row], reference_name: str, *, logarithmic: bool) -> Chart | None:
    if all(row.shown is None for row in rows):
        return None
    data = _line_traces(
        rows, [str(row.subject.ages) for row in rows], [age_label(r.subject.ages) for r in rows], reference_name
    )
    scale = {"type": "log", "dtick": 1} if logarithmic else {"rangemode": "tozero"}
    layout = {
        "xaxis": {"type": "category", "title": {"text": _("Age class")}},
        "yaxis": scale | {"title": {"text": label(rows[0].subject.indicator.unit)}},
        "showlegend": True,
    }
    return Chart(title, data, layout, note=_marks_note(rows))


def cause_chart(title: str, rows: Sequence[Row], link: Link) -> Chart | None:
    rows = [row for row in rows if row.shown is not None]
    if len(rows) < 2:
        return None
    names = [row.subject.category_name for row in rows]
    layout = {
        "yaxis": row_axis([name.replace("＜腫瘍＞", "") for name in names])
        | {"tickfont": {"size": 11}, "showgrid": True},
        "xaxis": {"title": {"text": label(value_heading(rows[0].subject.indicator))}},
        "shapes": [level_line("x", 100)],
        "showlegend": False,
    }
    size: ChartSize = "tall" if len(rows) > 16 else "medium"
    return Chart(title, interval_traces(rows, names, link, "x"), layout, size=size, note=_marks_note(rows))


def pyramid_chart(title: str, rows: Sequence[Row], table: Table) -> Chart:
    data = []
    for sex, colour, axis in ((Sex.MALE, charts.SERIES[0], "x"), (Sex.FEMALE, charts.SERIES[4], "x2")):
        own = [row for row in rows if row.subject.sex == sex]
        side = bars(sex.label, [row.shown for row in own], [str(row.subject.ages) for row in own], colour)
        texts = [label(sex.label, age_label(row.subject.ages), value_text(row)) for row in own]
        data.append(side | {"orientation": "h", "xaxis": axis, "hoverinfo": "text", "hovertext": texts})
    widest = 1.05 * max(row.shown or 0 for row in rows)
    axis_style = {"nticks": 4, "tickformat": ",d", "tickangle": 0}
    layout = {
        "xaxis": axis_style | {"domain": [0, 0.5], "range": [widest, 0]},
        "xaxis2": axis_style | {"domain": [0.5, 1], "range": [0, widest]},
        "yaxis": {"type": "category", "tickfont": {"size": 10}, "dtick": 1},
        "bargap": 0.08,
    }
    return Chart(title, data, layout, table)


def scatter_chart(answer: Scatter, title: str, link: Link) -> Chart | None:
    pairs = [(x, y) for x, y in answer.pairs if x.shown is not None and y.shown is not None]
    if not pairs:
        return None
    across = [x.shown or 0 for x, _y in pairs]
    points = marks("", across, [y.shown for _x, y in pairs], opacity=0.75)
    texts = [label(x.area_name, *hover_lines(x)[:1], *hover_lines(y)[:1]) for x, y in pairs]
    data = [points | {"hoverinfo": "text", "hovertext": texts, "customdata": [link(x) for x, _y in pairs]}]
    if fit := answer.correlation:
        ends = [min(across), max(across)]
        fitted = [fit.intercept + fit.slope * end for end in ends]
        data.append(line("", ends, fitted, charts.EXPECTED, dash="dash") | NO_HOVER)
    layout: dict[str, Any] = {"showlegend": False}
    for axis, subject in (("xaxis", answer.x), ("yaxis", answer.y)):
        layout[axis] = {"title": {"text": label(subject.title, subject.indicator.unit)}}
    return Chart(title, data, layout, size="tall", note=_("The line is the least-squares fit.") if fit else "")
