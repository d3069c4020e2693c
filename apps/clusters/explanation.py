"""How a result came about: what was expected and why, what was left out, and the settings."""

from collections.abc import Callable

from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.clusters.design import METHOD_FIELDS, Analysis, BaselineRule, Design, Model, Term
from apps.clusters.study import Basis
from apps.clusters.wording import listing, span_label, topic_name
from apps.common.records import Source
from apps.common.tables import format_number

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
    "covariates": gettext_lazy("Expected cases follow the population in the file, adjusted for its covariates."),
}
Namer = Callable[[str], str]


def basis_notes(design: Design, basis: Basis, name: Namer) -> list[str]:
    notes = [str(EXPECTED_FROM[basis.expected])]
    if basis.reference:
        notes.append(_("The death rates by age are those of %(area)s.") % {"area": name(basis.reference)})
    if basis.baseline:
        notes.append(_("Baseline: %(span)s.") % {"span": span_label(design, basis.baseline)})
    if basis.terms:
        notes.append(_("Adjusted for: %(terms)s.") % {"terms": listing([str(Term(t).label) for t in basis.terms])})
    follows_each_period = bool(basis.baseline) or basis.expected in ("age", "age_sex")
    if design.model == Model.POISSON and (follows_each_period or design.analysis == Analysis.SPATIAL):
        notes.append(_("Expected cases are scaled to the total observed, so a rise everywhere is not a cluster."))
    elif design.model in (Model.POISSON, Model.BINOMIAL) and design.analysis != Analysis.SPATIAL:
        notes.append(_("One rate is expected in all periods, so a trend over time can make a cluster."))
    if basis.pearson_dispersion is not None and design.overdispersion:
        message = _(
            "Variance over mean was %(estimated)s in the baseline. "
            "The replicates use %(used)s, which adds the baseline's own uncertainty."
        )
        figures = {"estimated": basis.pearson_dispersion, "used": basis.dispersion}
        notes.append(message % {key: format_number(value, 2) for key, value in figures.items()})
    else:
        notes.append(_("The replicates do not allow for overdispersion."))
    if basis.sources:
        notes.append(_("Source: %(sources)s.") % {"sources": listing([str(Source(s).label) for s in basis.sources])})
    return notes


def warnings(design: Design, basis: Basis, name: Namer, *, with_counts: bool) -> list[str]:
    notes = []
    if basis.expected == "crude":
        notes.append(_("Not adjusted for age: an older population alone can make a cluster."))
    if not design.overdispersion and (basis.pearson_dispersion or 1) > 1.2:
        notes.append(_("These counts vary more than the replicates do, so the p-values are too small."))
    if basis.regions_left_out:
        message = _("Left out for want of counts, a denominator, a baseline or a place: %(names)s.")
        notes.append(message % {"names": listing([name(code) for code in basis.regions_left_out])})
    if basis.cells_left_out:
        message = _("%(count)d missing reports were left out. They are not counted as zero.")
        notes.append(message % {"count": basis.cells_left_out})
    if basis.cases_left_out and with_counts:
        message = _("%(count)s cases lie outside the regions or periods that could be scanned.")
        notes.append(message % {"count": format_number(basis.cases_left_out)})
    return notes


def island_note(basis: Basis, name: Namer) -> list[str]:
    message = _("Without a neighbour, and so a cluster only by itself: %(names)s.")
    return [message % {"names": listing([name(code) for code in basis.islands])}] if basis.islands else []


def settings_facts(design: Design) -> list[tuple[str, str]]:
    """Each setting that applies, with its label."""
    names = list(METHOD_FIELDS)
    if design.kind:
        subject = ["area", "level", "unit", "weekday", "periods", *(["max_link_km"] if design.level == "site" else [])]
        if design.uses_baseline:
            is_previous = design.baseline == BaselineRule.PREVIOUS
            subject += ["baseline", *(["baseline_periods"] if is_previous else ["baseline_from", "baseline_to"])]
        names = subject + names
    facts = [(_("Counts scanned"), topic_name(design))] if design.kind else []
    for name in names:
        if (value := getattr(design, name)) is not None:
            shown = getattr(design, f"get_{name}_display", lambda value=value: value)()
            facts.append((capfirst(str(design._meta.get_field(name).verbose_name)), str(shown)))  # type: ignore[union-attr]
    return facts
