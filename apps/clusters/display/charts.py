"""A cluster over time, and the replicates that it is tested against."""

from itertools import pairwise

from django.utils.translation import gettext as _

from apps.clusters.display.findings import Finding, Findings
from apps.clusters.display.tables import course_table, replicate_table
from apps.common import charts
from apps.common.charts import Chart, label
from apps.common.numbers import format_number
from apps.common.periods import Unit, parse_period


def course_chart(findings: Findings, cluster: Finding) -> Chart:
    table = course_table(findings, cluster)
    is_dated = findings.scan.unit in (Unit.DAY, Unit.WEEK, Unit.MONTH)
    x = [parse_period(share.key).start.isoformat() if is_dated else share.key for share in cluster.course]
    periods = [label(row["period"]) for row in table.rows]
    inside = [share.key in cluster.periods for share in cluster.course]
    bars = [
        (False, _("Observed"), charts.OBSERVED),
        (True, _("Observed in the cluster's period"), charts.ALARM if cluster.high else charts.DIVERGING[1]),
    ]
    data = [
        {
            "type": "bar",
            "name": name,
            "x": x,
            "y": [
                share.observed if flag == wanted else None for share, flag in zip(cluster.course, inside, strict=True)
            ],
            "marker": {"color": colour},
            "hovertext": periods,
            "hovertemplate": "%{hovertext}: %{y:,}<extra></extra>",
        }
        for wanted, name, colour in bars
        if wanted in inside
    ]
    line = {
        "type": "scatter",
        "mode": "lines+markers",
        "name": _("Expected"),
        "x": x,
        "y": [share.expected for share in cluster.course],
        "line": {"color": "black", "width": 1.5},
        "marker": {"size": 4},
        "hovertemplate": "%{y:,.1f}",
    }
    layout = {
        "barmode": "overlay",
        "xaxis": {"type": "date" if is_dated else "category"},
        "yaxis": {"title": {"text": _("Cases")}, "rangemode": "tozero"},
    }
    note = _("A missing bar is a period without reports, or a hidden count.")
    has_gaps = any(share.observed is None for share in cluster.course)
    return Chart(table.title, [*data, line], layout, table, note=note if has_gaps else "")


def replicate_chart(findings: Findings, cluster: Finding | None) -> Chart:
    """A ratio far beyond the replicates is named at the edge, so that the histogram stays readable."""
    table, histogram = replicate_table(findings), findings.result["histogram"]
    edges = histogram["edges"]
    bars = {
        "type": "bar",
        "x": [(low + high) / 2 for low, high in pairwise(edges)],
        "y": histogram["counts"],
        "marker": {"color": charts.PAST},
        "hovertemplate": "%{x:.2f}: %{y}<extra></extra>",
    }
    layout: dict[str, object] = {
        "bargap": 0.05,
        "xaxis": {"title": {"text": _("Greatest log likelihood ratio")}},
        "yaxis": {"title": {"text": _("Replicates")}},
    }
    if cluster and cluster.llr is not None:
        text = f"{_('Cluster')} {cluster.rank}: {format_number(cluster.llr, 2)}"
        mark = {"text": text, "y": 1, "yref": "paper", "showarrow": False, "font": {"color": charts.ALARM}}
        if cluster.llr > 3 * edges[-1]:
            layout["annotations"] = [mark | {"text": f"{text} →", "x": 1, "xref": "paper", "xanchor": "right"}]
        else:
            layout["annotations"] = [mark | {"x": cluster.llr, "yanchor": "bottom"}]
            ends = {"x0": cluster.llr, "x1": cluster.llr, "y0": 0, "y1": 1, "yref": "paper"}
            layout["shapes"] = [{"type": "line", "line": {"color": charts.ALARM}, **ends}]
    message = _("The best zone in each of %(count)s random data sets: mean %(mean).2f, standard deviation %(sd).2f.")
    figures = {"mean": findings.result["null_mean"], "sd": findings.result["null_sd"]}
    return Chart(
        table.title, [bars], layout, table, note=message % {"count": format_number(findings.scan.replicates), **figures}
    )
