"""A result in words: what was found, what was expected and why, and what was left out."""

from collections.abc import Callable

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext_lazy

from apps.clusters.design import SERIES_KINDS, Analysis, Model, ScanDesign, Term
from apps.clusters.display.findings import Finding, Findings
from apps.clusters.models import SavedScan, Scan
from apps.clusters.study import Basis
from apps.clusters.wording import method_name, recurrence_text, region_list, span_label, topic_name
from apps.common.numbers import format_expected, format_number, format_significant, p_text
from apps.common.records import Source
from apps.common.text import comma_list, join_sentences, labelled, with_details

EXPECTED_FROM = {
    "age_sex": gettext_lazy("Expected deaths are standardised by age and sex."),
    "age": gettext_lazy("Expected deaths are standardised by age, for both sexes together."),
    "crude": gettext_lazy("Expected deaths follow the total population."),
    "births": gettext_lazy("Expected cases follow the number of live births."),
    "sentinels": gettext_lazy("Expected cases follow each region's usual reports per sentinel, and its sentinels."),
    "own_level": gettext_lazy("Expected cases follow each region's usual level."),
    "margins": gettext_lazy("Expected cases follow the totals of each region and of each period."),
    "file": gettext_lazy("Expected cases are those of the case file."),
    "population": gettext_lazy("Expected cases follow the population in the file."),
    "controls": gettext_lazy("Expected cases follow the cases and controls together."),
    "covariates": gettext_lazy("Expected cases follow the population in the file, adjusted for its covariates."),
}
STRATA = {"sex": pgettext_lazy("adjustment", "Sex"), "age": pgettext_lazy("adjustment", "Age")}
Namer = Callable[[str], str]


def finding_sentence(findings: Findings) -> str:
    scan, alpha = findings.scan, format_significant(findings.scan.alpha)
    if not findings.significant:
        if findings.is_partial:
            return _("No cluster in your scope is significant at p < %(alpha)s.") % {"alpha": alpha}
        return _("No cluster is significant at p < %(alpha)s.") % {"alpha": alpha}
    top = findings.significant[0]
    words = {
        "count": len(findings.significant),
        "alpha": alpha,
        "where": region_list(findings.names(top)),
        "span": span_label(scan, top.periods),
    }
    sentences = [_("Significant clusters (p < %(alpha)s): %(count)d.") % words]
    place = _("The most likely is %(where)s, %(span)s.") if top.periods else _("The most likely is %(where)s.")
    sentences.append(place % words)
    if not top.hidden:
        sentences.append(_count_sentence(top))
    # Real epidemics are not the replicates' kind of chance, so reports and absences are promised no interval.
    if top.recurrence_interval and scan.kind not in SERIES_KINDS:
        message = _("Chance alone gives this about once in %(interval)s.")
        if top.rounded or _beats_all_replicates(scan, top):
            message = _("Chance alone gives this about once in %(interval)s, or more rarely.")
        sentences.append(message % {"interval": recurrence_text(scan, top.recurrence_interval)})
    return join_sentences(*sentences)


def _count_sentence(cluster: Finding) -> str:
    message = _("It has %(observed)s cases where %(expected)s were expected (%(p)s).")
    if cluster.rounded and cluster.expected is None:
        message = _("It has about %(observed)s cases where fewer than 5 were expected (%(p)s).")
    elif cluster.rounded:
        message = _("It has about %(observed)s cases where about %(expected)s were expected (%(p)s).")
    expected = format_number(cluster.expected) if cluster.rounded else format_expected(cluster.expected or 0)
    p = f"p ≤ {format_significant(cluster.p)}" if cluster.rounded else p_text(cluster.p)
    return message % {"observed": format_number(cluster.observed), "expected": expected, "p": p}


def _beats_all_replicates(design: ScanDesign, cluster: Finding) -> bool:
    return cluster.p == 1 / (design.replicates + 1)


def outdated_notice(scan: Scan) -> str:
    if scan.replaced_by:
        return _("This period was scanned again, with revised counts or other settings.")
    return (
        _("The counts of this period have since been undone, so this result no longer holds.") if scan.is_undone else ""
    )


def subject_line(scan: Scan | SavedScan) -> str:
    return labelled(_("Counts scanned"), with_details(topic_name(scan), scan.area) if scan.area_id else scan.name)


def about(findings: Findings) -> list[str]:
    """What a saved table or picture says of itself: the counts, period, method and reference."""
    scan = findings.scan
    lines = [subject_line(scan)]
    if findings.span:
        lines.append(labelled(_("Period"), findings.span))
    lines += [labelled(_("Method"), method_name(scan)), str(EXPECTED_FROM[findings.basis.expected])]
    return [*lines, *_source_notes(findings.basis), outdated_notice(scan)]


