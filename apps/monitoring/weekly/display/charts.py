"""The epidemic curve of one area, with its limits and the same weeks of past years."""

from dataclasses import replace
from datetime import date
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from apps.common import charts, traces
from apps.common.charts import Chart, Trace, label
from apps.common.tables import Cell, Column, Table
from apps.common.text import with_details
from apps.common.traces import NO_HOVER
from apps.monitoring.weekly.diseases import disease_name
from apps.monitoring.weekly.display.hover import Hover
from apps.monitoring.weekly.display.selection import Scale, Selection
from apps.monitoring.weekly.display.tables import observed_cell, week_cells, week_columns
from apps.monitoring.weekly.display.wording import STATUS_COLOURS, STATUS_NAMES
from apps.monitoring.weekly.judged import Week
from apps.monitoring.weekly.weeks import same_week_in, week_code, week_label
from apps.watching.late_reports import estimate_traces

PAST_STYLES = (("#1b2733", "solid"), ("#009e73", "solid"), ("#7b5ea7", "solid"), ("#009e73", "dot"), ("#7b5ea7", "dot"))
BARS = "#8fb4d6"
WAVE_STRIP = "#08519c"
ESTIMATED = ("estimate", "lower", "upper")
LEAST_WEEKS_WIDE = 13  # or a first week's bar would fill the page


def week_axis(mondays: list[date]) -> dict[str, Any]:
    """Weeks by position, so that week 53 and unreported weeks take their place like any other."""
    step = 4 if len(mondays) <= 62 else 13 if len(mondays) <= 160 else 26
    ticks = [day for day in mondays if (week := day.isocalendar().week) % step == 1 and week < 53] or mondays[:1]
    texts = []
    for tick in ticks:
        year, week, _day = tick.isocalendar()
        texts.append(label(week, year) if week == 1 or tick is ticks[0] else label(week))
    return {
        "type": "category",
        "categoryorder": "array",
        "categoryarray": list(map(week_code, mondays)),
        "range": [-0.5, max(len(mondays), LEAST_WEEKS_WIDE) - 0.5],
        "tickvals": list(map(week_code, ticks)),
        "ticktext": texts,
        "tickangle": 0,
        "showgrid": False,
        "title": {"text": _("Week of the year")},
    }


def whole_ticks(values: list[float | None], scale: Scale) -> dict[str, Any]:
    """An axis of a few cases must not count in halves."""
    return {"dtick": 1} if not scale.per_sentinel and max(value or 0 for value in values) <= 5 else {}


def epidemic_curve(selection: Selection) -> Chart:
    rows = selection.history[-len(selection.window) :]
    scale, hover = Scale.of(rows), Hover(selection.hierarchy)
    place = selection.hierarchy.name(selection.area)
    past = _past_years(selection, rows)
    title = _("%(disease)s in %(area)s by week") % {"disease": disease_name(selection.inputs.disease), "area": place}
    data = [
        _bars(selection, rows, scale, hover),
        *(_past_line(years, rows, earlier, scale, hover) for years, earlier in past.items()),
        *_limits(rows, scale),
        *_wave_threshold(selection, rows, scale),
        *_marks(rows, scale),
        *_late_reports(selection, rows, scale),
    ]
    layout = {
        "xaxis": week_axis([row.monday for row in rows]),
        "yaxis": {"title": {"text": scale.title}, "rangemode": "tozero"}
        | whole_ticks(list(map(scale.observed, rows)), scale),
        "shapes": _shapes(selection, rows),
        "bargap": 0.15,
        "showlegend": True,
    }
    note = _("Hatched bars are provisional. The shaded week is the one chosen: click a bar to choose another.")
    return Chart(title, traces.drawn(data), layout, _table(selection, title, rows, past, scale), note=note)


def _past_years(selection: Selection, rows: list[Week]) -> dict[int, list[Week | None]]:
    by_monday = {row.monday: row for row in selection.history}
    past = {
        years: [by_monday.get(monday) if (monday := same_week_in(row.monday, years)) else None for row in rows]
        for years in range(1, selection.past_years + 1)
    }
    return {years: earlier for years, earlier in past.items() if any(earlier)}


def _years_ago(years: int) -> str:
    return ngettext("%(years)d year earlier", "%(years)d years earlier", years) % {"years": years}


def _bars(selection: Selection, rows: list[Week], scale: Scale, hover: Hover) -> Trace:
    pattern = {"shape": ["/" if row.provisional else "" for row in rows], "solidity": 0.6}
    return traces.bars(scale.title, _weeks(rows), list(map(scale.observed, rows)), BARS, pattern=pattern) | {
        "hoverinfo": "text",
        "hovertext": [hover(row) for row in rows],
        "customdata": [selection.link(row) for row in rows],
    }


def _weeks(rows: list[Week]) -> list[str]:
    return [row.week for row in rows]


