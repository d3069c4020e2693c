"""A result on the map: as a chart, and as GeoJSON for a GIS."""

import math
from dataclasses import replace
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _

from apps.areas.atlas import Atlas
from apps.areas.geometry import as_geojson
from apps.areas.models import JAPAN, AreaKind
from apps.clusters.display.findings import Finding, Findings
from apps.clusters.display.sentences import outdated_notice
from apps.clusters.display.tables import expected_text, region_table
from apps.common import charts
from apps.common.charts import Chart, MapClass, Trace, area_map, label
from apps.common.disclosure import rounding_note
from apps.common.numbers import format_number
from apps.common.tables import HIDDEN
from apps.common.text import with_details
from apps.common.traces import NO_HOVER

MOST_NUMBERED = 150
OUTSIDE = charts.DIVERGING[3]


def cluster_map(findings: Findings) -> Chart:
    """Areas are coloured, sites are dots on their municipalities, and a file's own regions are dots on a plane."""
    shown = findings.significant or findings.clusters[:1]
    classes, hover = _classes(findings, shown), _hover(findings)
    title = with_details(_("Clusters"), findings.span) if findings.span else _("Clusters")
    atlas, places, table = Atlas(findings.hierarchy), findings.result["places"], region_table(findings)
    if findings.scan.level == AreaKind.SITE:
        towns = sorted({atlas.hierarchy[code].parent or "" for code in places if code in atlas.hierarchy})
        land = area_map(title, atlas.feature_collection(towns), [MapClass("", OUTSIDE, towns)], hover={})
        traces = [land.data[-1] | NO_HOVER, *_dots(findings, shown, classes, hover, on_map=True)]  # type: ignore[operator]
        return Chart(title, traces, land.layout, table, "tall", geojson=land.geojson)
    if not _is_of_areas(findings, atlas):
        return Chart(title, _dots(findings, shown, classes, hover, on_map=False), _plane(findings), table, "tall")
    geojson = atlas.feature_collection([*places, *findings.basis.regions_left_out])
    undrawn = places.keys() - {feature["id"] for feature in geojson["features"]}
    chart = area_map(
        title,
        geojson,
        classes,
        hover=hover,
        extra=[_numbers(findings, shown, on_map=True)],
        table=table,
        note=_("%(count)d regions have no boundary and are not drawn.") % {"count": len(undrawn)} if undrawn else "",
    )
    return replace(chart, size="huge") if findings.scan.area_id == JAPAN else chart


def _is_of_areas(findings: Findings, atlas: Atlas) -> bool:
    """A file may name its regions by their municipal codes, if it also puts them where those lie."""
    if findings.scan.area_id:
        return True
    places = findings.result["places"]
    known = atlas.points([code for code in places if len(code) == 5]) if findings.result["geographic"] else {}
    is_near = all(abs(lat - places[code][0]) + abs(lon - places[code][1]) < 1 for code, (lat, lon) in known.items())
    return is_near and len(atlas.shapes(known)) == len(places)


def _classes(findings: Findings, shown: list[Finding]) -> list[MapClass]:
    high, low = [c for c in shown if c.significant and c.high], [c for c in shown if c.significant and not c.high]
    groups = [
        (_("Most likely cluster"), charts.ALARM, [c for c in high if c is shown[0]]),
        (_("Secondary clusters"), charts.DIVERGING[5], [c for c in high if c is not shown[0]]),
        (_("Clusters of low rates"), charts.DIVERGING[1], low),
        (_("Most likely cluster (not significant)"), charts.SEQUENTIAL[0], [c for c in shown if not c.significant]),
    ]
    classes = []
    coloured: set[str] = set()  # a region that is in clusters at several times shows its first
    for name, colour, group in groups:
        codes = dict.fromkeys(code for cluster in group for code in cluster.codes if code not in coloured)
        classes.append(MapClass(name, colour, list(codes)))
        coloured.update(codes)
    classes.append(MapClass(_("Other regions"), OUTSIDE, [c for c in findings.result["places"] if c not in coloured]))
    classes.append(MapClass(_("Left out"), charts.NO_DATA, findings.basis.regions_left_out))
    return [group for group in classes if group.codes]


def _hover(findings: Findings) -> dict[str, str]:
    hover = {
        code: label(findings.name(code)) for code in (*findings.result["places"], *findings.basis.regions_left_out)
    }
    for cluster in reversed(findings.clusters):
        for region in cluster.regions:
            observed, expected = (HIDDEN, HIDDEN) if region.hidden else (region.observed, expected_text(region))
            hover[region.key] = label(
                findings.name(region.key),
                f"{_('Cluster')} {cluster.rank}",
                f"{_('Observed')} {format_number(observed)}",
                f"{_('Expected')} {expected}",
            )
    return hover


