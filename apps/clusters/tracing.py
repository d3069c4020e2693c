"""From the cases of a cluster, of its regions and of its signal to their trace."""

from collections.abc import Iterable, Sequence

from apps.alerts.tracing import SignalCount
from apps.clusters.design import ScanDesign
from apps.clusters.models import SavedScan, Scan
from apps.common.periods import Period, Unit, containing, parse_period, period_range
from apps.registry.queries import Term, as_spans, sum_url

RUN_PREFIX = "scan-run"  # of the signals of a scan that was run once


def cases_term(design: ScanDesign, codes: Sequence[str], periods: Iterable[Period], source: str) -> Term:
    from apps.clusters.preparation.spans import counted_period  # its package loads numpy, and every command loads this

    counted = as_spans(counted_period(design, period) for period in periods)
    return Term(design.kind, codes, counted, design.category, design.sex, source=source)


def signal_count_url(count: SignalCount) -> str:
    prefix, _colon, pk = count.signal.source.partition(":")
    design = (Scan.objects if prefix == RUN_PREFIX else SavedScan.with_deleted).filter(pk=pk).first()
    if design is None:
        return ""
    if design.unit == Unit.YEARS:
        periods = [parse_period(f"{count.start.year}-{count.end.year}")]
    else:
        periods = period_range(containing(count.start, design.unit), containing(count.end, design.unit))
    return sum_url([cases_term(design, count.signal.areas, periods, design.source)], count.observed)
