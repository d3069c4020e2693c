"""What other apps may ask of the registry. Figures come rounded as the current policy says."""

from django.db.models import QuerySet

from apps.common.periods import Period, parse_period
from apps.registry.anomalies.queries import anomaly_groups_with_data, case_record_span
from apps.registry.counts.figures import Figure, add
from apps.registry.counts.given import GivenFigure, given_figures
from apps.registry.counts.loading import ReadCache
from apps.registry.counts.reading import Counts, read_counts, read_series
from apps.registry.counts.timings import OnsetCurve, ReportDelays, onset_curve, report_delays
from apps.registry.models import Category, Holding
from apps.registry.trace.links import sum_url, trace_url, traced
from apps.registry.trace.sums import reporting_parts
from apps.registry.trace.terms import Term, as_spans, growing_spans, span_of_days, span_text

__all__ = [
    "Counts",
    "Figure",
    "GivenFigure",
    "OnsetCurve",
    "ReadCache",
    "ReportDelays",
    "Shelf",
    "Term",
    "add",
    "anomaly_groups_with_data",
    "as_spans",
    "case_record_span",
    "category_names",
    "given_figures",
    "growing_spans",
    "held_periods",
    "holdings",
    "onset_curve",
    "read_counts",
    "read_series",
    "report_delays",
    "reporting_parts",
    "span_of_days",
    "span_text",
    "sum_url",
    "trace_url",
    "traced",
]

Shelf = ReadCache  # its name in the first release


def holdings(kind: str, **filters: object) -> QuerySet[Holding]:
    """Filter by region (a prefecture's code), level (a kind of area), category, source or unit."""
    return Holding.objects.filter(kind=kind, **filters)


def held_periods(kind: str, **filters: object) -> list[Period]:
    return sorted(map(parse_period, holdings(kind, **filters).values_list("period", flat=True).distinct()))


def category_names(kind: str) -> dict[str, str]:
    """By code, in the reader's language. A category that no list has is its own name."""
    return {category.code: str(category) for category in Category.objects.filter(kind=kind)}
