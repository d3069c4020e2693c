"""The tables of a result and of its settings."""

import math
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.clusters.design import METHOD_FIELDS, SERIES_KINDS, Analysis, BaselineRule, ScanDesign
from apps.clusters.display.findings import Finding, Findings
from apps.clusters.display.protection import Share
from apps.clusters.display.sentences import result_notes, result_warnings
from apps.clusters.models import SavedScan, Scan
from apps.clusters.tracing import cases_term
from apps.clusters.wording import period_label, recurrence_text, region_list, span_label, topic_name
from apps.common.disclosure import BASE, P_CLASSES
from apps.common.numbers import format_number, format_significant
from apps.common.periods import parse_period
from apps.common.tables import HIDDEN, Cell, Column, Table
from apps.registry.queries import traced

FIGURES = ("observed", "expected", "relative_risk", "llr", "p", "p_gumbel", "recurrence")
# The level of a scan of reports has been checked to about one false alarm a year, and no further.
LONGEST_SERIES_RECURRENCE_DAYS = 366


def verdict(cluster: Finding) -> Cell:
    if not cluster.significant:
        return Cell(pgettext("cluster", "Not significant"), tone="muted")
    return (
        Cell(pgettext("cluster", "High"), tone="high") if cluster.high else Cell(pgettext("cluster", "Low"), tone="low")
    )


def _counts() -> list[Column]:
    return [Column("observed", _("Observed"), 0), Column("expected", _("Expected"), 1)]


def cluster_table(findings: Findings) -> Table:
    scan = findings.scan
    columns = [
        Column("rank", _("No."), 0),
        Column("verdict", _("Finding")),
        Column("regions", _("Regions")),
        *([Column("span", _("Period"))] if findings.result["periods"] else []),
        *_counts(),
        Column("relative_risk", _("Relative risk"), 2),
        Column("llr", _("Log likelihood ratio"), 2),
        Column("p", _("p-value"), kind="p"),
        Column("p_gumbel", _("Gumbel p"), kind="p"),
    ]
    if not findings.protection.is_exact:
        columns = [column for column in columns if column.key not in ("llr", "p_gumbel")]
    has_recurrence = scan.analysis == Analysis.PROSPECTIVE
    if has_recurrence:
        columns.append(Column("recurrence", _("Recurrence interval"), 0))
    rows = [
        {
            "rank": cluster.rank,
            "verdict": verdict(cluster),
            "regions": Cell(region_list(names := findings.names(cluster), None), text=region_list(names, 15)),
            "span": span_label(scan, cluster.periods),
            **(dict.fromkeys(FIGURES, HIDDEN) if cluster.hidden else _figures(findings, cluster)),
        }
        for cluster in findings.clusters
    ]
    in_days = [_("The recurrence interval is in days.")] if has_recurrence and scan.unit else []
    in_files = [*result_warnings(findings), *in_days]
    return Table("clusters", _("Clusters"), columns, rows, result_notes(findings), in_files)


def _figures(findings: Findings, cluster: Finding) -> dict[str, Any]:
    figures = {key: getattr(cluster, key) for key in FIGURES if key != "recurrence"}
    figures["observed"] = _observed_cell(findings, cluster.observed, cluster.codes, cluster.periods)
    figures["expected"] = _expected_cell(cluster)
    if cluster.relative_risk is None:
        figures["relative_risk"] = HIDDEN if cluster.rounded else math.inf
    if cluster.rounded:
        last_bound = format_significant(max(*P_CLASSES, findings.scan.alpha))
        figures["p"] = f"> {last_bound}" if cluster.p == 1 else f"≤ {format_significant(cluster.p)}"
    if cluster.recurrence_interval:
        figures["recurrence"] = _recurrence_cell(findings.scan, cluster.recurrence_interval, is_bound=cluster.rounded)
    return figures


def _recurrence_cell(scan: Scan, interval: float, *, is_bound: bool) -> Cell | str:
    if scan.unit and scan.kind in SERIES_KINDS and scan.in_days(interval) > LONGEST_SERIES_RECURRENCE_DAYS:
        return _("Over a year")
    text = recurrence_text(scan, interval)
    if is_bound:
        return f"≥ {text}"
    return Cell(scan.in_days(interval) if scan.unit else interval, text=text)