def result_warnings(findings: Findings) -> list[str]:
    return warnings(findings.scan, findings.basis, findings.name, with_counts=findings.protection.is_exact)


def result_notes(findings: Findings) -> list[str]:
    notes = _basis_notes(findings.scan, findings.basis, findings.name)
    if islands := [findings.name(code) for code in findings.basis.islands]:
        message = _("Without a neighbour, and so a cluster only by itself: %(names)s.")
        notes.append(message % {"names": region_list(islands)})
    if findings.protection.is_exact and any(_beats_all_replicates(findings.scan, one) for one in findings.significant):
        message = _("With %(count)s replicates, p cannot be less than 1/%(ranks)s. The Gumbel p reaches beyond that.")
        replicates = findings.scan.replicates
        notes.append(message % {"count": format_number(replicates), "ranks": format_number(replicates + 1)})
    if findings.is_partial:
        notes.append(_("Clusters outside your scope are not shown."))
    return notes


def _basis_notes(design: ScanDesign, basis: Basis, name: Namer) -> list[str]:
    notes = [str(EXPECTED_FROM[basis.expected])]
    if basis.reference:
        notes.append(_("The death rates by age are those of %(area)s.") % {"area": name(basis.reference)})
    if basis.baseline:
        notes.append(_("Baseline: %(span)s.") % {"span": span_label(design, basis.baseline)})
    if adjustments := [*(STRATA[name] for name in basis.strata), *(Term(term).label for term in basis.terms)]:
        notes.append(_("Adjusted for: %(terms)s.") % {"terms": comma_list(adjustments)})
    if basis.grid_centres:
        notes.append(_("The circles are centred on the %(count)d points of the grid.") % {"count": basis.grid_centres})
    if basis.merged:
        message = _("Regions with the same coordinates are scanned as one: %(names)s.")
        notes.append(message % {"names": region_list(basis.merged)})
    follows_each_period = bool(basis.baseline) or basis.expected in ("age", "age_sex")
    if design.model == Model.POISSON and (follows_each_period or design.analysis == Analysis.SPATIAL):
        notes.append(_("Expected cases are scaled to the total observed, so a rise everywhere is not a cluster."))
    elif design.model in (Model.POISSON, Model.BINOMIAL) and design.analysis != Analysis.SPATIAL:
        notes.append(_("One rate is expected in all periods, so a trend over time can make a cluster."))
    if basis.autocorrelation is not None:
        notes.append(_variation_note(basis))
    elif basis.pearson_dispersion is not None and design.overdispersion:
        message = _(
            "Variance over mean was %(estimated)s in the baseline. "
            "The replicates use %(used)s, which adds the baseline's own uncertainty."
        )
        figures = {"estimated": basis.pearson_dispersion, "used": basis.dispersion}
        notes.append(message % {key: format_number(value, 2) for key, value in figures.items()})
    else:
        notes.append(_("The replicates do not allow for overdispersion."))
    return [*notes, *_source_notes(basis)]


def _variation_note(basis: Basis) -> str:
    message = _(
        "The replicates vary as the baseline did: a region drifts by about %(drift)s%% around its usual level, with "
        "an autocorrelation of %(autocorrelation)s, and variance over mean is %(dispersion)s apart from that. "
        "They also allow for the error of the usual levels."
    )
    return message % {
        "drift": format_number(100 * (basis.drift or 0)),
        "autocorrelation": format_number(basis.autocorrelation, 2),
        "dispersion": format_number(basis.dispersion, 2),
    }


def _source_notes(basis: Basis) -> list[str]:
    if not basis.sources:
        return []
    return [_("Source: %(sources)s.") % {"sources": comma_list(Source(name).label for name in basis.sources)}]


def warnings(design: ScanDesign, basis: Basis, name: Namer, *, with_counts: bool) -> list[str]:
    notes = []
    if basis.expected == "crude":
        notes.append(_("Not adjusted for age: an older population alone can make a cluster."))
    if not design.overdispersion and (basis.pearson_dispersion or 1) > 1.2:
        notes.append(_("These counts vary more than the replicates do, so the p-values are too small."))
    if basis.settings_not_used:
        message = _("These settings of the parameter file were not used: %(settings)s.")
        notes.append(message % {"settings": comma_list(basis.settings_not_used)})
    if basis.regions_left_out:
        message = _("Left out for want of counts, a denominator, a baseline or a place: %(names)s.")
        notes.append(message % {"names": region_list([name(code) for code in basis.regions_left_out])})
    if basis.cells_left_out:
        message = _("%(count)d missing reports were left out. They are not counted as zero.")
        notes.append(message % {"count": basis.cells_left_out})
    if basis.cases_left_out and with_counts:
        message = _("%(count)s cases lie outside the regions or periods that could be scanned.")
        notes.append(message % {"count": format_number(basis.cases_left_out)})
    return notes
