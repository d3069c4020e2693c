from typing import Any

from django.utils.translation import gettext as _

from apps.calculators.calculator import Calculation
from apps.calculators.catalogue.scan import COORDINATES
from apps.calculators.display.parts import Report, column, is_significant, span, table_of, verdict
from apps.common.charts import PAST, SERIES, Chart, Trace, label
from apps.common.numbers import (
    format_expected,
    format_number,
    p_text,
)
from apps.common.text import comma_list, join_sentences, with_details
from apps.common.traces import marks

SYMBOLS = ("square", "diamond", "triangle-up", "cross", "star")


def scan(calculation: Calculation) -> Report:
    clusters = calculation.result.clusters
    if not clusters:
        return Report(_("No zone differs from its expected cases in the direction sought."))
    top = clusters[0]
    windows = [span(cluster.start, cluster.end) for cluster in clusters]
    table = table_of(
        _("Clusters"),
        column(_("Rank"), range(1, len(clusters) + 1), 0),
        column(_("Regions"), (comma_list(cluster.ids) for cluster in clusters)),
        *([] if top.start is None else [column(_("Period"), windows)]),
        column(_("Observed"), (cluster.observed for cluster in clusters), 0),
        column(_("Expected"), (cluster.expected for cluster in clusters), 1),
        column(_("Relative risk"), (cluster.relative_risk for cluster in clusters), 2),
        column("LLR", (cluster.llr for cluster in clusters), 2),
        column(_("p-value"), (cluster.p for cluster in clusters), kind="p"),
    )
    sentence = _("The most likely cluster has %(observed)s cases against %(expected)s expected (%(p)s).") % {
        "observed": format_number(top.observed),
        "expected": format_expected(top.expected),
        "p": p_text(top.p),
    }
    return Report(
        join_sentences(sentence, verdict(top.p)), _places(calculation.values["regions"], clusters), tables=[table]
    )


def _places(regions: dict[str, list[Any]], clusters: list[Any]) -> Chart:
    across, up = ("lon", "lat") if "lon" in regions and "lat" in regions else ("x", "y")
    places = dict(zip(regions["id"], zip(regions[across], regions[up], strict=True), strict=True))

    def trace(name: str, ids: list[str], colour: str, **marker: Any) -> Trace:
        x, y = zip(*(places[region] for region in ids), strict=True)
        hover = {"hovertext": [label(region) for region in ids], "hoverinfo": "text+name"}
        return marks(name, x, y, colour, **marker) | hover

    data = [trace(_("Regions"), regions["id"], PAST)]
    for rank, (cluster, colour, symbol) in enumerate(zip(clusters, SERIES[1:], SYMBOLS, strict=False), 1):
        name = with_details(_("Cluster %(rank)s") % {"rank": rank}, p_text(cluster.p))
        shape = symbol if is_significant(cluster.p) else f"{symbol}-open"
        data.append(trace(name, cluster.ids, colour, size=14, symbol=shape))
    layout = {"xaxis": {"zeroline": False}, "yaxis": {"scaleanchor": "x", "zeroline": False}}
    ranks = {region: rank for rank, cluster in enumerate(clusters, 1) for region in cluster.ids}
    table = table_of(
        _("Where the clusters lie"),
        column(_("Region"), ranks),
        column(_("Rank"), ranks.values(), 0),
        column(COORDINATES[across], (places[region][0] for region in ranks)),
        column(COORDINATES[up], (places[region][1] for region in ranks)),
    )
    return Chart(table.title, data, layout, table, note=_("Filled marks are significant at the 0.05 level."))
