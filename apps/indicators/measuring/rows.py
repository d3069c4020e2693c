"""Measures a subject in an area against its reference. Whatever is missing becomes the row's reason."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from apps.common.disclosure import may_be_small, percent_decimals
from apps.common.errors import error_text
from apps.common.text import join_sentences
from apps.indicators.measuring.area_figures import AreaFigures, CountUsed, terms_of
from apps.indicators.measuring.indicator import Subject
from apps.indicators.measuring.reader import FigureReader
from apps.indicators.measuring.references import Reference
from apps.indicators.measuring.terms import Measure, NoReferenceError, Span, UnavailableError
from apps.indicators.measuring.verdicts import allowing_for_rounding, tested_by_interval
from apps.methods.errors import MethodError
from apps.registry.queries import Term


@dataclass(frozen=True)
class Row:
    """One line of a result: a subject in one area and span of years."""

    subject: Subject
    area: str
    area_name: str
    span: Span
    computed: Measure  # also where it is hidden; only further computing may use it
    reason: str = ""  # why there is no value
    reference: str | None = None
    hidden: bool = False  # its count is rounded, and too small for that to say anything
    rounded: bool = False
    estimated_population: bool = False
    adjusted: bool = False  # a total in it moved with a correction of its parts
    provisional: bool = False  # 速報
    count_terms: Sequence[Term] = ()  # what its trace adds up
    denominator_terms: Sequence[Term] = ()

    @property
    def measure(self) -> Measure:
        """What the reader is shown."""
        if not self.hidden:
            return self.computed
        return Measure(
            reference_value=self.computed.reference_value, reference_denominator=self.computed.reference_denominator
        )

    @property
    def shown(self) -> float | None:
        """The value for a page or a chart, which leave out a percentage of very few."""
        if self.subject.indicator.is_percentage and percent_decimals(self.measure.denominator or 0) is None:
            return None
        return self.measure.value


def measure_row(subject: Subject, reader: FigureReader, code: str, span: Span, reference: Reference | None) -> Row:
    area = AreaFigures(reader, code, span)
    theirs = reference.figures_for(area) if reference else None
    count, reason = None, ""
    behind_count: list[CountUsed] = []
    try:
        count = subject.indicator.count(subject, area)
        behind_count = list(area.counts_used)
        measure = _measure_with_agreeing_test(subject, area, theirs, behind_count)
    except (UnavailableError, MethodError) as error:
        measure, reason = Measure(count=count), error_text(error)
        if count is None and not reader.hierarchy[code].exists_on(reader.options.boundary_day(span)):
            reason = _("The area did not exist on the boundaries chosen.")
    if theirs and theirs.code == code:
        measure = replace(measure, test=None, p=None, detectable=None)

    denominator = _origin_of(measure.denominator, area.counts_used[len(behind_count) :])
    hidden = _has_small_count([*behind_count, *filter(None, [denominator])])
    found = list(area.found.values())
    references_found = list(theirs.found.values()) if theirs else []
    return Row(
        subject,
        code,
        reader.hierarchy.name(code),
        span,
        measure,
        reason,
        reference=reference.key if reference else None,
        hidden=hidden,
        rounded=any(each.figure.age_margin for each in found),
        estimated_population=not reason and any(each.is_estimated for each in [*found, *references_found]),
        adjusted=any(each.figure.adjusted for each in found),
        provisional=any(each.figure.provisional for each in found),
        count_terms=terms_of(behind_count),
        denominator_terms=denominator.terms if denominator else (),
    )


def _measure_with_agreeing_test(
    subject: Subject, area: AreaFigures, reference: AreaFigures | None, behind_count: Sequence[CountUsed]
) -> Measure:
    count_margin = sum(used.margin**2 for used in behind_count) ** 0.5

    def measure_at(significance: float) -> Measure:
        measure = _measure(replace(subject, significance=significance), area, reference)
        measure = replace(measure, significance=significance)
        if subject.indicator.is_expectancy:
            return measure
        denominator = _origin_of(measure.denominator, area.counts_used[len(behind_count) :])
        return allowing_for_rounding(measure, count_margin, denominator.margin if denominator else 0)

    measure = measure_at(subject.significance)
    if measure.contradicts_interval:
        return tested_by_interval(measure, measure_at)
    return measure


def _measure(subject: Subject, area: AreaFigures, reference: AreaFigures | None) -> Measure:
    indicator = subject.indicator
    try:
        measure = indicator.measure(subject, area, reference)
        if reference and any(found.figure.age_margin for found in reference.found.values()):
            _require_countable(subject, reference)
    except NoReferenceError as error:
        if indicator.is_indirect:
            raise
        measure = indicator.measure(subject, area, None)
        return replace(measure, remark=join_sentences(measure.remark, _("Not tested."), str(error)))
    return measure


def _require_countable(subject: Subject, reference: AreaFigures) -> None:
    """A reference whose own row would be hidden is too rough to compare with."""
    reference.counts_used.clear()
    subject.indicator.count(subject, reference)
    if _has_small_count(reference.counts_used):
        reference.fail(_("Its count is too small to be shown."))


def _has_small_count(counts: Sequence[CountUsed]) -> bool:
    return any(may_be_small(used.value, used.margin) for used in counts)


def _origin_of(value: int | None, counts: Sequence[CountUsed]) -> CountUsed | None:
    """The last of these counts that is this number."""
    for used in reversed(counts):
        if used.value == value:
            return used
    return None
