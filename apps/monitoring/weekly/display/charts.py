"""The epidemic curve of one area, with its limits and the same weeks of past years."""

from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from apps.common import charts, traces
from apps.common.charts import Chart, Trace, label
from apps.common.tables import HIDDEN, Cell, Column, Table
from apps.common.text import with_details
from apps.monitoring.weekly.diseases import disease_name
from apps.monitoring.weekly.display.hover import Hover
from apps.monitoring.weekly.display.selection import Scale, Selection
from apps.monitoring.weekly.display.tables import week_cells, week_columns
from apps.monitoring.weekly.display.wording import STATUS_COLOURS, STATUS_NAMES
from apps.monitoring.weekly.rows import Row
from apps.monitoring.weekly.weeks import same_week_in, week_label

PAST_STYLES = (("#1b2733", "solid"), ("#009e73", "solid"), ("#7b5ea7", "solid"), ("#009e73", "dot"), ("#7b5ea7", "dot"))
BARS = "#8fb4d6"
NO_HOVER = {"hoverinfo": "skip"}


def week_axis(rows: list[Row]) -> dict[str, Any]:
    """Weeks by position, so that week 53 and unreported weeks take their place like any other."""
    step = 4 if len(rows) <= 60 else 13 if len(rows) <= 160 else 26
    ticks = [row for row in rows if (week := row.monday.isocalendar().week) % step == 1 and week < 53] or rows[:1]
    texts = []
    for tick in ticks:
        year, week, _day = tick.monday.isocalendar()
        texts.append(label(week, year) if week == 1 or tick is ticks[0] else label(week))
    return {
        "type": "category",
        "categoryorder": "array",
        "categoryarray": [row.week for row in rows],
        "range": [-0.5, len(rows) - 0.5],
        "tickvals": [tick.week for tick in ticks],
        "ticktext": texts,
        "tickangle": 0,
        "showgrid": False,
        "title": {"text": _("Week of the year")},
    }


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
        *_marks(rows, scale),
    ]
    layout = {
        "xaxis": week_axis(rows),
        "yaxis": {"title": {"text": scale.title}, "rangemode": "tozero"},
        "shapes": _shapes(selection, rows),
        "bargap": 0.15,
        "showlegend": True,
    }
    note = _("Hatched bars are provisional. The shaded week is the one chosen: click a bar to choose another.")
    return Chart(title, traces.drawn(data), layout, _table(selection, title, rows, past, scale), note=note)


def _past_years(selection: Selection, rows: list[Row]) -> dict[int, list[Row | None]]:
    by_monday = {row.monday: row for row in selection.history}
    past = {
        years: [by_monday.get(monday) if (monday := same_week_in(row.monday, years)) else None for row in rows]
        for years in range(1, selection.past_years + 1)
    }
    return {years: earlier for years, earlier in past.items() if any(earlier)}


def _years_ago(years: int) -> str:
    return ngettext("%(years)d year earlier", "%(years)d years earlier", years) % {"years": years}


def _bars(selection: Selection, rows: list[Row], scale: Scale, hover: Hover) -> Trace:
    pattern = {"shape": ["/" if row.provisional else "" for row in rows], "solidity": 0.6}
    return traces.bars(scale.title, _weeks(rows), list(map(scale.observed, rows)), BARS, pattern=pattern) | {
        "hoverinfo": "text",
        "hovertext": [hover(row) for row in rows],
        "customdata": [selection.link(row) for row in rows],
    }


def _weeks(rows: list[Row]) -> list[str]:
    return [row.week for row in rows]


def _past_line(years: int, rows: list[Row], earlier: list[Row | None], scale: Scale, hover: Hover) -> Trace:
    colour, dash = PAST_STYLES[years - 1]
    values = [scale.observed(row) if row else None for row in earlier]
    texts = [hover(row) if row else "" for row in earlier]
    line = traces.line(_years_ago(years), _weeks(rows), values, colour, dash=dash, width=1.2)
    return line | {"hoverinfo": "text", "hovertext": texts}


def _limits(rows: list[Row], scale: Scale) -> list[Trace]:
    upper = [scale.of_count(row, row.upper) for row in rows]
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


def _marks(rows: list[Row], scale: Scale) -> list[Trace]:
    kinds = (
        (STATUS_NAMES["warning"], "square", charts.ALARM, lambda row: row.status == "warning"),
        (STATUS_NAMES["advisory"], "circle", charts.LIMIT, lambda row: row.status == "advisory"),
        (STATUS_NAMES["excess"], "triangle-up", STATUS_COLOURS["excess"], lambda row: row.status == "excess"),
        (_("Not reported"), "circle-open", charts.EXPECTED, lambda row: row.status == "missing"),
        (_("Hidden"), "x", charts.EXPECTED, lambda row: row.hidden),
    )
    found = []
    for name, symbol, colour, holds in kinds:
        heights = [scale.observed(row) or 0 if holds(row) else None for row in rows]
        found.append(traces.marks(name, _weeks(rows), heights, colour, symbol=symbol) | NO_HOVER)
    return found


def _shapes(selection: Selection, rows: list[Row]) -> list[dict[str, Any]]:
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
    breaks = [
        {"type": "line", "x0": at - 0.5, "x1": at - 0.5, "line": {"color": charts.EXPECTED, "width": 1}, "label": words}
        for at, row in enumerate(rows)
        if row.week in selection.inputs.settings.breaks
    ]
    return [upright | shape for shape in (band, *breaks)]


def _table(selection: Selection, title: str, rows: list[Row], past: dict[int, list[Row | None]], scale: Scale) -> Table:
    columns = [Column("week", _("Week of the year")), *week_columns()]
    columns += [Column(f"past{years}", with_details(_years_ago(years), scale.title), scale.digits) for years in past]
    lines = [
        week_cells(row) | {"week": Cell(row.week, selection.link(row), text=week_label(row.monday))} for row in rows
    ]
    for years, earlier in past.items():
        for line, row in zip(lines, earlier, strict=True):
            line[f"past{years}"] = row and (HIDDEN if row.hidden else scale.observed(row))
    return Table("curve", title, columns, lines[::-1])
