"""Maps of the areas themselves. Their colours only tell neighbours apart."""

import re
from collections.abc import Collection
from dataclasses import replace
from itertools import count
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _
from shapely import total_bounds
from shapely.geometry import shape

from apps.areas.atlas import Atlas
from apps.areas.display.tables import names
from apps.areas.models import JAPAN, AreaKind
from apps.common import charts
from apps.common.charts import Chart, MapClass, area_map, label

TINTS = ("#cfe3f3", "#fbe3b5", "#cdeadf", "#efd6e5", "#e4e0f4", "#f3f0c4")


def _map(atlas: Atlas, title: str, classes: list[MapClass], extra: list[dict[str, Any]]) -> Chart:
    """A class without a label stays out of the legend."""
    hierarchy, codes = atlas.hierarchy, [code for group in classes for code in group.codes]
    hover = {
        code: label(hierarchy.name(code), names(hierarchy, (c.code for c in hierarchy.centres_of(code))))
        for code in codes
    }
    chart = area_map(
        title,
        atlas.feature_collection(codes),
        [group for group in classes if group.codes],
        hover=hover,
        links={code: reverse("areas:detail", args=[code]) for code in codes},
        extra=extra,
        note=_("Boundaries: Japan Meteorological Agency, processed, unless replaced."),
    )
    return replace(chart, data=[trace for trace in chart.data if trace.get("name") != ""])


def _points(atlas: Atlas, codes: Collection[str]) -> dict[str, Any]:
    points = atlas.points(codes)
    return {
        "type": "scattergeo",
        "lat": [lat for lat, _lon in points.values()],
        "lon": [lon for _lat, lon in points.values()],
        "text": [label(atlas.hierarchy.name(code)) for code in points],
        "showlegend": False,
    }


def _sites(atlas: Atlas, codes: Collection[str]) -> dict[str, Any]:
    links = [reverse("areas:detail", args=[code]) for code in codes]
    marker = {"size": 7, "color": charts.OBSERVED}
    return _points(atlas, codes) | {"mode": "markers", "marker": marker, "hoverinfo": "text", "customdata": links}


def _with_room_for_a_name(atlas: Atlas, centres: list[str]) -> list[str]:
    """Where names would overlap, as in central Tokyo, the larger centre keeps its name. Pointing shows the others."""
    drawn = {feature["id"]: shape(feature["geometry"]) for feature in atlas.feature_collection(centres)["features"]}
    if not drawn:
        return centres
    west, south, east, north = total_bounds(list(drawn.values()))
    span = max(east - west, north - south)
    points = atlas.points(list(drawn))
    kept: list[str] = []
    for code in sorted(drawn, key=lambda code: -drawn[code].area):
        lat, lon = points[code]
        if all(abs(lon - points[other][1]) > span / 12 or abs(lat - points[other][0]) > span / 40 for other in kept):
            kept.append(code)
    return sorted([*kept, *(code for code in centres if code not in drawn)])


def jurisdiction_map(atlas: Atlas, prefecture: str, *, with_sites: bool) -> Chart:
    hierarchy = atlas.hierarchy
    centres = [node.code for node in hierarchy.areas_in(prefecture, AreaKind.CENTRE)]
    neighbours = atlas.neighbours(centres)
    tint_of: dict[str, int] = {}
    for centre in centres:
        taken = {tint for other, tint in tint_of.items() if (other, centre) in neighbours}
        tint_of[centre] = next(tint for tint in count() if tint not in taken) % len(TINTS)
    towns: dict[int | None, list[str]] = {tint: [] for tint in (*range(len(TINTS)), None)}
    for town in hierarchy.areas_in(prefecture, AreaKind.MUNICIPALITY):
        serving = (tint_of.get(centre.code) for centre in hierarchy.centres_of(town.code))
        towns[next(serving, None)].append(town.code)
    classes = [MapClass("", colour, towns[tint]) for tint, colour in enumerate(TINTS)]
    classes.append(MapClass(_("Not assigned"), charts.NO_DATA, towns[None]))
    if with_sites:
        extra = _sites(atlas, [node.code for node in hierarchy.areas_in(prefecture, AreaKind.SITE)])
    else:
        labelled = _with_room_for_a_name(atlas, centres)
        extra = _points(atlas, labelled) | {"mode": "text", "textfont": {"size": 11}, "hoverinfo": "skip"}
        extra["text"] = [re.sub("保健所$| Health Centre$", "", name) for name in extra["text"]]
    return _map(atlas, _("Health centres and their municipalities"), classes, [extra])


def location_map(atlas: Atlas, code: str) -> Chart:
    """An area among the municipalities of its prefecture."""
    hierarchy, node = atlas.hierarchy, atlas.hierarchy[code]
    prefecture = hierarchy.common_prefecture_of(code)
    around = (
        hierarchy.areas_in(prefecture, AreaKind.MUNICIPALITY)
        if prefecture
        else hierarchy.children(JAPAN, AreaKind.PREFECTURE)
    )
    inside = hierarchy.within([code]) | {hierarchy.present_code(code)}
    inside |= {hierarchy[part].parent or "" for part in inside if hierarchy[part].kind == AreaKind.WARD}
    classes = [
        MapClass("", charts.DIVERGING[3], [town.code for town in around if town.code not in inside]),
        MapClass("", charts.DIVERGING[1], [town.code for town in around if town.code in inside]),
    ]
    return _map(atlas, node.name, classes, [_sites(atlas, [code])] if node.kind == AreaKind.SITE else [])
