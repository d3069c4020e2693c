"""All the areas of a monitor side by side: week by week as a heat map, and in the chosen week as a map and a table."""

from itertools import count
from typing import Any, Literal

from django.utils.translation import gettext as _

from apps.areas.atlas import Atlas
from apps.common import charts
from apps.common.charts import Chart, MapClass, area_map, label
from apps.common.tables import HIDDEN, Cell, Column, Table
from apps.common.text import range_text
from apps.monitoring.weekly.pages.cells import hover, marked, week_cells, week_columns
from apps.monitoring.weekly.pages.curve import EXCESS, week_axis
from apps.monitoring.weekly.pages.selection import Scale, Selection
from apps.monitoring.weekly.weeks import week_label
from apps.monitoring.weekly.wording import SIGNAL_STATUSES, STATUS_MARKS, STATUS_NAMES

STATUS_COLOURS = {
    "warning": charts.ALARM,
    "advisory": "#f2b84b",
    "excess": EXCESS,
    "quiet": "#f3f6f8",
    "untested": "#e2e2e2",
    "missing": charts.NO_DATA,
}
HEAT_MAP_WEEKS = 52


def marks_legend() -> str:
    return "　".join(marked(status) for status in (*SIGNAL_STATUSES, "untested", "missing"))


def heat_map(selection: Selection) -> Chart:
    shown = {area: rows[selection.window][-HEAT_MAP_WEEKS:] for area, rows in selection.rows.items()}
    scale = Scale.of([row for rows in shown.values() for row in rows])
    if not scale.per_sentinel:  # the total would wash out its parts
        shown = {area: shown[area] for area in selection.parts}
    names = {area: selection.hierarchy.name(area) for area in shown}
    weeks = next(iter(shown.values()))
    title = _("%(measure)s by week and area") % {"measure": scale.title}
    values = [[scale.observed(row) for row in rows] for rows in shown.values()]
    step = _class_width(max(value or 0 for line in values for value in line), scale)
    classes = len(charts.SEQUENTIAL)
    trace = {
        "type": "heatmap",
        "x": [row.week for row in weeks],
        "y": list(range(len(shown))),
        "z": values,
        "zmin": 0,
        "zmax": classes * step,
        "colorscale": [
            [(at + edge) / classes, colour] for at, colour in enumerate(charts.SEQUENTIAL) for edge in (0, 1)
        ],
        "showscale": False,  # Plotly's colour bar sets a style attribute, which the security policy refuses
        "text": [[HIDDEN.value if row.hidden else STATUS_MARKS[row.status] for row in rows] for rows in shown.values()],
        "texttemplate": "%{text}",
        "textfont": {"size": 9},
        "hoverinfo": "text",
        "hovertext": [[hover(names[area], row) for row in rows] for area, rows in shown.items()],
        "customdata": [[selection.link(row) for row in rows] for rows in shown.values()],
        "xgap": 1,
        "ygap": 1,
    }
    table = Table(
        "heat-map",
        title,
        [Column("week", _("Week of the year")), *(Column(area, name, scale.digits) for area, name in names.items())],
        [
            {"week": Cell(week.week, text=week_label(week.monday))}
            | {area: HIDDEN if rows[at].hidden else scale.observed(rows[at]) for area, rows in shown.items()}
            for at, week in reversed(list(enumerate(weeks)))
        ],
    )
    layout = {
        "xaxis": week_axis(weeks),
        "yaxis": named_axis(list(names.values())) | {"range": [len(shown) - 0.5, -0.5]},
    }
    layout["legend"] = {"itemclick": False, "itemdoubleclick": False}
    return Chart(title, [trace, *_swatches(step)], layout, table, size_for(len(shown)), marks_legend())


def _class_width(highest: float, scale: Scale) -> float:
    """The least round number of which five classes hold every value."""
    widths = (digit * 10.0**power for power in count(-scale.digits) for digit in (1, 2, 3, 5))
    return next(width for width in widths if width * len(charts.SEQUENTIAL) > highest)


def _swatches(step: float) -> list[dict[str, Any]]:
    return [
        {
            "type": "scatter",
            "mode": "markers",
            "x": [None],
            "y": [None],
            "name": range_text([f"{at * step:,g}", ""]).strip(),
        }
        | {"marker": {"symbol": "square", "size": 14, "color": colour}}
        for at, colour in enumerate(charts.SEQUENTIAL)
    ]


def named_axis(names: list[str]) -> dict[str, Any]:
    """By position, because two areas may share a name."""
    return {
        "tickvals": list(range(len(names))),
        "ticktext": list(map(label, names)),
        "showgrid": False,
        "zeroline": False,
    }


def size_for(lines: int) -> Literal["short", "medium", "tall", "huge"]:
    return "short" if lines <= 5 else "medium" if lines <= 13 else "tall" if lines <= 24 else "huge"


def week_map(selection: Selection) -> Chart | None:
    rows = {area: selection.rows[area][selection.at] for area in selection.parts}
    geojson = Atlas(selection.hierarchy).feature_collection(list(rows))
    if not geojson["features"]:
        return None
    return area_map(
        _("Map of %(week)s") % {"week": week_label(selection.row.monday)},
        geojson,
        [
            MapClass(STATUS_NAMES[status], colour, [area for area, row in rows.items() if row.status == status])
            for status, colour in STATUS_COLOURS.items()
        ],
        hover={area: hover(selection.hierarchy.name(area), row) for area, row in rows.items()},
        links={area: selection.link(row) for area, row in rows.items()},
        outlined=[selection.area],
        note=_("Areas without a known boundary are in the table only.") if len(geojson["features"]) < len(rows) else "",
    )


def week_table(selection: Selection) -> Table:
    rows = [area_rows[selection.at] for area_rows in selection.rows.values()]
    return Table(
        "week",
        _("All areas in %(week)s") % {"week": week_label(selection.row.monday)},
        [Column("area", _("Area")), *week_columns()],
        [week_cells(row) | {"area": Cell(selection.hierarchy.name(row.area), selection.link(row))} for row in rows],
        notes=[_("…: not reported, or not known. A total is given only when all its parts have reported.")],
    )