def _at(findings: Findings, codes: list[str | None], *, on_map: bool) -> Trace:
    """None breaks a line."""
    places = findings.result["places"]
    first, second = ([places[code][axis] if code else None for code in codes] for axis in (0, 1))
    if on_map:
        return {"type": "scattergeo", "lat": first, "lon": second}
    return {"type": "scatter"} | (
        {"x": second, "y": first} if findings.result["geographic"] else {"x": first, "y": second}
    )


def _dots(
    findings: Findings, shown: list[Finding], classes: list[MapClass], hover: dict[str, str], *, on_map: bool
) -> list[Trace]:
    links = [code for cluster in shown for link in cluster.links for code in (*link, None)]
    line = {"mode": "lines", "line": {"color": charts.EXPECTED, "width": 1}, "hoverinfo": "skip", "showlegend": False}
    traces = [_at(findings, links, on_map=on_map) | line]
    for position, group in reversed(list(enumerate(classes))):
        if codes := [code for code in group.codes if code in findings.result["places"]]:
            is_other = group.colour == OUTSIDE
            marker = {"size": 7 if is_other else 16, "color": charts.PAST if is_other else group.colour}
            traces.append(
                _at(findings, [*codes], on_map=on_map)
                | {"mode": "markers", "marker": marker | {"opacity": 1, "line": {"color": charts.EXPECTED, "width": 1}}}
                | {"name": label(group.label), "legendrank": position + 1, "showlegend": True}
                | {"hoverinfo": "text", "hovertext": [hover[code] for code in codes]}
            )
    return [*traces, _numbers(findings, shown, on_map=on_map)]


def _numbers(findings: Findings, shown: list[Finding], *, on_map: bool) -> Trace:
    """Each region carries its cluster's number, so that colour is not the only sign."""
    is_crowded = sum(len(cluster.codes) for cluster in shown) > MOST_NUMBERED
    by_code: dict[str, Finding] = {}
    for cluster in shown:
        for code in cluster.codes[: 1 if is_crowded else None]:
            by_code.setdefault(code, cluster)
    numbered = list(by_code.items())
    darkest = next((cluster for cluster in shown[:1] if cluster.significant and cluster.high), None)
    colours = ["white" if cluster is darkest else "black" for _code, cluster in numbered]
    return _at(findings, [code for code, _cluster in numbered], on_map=on_map) | {
        "mode": "text",
        "text": [str(cluster.rank) for _code, cluster in numbered],
        "textfont": {"size": 11, "weight": "bold", "color": colours},
        "hoverinfo": "skip",
        "showlegend": False,
    }


def _plane(findings: Findings) -> dict[str, Any]:
    if not findings.result["geographic"]:
        return {"xaxis": {"title": {"text": "x"}}, "yaxis": {"title": {"text": "y"}, "scaleanchor": "x"}}
    latitudes = [lat for lat, _lon in findings.result["places"].values()]
    stretch = 1 / max(math.cos(math.radians(sum(latitudes) / len(latitudes))), 0.1)
    return {
        "xaxis": {"title": {"text": _("Longitude")}},
        "yaxis": {"title": {"text": _("Latitude")}, "scaleanchor": "x", "scaleratio": stretch},
    }


def cluster_geojson(findings: Findings) -> dict[str, Any]:
    """One feature for each region of each cluster, with the figures of both. Hidden figures are null."""
    atlas, places = Atlas(findings.hierarchy), findings.result["places"]
    shapes = atlas.shapes(places) if _is_of_areas(findings, atlas) else {}
    features = []
    for cluster in findings.clusters:
        figures = ("observed", "expected", "relative_risk", "llr", "p", "p_gumbel", "recurrence_days")
        of_cluster = {"cluster": cluster.rank, "significant": cluster.significant}
        of_cluster |= {f"cluster_{key}": getattr(cluster, key) for key in figures}
        span = {"first_period": cluster.periods[0], "last_period": cluster.periods[-1]} if cluster.periods else {}
        for region in cluster.regions:
            place = places[region.key][::-1] if findings.result["geographic"] else places[region.key]
            point = {"type": "Point", "coordinates": place}
            own = {"code": region.key, "name": findings.name(region.key), "hidden": region.hidden}
            features.append(
                {
                    "type": "Feature",
                    "geometry": as_geojson(shapes[region.key]) if region.key in shapes else point,
                    "properties": own | {"observed": region.observed, "expected": region.expected} | of_cluster | span,
                }
            )
    notes = [_("Boundaries: Japan Meteorological Agency, processed, unless replaced.")] if shapes else []
    if outdated := outdated_notice(findings.scan):
        notes.append(outdated)
    if rounding := rounding_note():
        notes.append(rounding)
    if settings.HOKENJO_DEMO:
        notes.append(_("Demo: the counts are made up. They describe no real place or person."))
    return {"type": "FeatureCollection", "notes": notes, "features": features}
