"""The map of an indicator, and the funnel and ranked plots beside it."""

import bisect
import itertools
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from apps.areas.atlas import Atlas
from apps.areas.models import JAPAN
from apps.common import charts
from apps.common.charts import Chart, MapClass, area_map, label
from apps.common.numbers import as_printed, format_number, format_significant, interval_name
from apps.common.text import comma_list, labelled
from apps.common.traces import level_line, line, named_axis
from apps.indicators.display.cells import hover_lines, value_heading
from apps.indicators.display.charts import MARKS, hover, interval_traces, mark_name
from apps.indicators.display.tables import Link
from apps.indicators.measuring.catalogue import SMR
from apps.indicators.measuring.references import REST_PREFIX
from apps.indicators.measuring.rows import Row
from apps.indicators.queries.areas import Comparison
from apps.indicators.queries.notes import MOST_NAMES
from apps.methods.rates import funnel_limits

SMR_EDGES = (80, 90, 95, 105, 110, 120)
PROBABILITY_EDGES = (0.05, 0.2, 0.8, 0.95)
PROBABILITY_COLOURS = tuple(charts.DIVERGING[at] for at in (0, 2, 3, 4, 6))
HIDDEN_COLOUR = "#7d8791"
MOST_NAMED = 80


def indicator_map(
    answer: Comparison, title: str, atlas: Atlas, link: Link, outlined: Collection[str] = ()
) -> Chart | None:
    """None if no area has a boundary."""
    return _draw_map(answer, title, atlas, link, lambda rows: _classes(answer, rows), outlined)


def probability_map(answer: Comparison, title: str, atlas: Atlas, link: Link) -> Chart | None:
    """Each area's probability that its true SMR is above the reference."""
    if all(row.measure.probability_above is None for row in answer.rows):
        return None

    def classes_of(rows: Sequence[Row]) -> list[MapClass]:
        known = [row for row in rows if row.measure.probability_above is not None]
        values = [round(row.measure.probability_above or 0, 3) for row in known]
        return _by_edges(known, values, PROBABILITY_EDGES, PROBABILITY_COLOURS, 2)

    return _draw_map(answer, labelled(_("Probability of being above 100"), title), atlas, link, classes_of)


def _draw_map(
    answer: Comparison,
    title: str,
    atlas: Atlas,
    link: Link,
    classes_of: Callable[[Sequence[Row]], list[MapClass]],
    outlined: Collection[str] = (),
) -> Chart | None:
    geojson = atlas.feature_collection(row.area for row in answer.rows)
    drawn = {feature["id"] for feature in geojson["features"]}
    rows = [row for row in answer.rows if row.area in drawn]
    if not rows:
        return None
    classes = classes_of([row for row in rows if row.shown is not None])
    classes.append(MapClass(_("No data"), charts.NO_DATA, [r.area for r in rows if r.shown is None and not r.hidden]))
    if hidden := [row.area for row in rows if row.hidden]:
        classes.append(MapClass(_("Hidden (X)"), HIDDEN_COLOUR, hidden))
    undrawn = [row.area_name for row in answer.rows if row.area not in drawn]
    names = comma_list(undrawn, MOST_NAMES, areas=True)
    note = _("Not on the map, for want of a boundary: %(names)s.") % {"names": names} if names else ""
    texts = {row.area: label(row.area_name, *hover_lines(row)) for row in rows}
    links = {row.area: link(row) for row in rows}
    marks = _verdict_marks(rows, atlas, link)
    chart = area_map(title, geojson, classes, hover=texts, links=links, outlined=outlined, extra=marks, note=note)
    return replace(chart, size="huge") if answer.within == JAPAN else chart


def _verdict_marks(rows: Sequence[Row], atlas: Atlas, link: Link) -> list[dict[str, Any]]:
    marked = [row for row in rows if row.measure.significant_at and row.shown is not None]
    points = atlas.points([row.area for row in marked])
    traces = []
    for verdict in ("high", "low"):
        own = [row for row in marked if row.measure.verdict == verdict and row.area in points]
        symbol = {"symbol": MARKS[verdict]["symbol"], "size": 8, "color": "#1b2733"}
        symbol["line"] = {"color": "#fff", "width": 1}
        trace: dict[str, Any] = {"type": "scattergeo", "mode": "markers", "marker": symbol, "name": mark_name(verdict)}
        trace |= {"lat": [points[row.area][0] for row in own], "lon": [points[row.area][1] for row in own]}
        traces.append(trace | hover(own, [row.area_name for row in own], link))
    return traces