def _past_line(years: int, rows: list[Week], earlier: list[Week | None], scale: Scale, hover: Hover) -> Trace:
    colour, dash = PAST_STYLES[years - 1]
    values = [scale.observed(row) if row else None for row in earlier]
    texts = [hover(row) if row else "" for row in earlier]
    line = traces.line(_years_ago(years), _weeks(rows), values, colour, dash=dash, width=1.2)
    return line | {"hoverinfo": "text", "hovertext": texts}


def _limits(rows: list[Week], scale: Scale) -> list[Trace]:
    upper = [scale.of_count(row, row.verdict.upper) for row in rows]
    lines = [traces.line(_("Upper limit"), _weeks(rows), upper, dash="dash", width=1.5, shape="hvh")]
    levels = (
        ("start", _("Warning starts at"), charts.ALARM, "solid"),
        ("end", _("Warning ends under"), charts.ALARM, "dot"),
        ("advisory", _("Advisory at"), charts.LIMIT, "dash"),
    )
    for field, name, colour, dash in levels if scale.per_sentinel else ():
        values = [getattr(row.thresholds, field, None) for row in rows]
        lines.append(traces.line(name, _weeks(rows), values, colour, dash=dash, width=1.2, shape="hvh"))
    return [line | NO_HOVER for line in lines]


def _wave_threshold(selection: Selection, rows: list[Week], scale: Scale) -> list[Trace]:
    """The line at which a wave starts, on the curve of the whole. A strip under any curve shows the waves' weeks."""
    judged = selection.results.judged
    foot = [0 if at in judged.waves else None for at in selection.window]
    found = [traces.marks(STATUS_NAMES["wave"], _weeks(rows), foot, WAVE_STRIP, symbol="square", size=7)]
    if selection.area == selection.inputs.area and scale.per_sentinel == judged.arrays.whole_has_sentinels:
        values = [whole and whole.threshold for whole in map(selection.results.whole, selection.window)]
        found.append(traces.line(_("A wave starts at"), _weeks(rows), values, WAVE_STRIP, dash="dashdot", shape="hvh"))
    return [trace | NO_HOVER for trace in found]


def _late_reports(selection: Selection, rows: list[Week], scale: Scale) -> list[Trace]:
    by_week, scaled = {row.week: row for row in rows}, {}
    for period, found in selection.late_reports.items():
        if row := by_week.get(period.text):
            values: dict[str, Any] = {name: scale.of_count(row, getattr(found, name)) for name in ESTIMATED}
            scaled[period] = replace(found, **values)
    return estimate_traces(scaled, [period.text for period in scaled])


def _marks(rows: list[Week], scale: Scale) -> list[Trace]:
    kinds = (
        (STATUS_NAMES["case"], "diamond", STATUS_COLOURS["case"], lambda row: row.status == "case"),
        (STATUS_NAMES["warning"], "square", charts.ALARM, lambda row: row.status == "warning" and not row.alarm),
        (STATUS_NAMES["advisory"], "circle", charts.LIMIT, lambda row: row.status == "advisory" and not row.alarm),
        (
            STATUS_NAMES["excess"],
            "triangle-up",
            STATUS_COLOURS["excess"],
            lambda row: row.alarm and row.status != "case",
        ),
        (_("Not reported"), "circle-open", charts.EXPECTED, lambda row: row.status == "missing"),
        (_("Hidden"), "x", charts.EXPECTED, lambda row: row.hidden),
    )
    found = []
    for name, symbol, colour, holds in kinds:
        heights = [scale.observed(row) or 0 if holds(row) else None for row in rows]
        found.append(traces.marks(name, _weeks(rows), heights, colour, symbol=symbol) | NO_HOVER)
    return found


def _shapes(selection: Selection, rows: list[Week]) -> list[dict[str, Any]]:
    upright = {"xref": "x", "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    chosen = rows.index(selection.row)
    band = {"type": "rect", "x0": chosen - 0.5, "x1": chosen + 0.5, "fillcolor": charts.BAND, "line": {"width": 0}}
    words = {
        "text": _("Break in the series"),
        "textangle": 0,
        "textposition": "end",
        "xanchor": "left",
        "yanchor": "top",
    }
    arrays = selection.results.judged.arrays
    in_force = arrays.breaks_of(arrays.rows[selection.area])
    breaks = [
        {"type": "line", "x0": at - 0.5, "x1": at - 0.5, "line": {"color": charts.EXPECTED, "width": 1}, "label": words}
        for at, row in enumerate(rows)
        if selection.inputs.position(row.monday) in in_force
    ]
    return [upright | shape for shape in (band, *breaks)]


def _table(
    selection: Selection, title: str, rows: list[Week], past: dict[int, list[Week | None]], scale: Scale
) -> Table:
    columns = [Column("week", _("Week of the year")), *week_columns(rows)]
    columns += [Column(f"past{years}", with_details(_years_ago(years), scale.title), scale.digits) for years in past]
    lines = [
        week_cells(selection, row) | {"week": Cell(row.week, selection.link(row), text=week_label(row.monday))}
        for row in rows
    ]
    for years, earlier in past.items():
        for line, row in zip(lines, earlier, strict=True):
            line[f"past{years}"] = row and observed_cell(selection, scale, row)
    return Table("curve", title, columns, lines[::-1])
