"""A monitor's areas in the chosen week."""

from django.utils.translation import gettext as _

from apps.areas.atlas import Atlas
from apps.common.charts import Chart, MapClass, area_map
from apps.monitoring.weekly.display.hover import Hover
from apps.monitoring.weekly.display.selection import Selection
from apps.monitoring.weekly.display.wording import STATUS_COLOURS, STATUS_NAMES
from apps.monitoring.weekly.weeks import week_label


def week_map(selection: Selection) -> Chart | None:
    rows = {area: selection.chosen_week[area] for area in selection.parts}
    geojson = Atlas(selection.hierarchy).feature_collection(list(rows))
    if not geojson["features"]:
        return None
    hover = Hover(selection.hierarchy)
    return area_map(
        _("Map of %(week)s") % {"week": week_label(selection.row.monday)},
        geojson,
        [
            MapClass(STATUS_NAMES[status], colour, [area for area, row in rows.items() if row.status == status])
            for status, colour in STATUS_COLOURS.items()
        ],
        hover={area: hover(row) for area, row in rows.items()},
        links={area: selection.link(row) for area, row in rows.items()},
        outlined=[selection.area],
        note=_("Areas without a known boundary are in the table only.") if len(geojson["features"]) < len(rows) else "",
    )
