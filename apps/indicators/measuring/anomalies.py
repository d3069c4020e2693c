"""The cases of an anomaly, where they can be set against an area's births."""

from django.utils.translation import gettext as _

from apps.areas.models import AreaKind
from apps.common.periods import parse_period
from apps.common.records import Kind, Source
from apps.indicators.measuring.area_figures import AreaFigures
from apps.indicators.measuring.indicator import Subject
from apps.indicators.measuring.reader import Wanted
from apps.registry.queries import case_record_span, read_counts

# Of a prefecture's births. Some slack, since a small centre can go a year without a case to record.
LEAST_SHARE_RECORDED = 0.95


def anomaly_cases(subject: Subject, area: AreaFigures) -> int:
    """The records of a few health centres over the births of all would make the prefecture's rate far too low."""
    count = area.count(Kind.ANOMALIES, subject.category)
    is_prefecture = area.reader.hierarchy[area.code].kind == AreaKind.PREFECTURE
    is_from_records = area.term(Wanted(Kind.ANOMALIES, subject.category, "", None)).source == Source.CASE_RECORDS
    if is_prefecture and is_from_records and _share_recorded(area) < LEAST_SHARE_RECORDED:
        area.fail(_("Only some of the health centres keep case records for this period."))
    return count


def _share_recorded(prefecture: AreaFigures) -> float:
    """The share of its births in centres whose records cover the period. Without births by centre, of the centres."""
    hierarchy, period = prefecture.reader.hierarchy, parse_period(str(prefecture.span))
    spans = {node.code: case_record_span(node.code) for node in hierarchy.areas_in(prefecture.code, AreaKind.CENTRE)}
    recording = [code for code, span in spans.items() if span and span.first <= period.start <= period.end <= span.last]
    if len(recording) == len(spans) or not any(spans.values()):  # the records may name only the prefecture
        return 1.0
    births = read_counts(Kind.BIRTHS, [prefecture.code, *recording], [period], hierarchy=hierarchy)
    all_births = births.total(prefecture.code, period)
    recorded = [births.total(code, period) for code in recording]
    if not all_births or None in recorded:
        return len(recording) / len(spans)
    return sum(filter(None, recorded)) / all_births
