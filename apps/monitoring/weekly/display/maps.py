"""One disease's areas in one week, coloured by their result."""

from collections.abc import Mapping

from django.utils.translation import gettext as _

from apps.areas.atlas import Atlas
from apps.areas.hierarchy import Hierarchy
from apps.common.charts import Chart, MapClass, area_map
from apps.common.text import Text
from apps.monitoring.weekly.display.grid import shown_status
from apps.monitoring.weekly.display.hover import Hover
from apps.monitoring.weekly.display.selection import Selection
from apps.monitoring.weekly.display.wording import STATUS_COLOURS, STATUS_NAMES
from apps.monitoring.weekly.weeks import week_label


def status_map(
    title: Text,
    hierarchy: Hierarchy,
    statuses: Mapping[str, str],
    *,
    chosen: str,
    hover: Mapping[str, str],
    links: Mapping[str, str] | None = None,
    names: Mapping[str, Text],
) -> Chart | None:
    """`statuses` are by area, and the legend takes the order of `names`. None if no area has a boundary."""
    geojson = Atlas(hierarchy).feature_collection(list(statuses))
    if not geojson["features"]:
        return None
    classes = []
    for status, name in names.items():
        if areas := [area for area in statuses if statuses[area] == status]:
            classes.append(MapClass(name, STATUS_COLOURS[status], areas))
    lacks_some = len(geojson["features"]) < len(statuses)
    note = _("Areas without a known boundary are in the table only.") if lacks_some else ""
    return area_map(title, geojson, classes, hover=hover, links=links, outlined=[chosen], note=note)


def week_map(selection: Selection) -> Chart | None:
    rows = {area: selection.chosen_week[area] for area in selection.parts}
    hover = Hover(selection.hierarchy)
    return status_map(
        _("Map of %(week)s") % {"week": week_label(selection.row.monday)},
        selection.hierarchy,
        {area: shown_status(row) for area, row in rows.items()},
        chosen=selection.area,
        hover={area: hover(row) for area, row in rows.items()},
        links={area: selection.link(row) for area, row in rows.items()},
        names={status: STATUS_NAMES[status] for status in STATUS_COLOURS},
    )
