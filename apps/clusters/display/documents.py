"""The documents of the scan pages: one run, a saved scan, and the list of both."""

from collections.abc import Iterable

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.accounts.actors import Actor
from apps.clusters.display import lists, sentences, tables
from apps.clusters.display.charts import course_chart, replicate_chart
from apps.clusters.display.findings import Findings
from apps.clusters.display.maps import cluster_map
from apps.clusters.models import SavedScan, Scan
from apps.clusters.outcome import same_digits
from apps.clusters.wording import method_name, scan_title
from apps.common.periods import format_moment
from apps.common.text import join_sentences, labelled
from apps.documents.blocks import Block, Document, Link, Paragraph, Section
from apps.jobs.models import Status


def scan_document(findings: Findings, rank: str = "", *, warnings_last: bool = False) -> Document:
    """A finished run: its `result`, the charts of the `cluster` with this rank, and its `settings`.

    With `warnings_last` the map keeps its place when a slider moves from run to run.
    """
    scan = findings.scan
    warnings = Paragraph(join_sentences(*sentences.result_warnings(findings)), "warning")
    result: list[Block | None] = [
        _repeat_notice(scan),
        _outdated_notice(scan),
        Paragraph(sentences.finding_sentence(findings), "finding"),
        None if warnings_last else warnings,
        cluster_map(findings),
        warnings if warnings_last else None,
    ]
    clusters = Section("", [tables.cluster_table(findings)], css_class="cluster-table")
    # The table of clusters comes first in a download, although the page draws it under the map.
    blocks = [Section("", [clusters], key="table"), Section("", result, key="result")]
    blocks += [_cluster_charts(findings, rank), _settings(scan)]
    return Document(scan_title(scan), blocks, about=sentences.about(findings))


def unfinished_document(scan: Scan) -> Document:
    """A run without a result: waiting, under way, cancelled or failed."""
    notice = None
    if scan.status == Status.CANCELLED:
        notice = Paragraph(_("The scan was cancelled."), "warning")
    elif scan.status == Status.FAILED:
        notice = Paragraph(join_sentences(_("The scan failed."), scan.error), "warning")
    return Document(scan_title(scan), [Section("", [notice], key="result"), _settings(scan)])


def list_document(
    actor: Actor, saved_scans: Iterable[SavedScan], scans: QuerySet[Scan], runs: list[Scan], latest: Scan | None
) -> Document:
    """The saved scans, the `latest` result, and one page of `runs` among all `scans`."""
    saved_table = lists.saved_table(saved_scans, scans, actor)
    blocks: list[Block | None] = [saved_table if saved_table.rows else None]
    if latest:
        findings = Findings(latest, actor)
        finding = labelled(scan_title(latest), sentences.finding_sentence(findings))
        blocks.append(_summary(findings, finding, _("Full result")))
    blocks.append(lists.run_table(runs, actor) if runs else None)
    return Document(pgettext("menu", "Cluster scans"), blocks)


def saved_document(actor: Actor, saved: SavedScan, runs: list[Scan], latest: Scan | None) -> Document:
    """A saved scan's `latest` result, one page of its `runs`, and its `settings`."""
    blocks: list[Block | None] = []
    if latest:
        findings = Findings(latest, actor)
        blocks.append(_summary(findings, sentences.finding_sentence(findings), _("Full result and past runs")))
    blocks.append(lists.run_table(runs, actor) if runs else None)
    blocks.append(Section(_("Settings"), [tables.settings_table(saved)], key="settings", folded=True))
    return Document(saved.name, blocks)


def _summary(findings: Findings, finding: str, link_text: str) -> Section:
    link = Link(link_text, findings.scan.get_absolute_url())
    drawn = Document("", [cluster_map(findings)], about=sentences.about(findings))
    return Section("", [Paragraph(finding, "finding", link), *drawn.blocks], key="latest")


def _cluster_charts(findings: Findings, rank: str) -> Section:
    cluster = findings.chosen(rank)
    charts = []
    if cluster and len(cluster.course) > 1:
        charts.append(course_chart(findings, cluster))
    if findings.protection.is_exact:  # the replicates' ratios would tell the exact total
        charts.append(replicate_chart(findings, cluster))
    return Section("", charts, key="cluster", css_class="columns" if len(charts) > 1 else "")


def _settings(scan: Scan) -> Section:
    started = format_moment(scan.created_at)
    title = labelled(_("Settings"), f"{method_name(scan)} · {started}")
    return Section(title, [tables.settings_table(scan)], key="settings", folded=True)


def _repeat_notice(scan: Scan) -> Paragraph | None:
    if scan.repeat_of is None:
        return None
    link = Link(_("The earlier run"), scan.repeat_of.get_absolute_url())
    if same_digits(scan.result, scan.repeat_of.result):
        return Paragraph(_("This repeat gave the same digits as the earlier run."), "notice", link)
    return Paragraph(
        _("This repeat differs from the earlier run. Compare their versions under Settings."), "warning", link
    )


def _outdated_notice(scan: Scan) -> Paragraph:
    link = None
    if scan.replaced_by:
        link = Link(_("The later run"), reverse("clusters:scan", args=[scan.replaced_by]))
    return Paragraph(sentences.outdated_notice(scan), "warning", link)
