"""From a monitor's cases and births, and from a signal's count, to their trace."""

from collections.abc import Iterable
from datetime import timedelta
from typing import Any

from apps.alerts.tracing import SignalCount
from apps.common.periods import Period, Unit, parse_period
from apps.common.records import Kind, Source
from apps.monitoring.defects.inputs import Inputs
from apps.monitoring.defects.models import DefectMonitor
from apps.registry.queries import Term, as_spans, span_of_days, sum_url, traced


class CountCells:
    """The cells of one run's counts, with their links. A sum holds only the steps that have both cases and births."""

    def __init__(self, monitor: DefectMonitor, inputs: Inputs) -> None:
        self.areas, self.group, self.inputs = [monitor.area_id], monitor.group.code, inputs
        self._reported = set(inputs.reported)
        self._without_stillbirths = set(inputs.without_stillbirths)
        self._births_source, self._cases_source, *_rest = [*inputs.sources, "", ""]
        if inputs.data == "cases":
            self._cases_source = Source.CASE_RECORDS

    def steps(self, first: Period, last: Period) -> range:
        """Those from the start of one period to the end of another."""
        start = (first.start.year - self.inputs.first_year) * 12 + first.start.month - 1
        stop = (last.end.year - self.inputs.first_year) * 12 + last.end.month
        return range(start // self.inputs.step_months, stop // self.inputs.step_months)

    def cases(self, count: Any, steps: Iterable[int]) -> Any:
        term = Term(Kind.ANOMALIES, self.areas, self._spans(steps), self.group, source=self._cases_source)
        return traced(count, term, is_stored=True)

    def births(self, count: Any, steps: Iterable[int]) -> Any:
        steps = list(steps)
        live = Term(Kind.BIRTHS, self.areas, self._spans(steps), source=self._births_source)
        with_stillbirths = self._spans(step for step in steps if step not in self._without_stillbirths)
        still = [live._replace(kind=Kind.STILLBIRTHS, periods=with_stillbirths)] if with_stillbirths else []
        return traced(count, live, *still, is_stored=True)

    def _spans(self, steps: Iterable[int]) -> list[str]:
        return as_spans(self.inputs.period(step) for step in steps if step in self._reported)


def last_year_cell(monitor: DefectMonitor, count: Any) -> Any:
    """For the overview, which has only a run's summary."""
    summary = getattr(monitor, "summary", None) or {}
    periods = summary.get("periods", [])
    if not periods and summary.get("through"):  # the summary of an earlier release names only its last period
        last = parse_period(summary["through"])
        periods = [span_of_days(last.end - timedelta(364), last.end, last.unit)]
    return traced(count, Term(Kind.ANOMALIES, [monitor.area_id], periods, monitor.group.code), is_stored=True)


def signal_count_url(count: SignalCount) -> str:
    signal = count.signal
    # The chart's periods are in the steps that the monitor read.
    unit = parse_period(signal.series[0][0].partition("/")[0]).unit if signal.series else Unit.MONTH
    term = Term(
        Kind.ANOMALIES, signal.areas, [span_of_days(count.start, count.end, unit)], signal.topic.partition(":")[2]
    )
    return sum_url([term], count.observed)
