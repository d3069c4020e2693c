"""One disease week by week, with its areas side by side."""

from itertools import count

from django.utils.translation import gettext as _

from apps.common import charts
from apps.common.charts import Chart
from apps.common.numbers import format_significant
from apps.common.tables import HIDDEN, Cell, Column, Table
from apps.common.text import range_text
from apps.common.traces import row_axis, size_for, swatch
from apps.monitoring.weekly.display.charts import week_axis
from apps.monitoring.weekly.display.grid import shown_status
from apps.monitoring.weekly.display.hover import Hover
from apps.monitoring.weekly.display.selection import Scale, Selection
from apps.monitoring.weekly.display.tables import observed_cell
from apps.monitoring.weekly.display.wording import STATUS_MARKS, marks_legend
from apps.monitoring.weekly.weeks import week_label


def heat_map(selection: Selection) -> Chart:
    shown, hover = selection.recent, Hover(selection.hierarchy)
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
        "text": [
            [HIDDEN.value if row.hidden else STATUS_MARKS[shown_status(row)] for row in rows] for rows in shown.values()
        ],
        "texttemplate": "%{text}",
        "textfont": {"size": 9},
        "hoverinfo": "text",
        "hovertext": [list(map(hover, rows)) for rows in shown.values()],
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
            | {area: observed_cell(selection, scale, rows[at]) for area, rows in shown.items()}
            for at, week in reversed(list(enumerate(weeks)))
        ],
    )
    layout = {
        "xaxis": week_axis([row.monday for row in weeks]),
        "yaxis": row_axis(list(names.values())) | {"side": "right"},  # beside the latest week
        "legend": {"itemclick": False, "itemdoubleclick": False, "x": 1, "xanchor": "right"},
    }
    legend = [
        swatch(range_text([format_significant(at * step), ""]).strip(), colour)
        for at, colour in enumerate(charts.SEQUENTIAL)
    ]
    note = marks_legend({row.status for rows in shown.values() for row in rows})
    return Chart(title, [trace, *legend], layout, table, size_for(len(shown)), note)


def _class_width(highest: float, scale: Scale) -> float:
    """The least round number of which five classes hold every value."""
    widths = (digit * 10.0**power for power in count(-scale.digits) for digit in (1, 2, 3, 5))
    return next(width for width in widths if width * len(charts.SEQUENTIAL) > highest)
