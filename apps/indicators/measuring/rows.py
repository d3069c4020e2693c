"""Measures a subject in an area against its reference, and turns whatever is missing into the row's reason."""

from dataclasses import replace

from django.utils.translation import gettext as _

from apps.common.errors import error_text
from apps.indicators.measuring.ledger import Ledger
from apps.indicators.measuring.place import Place
from apps.indicators.measuring.terms import Measure, NoReferenceError, Row, Span, Subject, UnavailableError
from apps.methods.errors import MethodError


def measure_row(subject: Subject, ledger: Ledger, area: str, span: Span, against: Ledger | None) -> Row:
    indicator = subject.indicator
    place = Place(ledger, area, span)
    reference = Place(against, against.areas[0], span, is_reference=True) if against else None
    count, reason = None, ""
    try:
        count = indicator.count(subject, place)
        measure = _measure(subject, place, reference)
    except (UnavailableError, MethodError) as error:
        measure, reason = Measure(count=count), error_text(error)
        if count is None and not ledger.hierarchy[area].exists_on(ledger.reading.boundary_day(span)):
            reason = _("The area did not exist on the boundaries chosen.")
    if reference and reference.area == area:
        measure = replace(measure, test=None, p=None)
    return Row(
        subject,
        area,
        ledger.hierarchy.name(area),
        span,
        measure,
        reason,
        reference=reference.area if reference else None,
        estimated_population=not reason
        and (place.estimated_population or bool(reference and reference.estimated_population)),
        counts=place.counts,
        reference_counts=reference.counts if reference else {},
    )


def _measure(subject: Subject, place: Place, reference: Place | None) -> Measure:
    try:
        return subject.indicator.measure(subject, place, reference)
    except NoReferenceError as error:
        if subject.indicator.is_indirect:
            raise
        measure = subject.indicator.measure(subject, place, None)
        return replace(measure, remark=" ".join(filter(None, [measure.remark, _("Not tested."), str(error)])))
