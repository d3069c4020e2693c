"""A run's figures as plain rows, as the current reader may see them. The page and the API both show these."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from apps.alerts.models import StoredSignal
from apps.common.disclosure import ShownCount, coarse_estimate, current_policy
from apps.common.periods import Period, containing
from apps.common.records import Kind
from apps.common.tables import HIDDEN
from apps.methods.defects import MonitorResult, series
from apps.methods.defects.design import Delay
from apps.monitoring.defects.analysis import Findings
from apps.monitoring.defects.confirming import Confirmation, confirm, pattern_of
from apps.monitoring.defects.inputs import PER, UNITS, Inputs
from apps.monitoring.defects.models import DefectMonitor
from apps.monitoring.defects.tracing import CountCells

Row = dict[str, Any]
LONGEST_DELAY_MONTHS = 1200
LIMIT_NAMES = ("expected", "lower", "upper", "limit")


@dataclass(frozen=True)
class Figures:
    monitor: DefectMonitor
    inputs: Inputs
    findings: Findings
    withdrawn: tuple[StoredSignal, ...] = ()

    @property
    def result(self) -> MonitorResult:
        return self.findings.require_result()

    @cached_property
    def is_protected(self) -> bool:
        """A running sum, a set or a test gives exact counts back, so this reader gets whole periods only, rounded."""
        policy, area = current_policy(), self.monitor.area_id
        if self.inputs.data == "cases":
            return policy.protects(area)  # the sets show when each infant was born
        return policy.protects(area, kind=Kind.ANOMALIES) or policy.protects(area, kind=Kind.BIRTHS)

    @cached_property
    def cells(self) -> CountCells:
        return CountCells(self.monitor, self.inputs)

    def _shown_cases(self, count: int, first: Period, last: Period) -> ShownCount:
        period = first.text if first == last else f"{first}/{last}"
        area, group = self.monitor.area_id, self.monitor.group.code
        return current_policy().count(count, kind=Kind.ANOMALIES, area=area, period=period, category=group)

    def _shown_estimate(self, value: float | None) -> Any:
        if value is None or not self.is_protected:
            return value
        return coarse_estimate(value) or HIDDEN

    @cached_property
    def confirmation(self) -> Confirmation:
        return confirm(self.inputs, self.result.design)

    @cached_property
    def pattern_name(self) -> str:
        """A protected reader gets the name alone, so the other tests need not be run."""
        pattern = pattern_of(self.inputs) if self.is_protected else self.confirmation.pattern
        return pattern.name if pattern else "too_few"

    @cached_property
    def periods(self) -> list[Row]:
        """The Z method's periods, after the earlier ones that were not tested."""
        inputs, months = self.inputs, self.result.design.period_months
        length = months // inputs.step_months
        tested = {period.first: period for period in self.result.periods}
        _cases, births = series.cases_and_births(inputs.cases, inputs.births)
        rows = []
        for first in range(inputs.reported[0] // length * length, inputs.reported[-1] + 1, length):
            period = inputs.period(first, months)
            row: Row = dict.fromkeys(("cases", "births", "rate", "signal", *LIMIT_NAMES))
            row |= {"period": period, "tested": first in tested, "alarm": False}
            row["complete"] = np.count_nonzero(births[first : first + length]) == length
            count, size = inputs.totals(first, first + length - 1)
            if size:
                row |= self._count_cells(count, size, period)
            if first in tested:
                row |= {name: self._shown_estimate(getattr(tested[first], name)) for name in LIMIT_NAMES}
                row["alarm"] = tested[first].alarm
                # Above or below a limit of a few cases is all but a count.
                row["signal"] = None if self.is_protected else tested[first].signal
            rows.append(row)
        return rows

    def _count_cells(self, count: int, size: int, period: Period) -> Row:
        cases = self._shown_cases(count, period, period)
        births = current_policy().count(size, kind=Kind.BIRTHS, area=self.monitor.area_id, period=period)
        rate: Any = HIDDEN
        if cases.or_none is not None and births.or_none:
            rate = PER * cases.or_none / births.or_none
        return {"cases": cases.cell, "births": births.cell, "rate": rate}

    def _alarm_steps(self, method: str) -> set[int]:
        return {alarm.last for alarm in self.findings.alarms if alarm.method == method}

    @cached_property
    def steps(self) -> list[Row]:
        if self.is_protected:
            return []
        inputs, result, alarm_steps = self.inputs, self.result, self._alarm_steps("cusum")
        return [
            {
                "period": inputs.period(step),
                "cases": inputs.cases[step],
                "births": inputs.births[step],
                "excess": result.excess[step],
                "excess_rate": result.excess_rate[step],
                "k": result.design.cusum.reference_rate * (inputs.births[step] or 0) or None,
                "cusum": result.cusum[step],
                "alarm": step in alarm_steps,
            }
            for step in range(max(inputs.watched_from, inputs.reported[0]), inputs.reported[-1] + 1)
        ]

    @cached_property
    def sets(self) -> list[Row]:
        if self.is_protected:
            return []
        rows, alarm_steps = [], self._alarm_steps("sets")
        for one, run in zip(self.result.sets, self.result.runs, strict=True):
            period = self.inputs.period(one.closed)
            day = period.start + (period.end - period.start) * one.fraction
            alarm = run >= self.result.design.sets.n and one.closed in alarm_steps
            rows.append({"period": period, "day": day, "length": one.length, "basis": one.basis, "run": run})
            rows[-1]["alarm"] = alarm
        return rows

    @cached_property
    def alarms(self) -> list[Row]:
        """Alarms and notices, latest first, with those that no longer hold."""
        unit = UNITS[self.inputs.step_months]
        rows: list[Row] = []
        for alarm in (*self.findings.alarms, *self.findings.notices):
            rows.append(self._alarm_row(alarm, self.inputs.period(alarm.first), self.inputs.period(alarm.last)))
        seen = {(row["method"], row["last"].end) for row in rows}
        for signal in self.withdrawn:
            # A late case may move only the start of an alarm; that alarm still holds.
            if (signal.method, signal.end) not in seen:
                seen.add((signal.method, signal.end))
                row = self._alarm_row(signal, containing(signal.start, unit), containing(signal.end, unit))
                rows.append(row | {"withdrawn_at": signal.withdrawn_at})
        return sorted(rows, key=lambda row: row["last"].end, reverse=True)

    def _alarm_row(self, alarm: Any, first: Period, last: Period) -> Row:
        """`alarm` is one that was found, or a stored signal."""
        return {
            "method": alarm.method,
            "first": first,
            "last": last,
            "observed": self._shown_cases(alarm.observed, first, last).cell,
            "expected": self._shown_estimate(alarm.expected),
            "withdrawn_at": None,
        }


def delay_row(delay: Delay) -> Row:
    """A delay of more than a century means only that the method will not see this rise."""
    return dict(vars(delay)) if delay.months <= LONGEST_DELAY_MONTHS else dict.fromkeys(vars(delay))