def _classes(answer: Comparison, rows: Sequence[Row]) -> list[MapClass]:
    """Fixed for an SMR, so that maps can be compared; otherwise fifths. Values are classed as they are printed."""
    digits = answer.subject.indicator.digits
    values = [as_printed(row.shown or 0, digits) for row in rows]
    if answer.subject.indicator.is_ratio:
        return _by_edges(rows, values, SMR_EDGES, charts.DIVERGING, 0)
    if not values:
        return []
    ordered = sorted(values)
    edges = sorted({ordered[len(ordered) * fifth // 5] for fifth in range(1, 5)} - {ordered[0]})
    return _by_edges(rows, values, edges, charts.SEQUENTIAL, digits)


def _by_edges(
    rows: Sequence[Row], values: Sequence[float], edges: Sequence[float], colours: Sequence[str], digits: int
) -> list[MapClass]:
    """The classes between these edges, the highest first."""
    texts = [format_number(edge, digits) for edge in edges]
    names = [_("under %(upper)s") % {"upper": texts[0]} if texts else format_number(values[0], digits)]
    names += [_("%(lower)s to under %(upper)s") % {"lower": a, "upper": b} for a, b in itertools.pairwise(texts)]
    names += [_("%(lower)s and over") % {"lower": text} for text in texts[-1:]]
    members: list[list[str]] = [[] for _name in names]
    for row, value in zip(rows, values, strict=True):
        members[bisect.bisect_right(edges, value)].append(row.area)
    return [MapClass(*fields) for fields in zip(names, colours, members, strict=False)][::-1]


def funnel_plot(answer: Comparison, title: str, link: Link) -> Chart | None:
    """The plain ratios, also beside a smoothed map, against their expected counts."""
    funnel, indicator = answer.funnel, answer.subject.indicator
    if funnel is None:
        return None
    rows = [row for row in answer.rows if row.measure.expected]
    if not rows:
        return None
    expected = [row.measure.expected or 0 for row in rows]
    ratios = {row.area: 100 * (row.measure.count or 0) / size for row, size in zip(rows, expected, strict=True)}
    sizes = np.geomspace(min(expected) / 1.2, max(expected) * 1.2, 60)
    data: list[dict] = []
    for level, dash in ((answer.subject.significance, "dash"), (answer.subject.significance / 5, "dot")):
        lower, upper = funnel_limits(sizes, level / 2, funnel.between_sd)
        name = _("%(level)s%% limits") % {"level": format_significant(100 * level)}
        curves = line(name, [*sizes, None, *sizes], [*upper, None, *lower], charts.EXPECTED, width=1, dash=dash)
        data.append(curves | {"hoverinfo": "skip"})
    outside = dict.fromkeys(funnel.high, "high") | dict.fromkeys(funnel.low, "low")
    for verdict, marker in MARKS.items():
        own = [row for row in rows if outside.get(row.area, "same") == verdict]
        place = {"x": [row.measure.expected for row in own], "y": [ratios[row.area] for row in own]}
        style = {"mode": "markers", "marker": marker, "name": mark_name(verdict), "showlegend": False}
        data.append(place | style | hover(own, [row.area_name for row in own], link))
    reach = 1.25 * max(10, *(abs(ratio - 100) for ratio in ratios.values()))
    layout = {
        "xaxis": {
            "type": "log",
            "tickvals": _round_numbers(sizes[0], sizes[-1]),
            "title": {"text": label(indicator.expected_name)},
        },
        "yaxis": {
            "title": {"text": label(SMR.name if indicator.is_smoothed else indicator.name)},
            "range": [max(-5, 100 - reach), 100 + reach],
        },
        "shapes": [level_line("y", 100)],
    }
    note = _("Small areas scatter widely by chance. Only a point outside the funnel is significant.")
    if funnel.between_sd:
        note = _("The funnel is widened by the usual variation between these areas. Only points outside it are marked.")
    return Chart(labelled(_("Funnel plot"), title), data, layout, note=note)


def _round_numbers(least: float, most: float) -> list[float]:
    """Ticks for a narrow logarithmic axis."""
    steps = (1,) if most / least > 100 else (1, 3) if most / least > 20 else (1, 2, 5)
    return [step * 10.0**power for power in range(-3, 8) for step in steps]


def _shared_reference(answer: Comparison, rows: Sequence[Row]) -> float | None:
    """None where each area has its own: the rest of the prefecture differs by the area that is left out."""
    values = [row.measure.reference_value for row in rows if row.measure.reference_value is not None]
    if (answer.reference or "").startswith(REST_PREFIX) and len(set(values)) > 1:
        return None
    return values[0] if values else None


def ranked_plot(answer: Comparison, title: str, link: Link) -> Chart | None:
    rows = sorted((row for row in answer.rows if row.shown is not None), key=lambda row: -(row.shown or 0))
    if not rows:
        return None
    names = [row.area_name for row in rows]
    ticks = {"tickfont": {"size": 10}, "tickangle": -60, "showticklabels": len(rows) <= MOST_NAMED}
    reference = _shared_reference(answer, rows)
    layout = {
        "xaxis": named_axis(names) | ticks | {"range": [-1, len(rows)]},
        "yaxis": {"title": {"text": label(value_heading(answer.subject.indicator))}},
        "shapes": [] if reference is None else [level_line("y", reference)],
    }
    heading = _("Areas in order, with the %(interval)s") % {"interval": interval_name(answer.subject.confidence)}
    return Chart(labelled(heading, title), interval_traces(rows, names, link), layout)