def _expected_cell(counts: Share | Finding) -> Cell | str | float | None:
    if not counts.rounded:
        return counts.expected
    if counts.expected is None:
        return f"< {BASE}"
    return Cell(counts.expected, text=format_number(counts.expected))


def expected_text(share: Share) -> str:
    cell = _expected_cell(share)
    if isinstance(cell, Cell):
        return str(cell.text)
    return cell if isinstance(cell, str) else format_number(cell, 1)


def _observed_cell(findings: Findings, count: int | None, codes: list[str], periods: list[str]) -> Any:
    """With the link to its trace, unless the scan is of files."""
    if not findings.scan.area_id:
        return count
    source = next(iter(findings.basis.sources), "")  # that of the cases comes first
    return traced(count, cases_term(findings.scan, codes, map(parse_period, periods), source), is_stored=True)


def _share(findings: Findings, share: Share, codes: list[str], periods: list[str]) -> dict[str, Any]:
    if share.hidden:
        return dict.fromkeys(("observed", "expected", "ratio"), HIDDEN)
    ratio = HIDDEN if share.rounded and share.ratio is None else share.ratio
    return {
        "observed": _observed_cell(findings, share.observed, codes, periods),
        "expected": _expected_cell(share),
        "ratio": ratio,
    }


def region_table(findings: Findings) -> Table:
    columns = [
        Column("name", _("Region")),
        *([Column("code", _("Code"))] if findings.scan.area_id else []),
        Column("rank", _("Cluster"), 0),
        Column("verdict", _("Finding")),
        *_counts(),
        Column("ratio", _("Observed / expected"), 2),
    ]
    rows = [
        {"name": findings.name(region.key), "code": region.key, "rank": cluster.rank, "verdict": verdict(cluster)}
        | _share(findings, region, [region.key], cluster.periods)
        for cluster in findings.clusters
        for region in cluster.regions
    ]
    return Table("regions", _("Regions of the clusters"), columns, rows)


def course_table(findings: Findings, cluster: Finding) -> Table:
    columns = [Column("period", _("Period")), *_counts(), Column("inside", _("In the cluster's period"))]
    rows = [
        {"period": period_label(findings.scan, share.key), "inside": share.key in cluster.periods}
        | _share(findings, share, cluster.codes, [share.key])
        for share in cluster.course
    ]
    return Table("course", _("Cluster %(rank)d over time") % {"rank": cluster.rank}, columns, rows)


def replicate_table(findings: Findings) -> Table:
    edges, counts = findings.result["histogram"]["edges"], findings.result["histogram"]["counts"]
    columns = [Column("llr", _("Greatest log likelihood ratio"), 2, "interval"), Column("count", _("Replicates"), 0)]
    rows = [{"llr": (edges[n], edges[n + 1]), "count": count} for n, count in enumerate(counts)]
    return Table("replicates", _("What chance alone gives"), columns, rows)


def settings_table(design: Scan | SavedScan) -> Table:
    facts = _settings_facts(design)
    if isinstance(design, Scan):
        facts.append((_("Version"), design.version))
    rows = [{"setting": setting, "value": value} for setting, value in facts]
    return Table("settings", _("Settings"), [Column("setting", _("Setting")), Column("value", _("Value"))], rows)


def _settings_facts(design: ScanDesign) -> list[tuple[str, str]]:
    """Each setting that applies, with its label."""
    names = list(METHOD_FIELDS)
    if design.kind:
        subject = ["area", "level", "unit", "weekday", "periods", *(["max_link_km"] if design.level == "site" else [])]
        if design.uses_baseline:
            is_previous = design.baseline == BaselineRule.PREVIOUS
            subject += ["baseline", *(["baseline_periods"] if is_previous else ["baseline_from", "baseline_to"])]
        names = subject + names
    if design.min_periods == 1:
        names.remove("min_periods")
    facts = [(_("Counts scanned"), topic_name(design))] if design.kind else []
    for name in names:
        if (value := getattr(design, name)) is not None:
            shown = getattr(design, f"get_{name}_display", lambda value=value: value)()
            facts.append((capfirst(str(design._meta.get_field(name).verbose_name)), str(shown)))  # type: ignore[union-attr]
    return facts
