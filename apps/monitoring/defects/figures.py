"""A run's figures as plain rows, with what the reader may not see taken out. The page and the API both show these."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from apps.alerts.models import StoredSignal
from apps.common.disclosure import is_small
from apps.common.periods import containing
from apps.common.tables import HIDDEN
from apps.methods.defects import MonitorResult, series
from apps.methods.defects.design import Delay
from apps.monitoring.defects.analysis import Confirmation, confirm, pattern_of
from apps.monitoring.defects.inputs import PER, UNITS, Inputs

Row = dict[str, Any]
LONGEST_DELAY_MONTHS = 1200


@dataclass(frozen=True)
class Figures:
    inputs: Inputs
    result: MonitorResult
    sees_small_counts: bool
    withdrawn: tuple[StoredSignal, ...] = ()

    @cached_property
    def guarded(self) -> bool:
        """A running sum, a set or a test would give a small count away, so then only whole periods are shown."""
        return not self.sees_small_counts and any(map(is_small, self.inputs.cases))

    @property
    def hides_baseline(self) -> bool:
        """Every expected count and limit follows from the baseline's count."""
        return not self.sees_small_counts and is_small(self.result.design.baseline.cases)

    @property
    def hides_sets(self) -> bool:
        """Sets between cases show when each infant was born."""
        return self.guarded or self.hides_baseline or (self.inputs.data == "cases" and not self.sees_small_counts)

    @cached_property
    def confirmation(self) -> Confirmation:
        return confirm(self.inputs, self.result.design)

    @cached_property
    def pattern_name(self) -> str:
        """A guarded reader gets the name alone, so the other tests need not be run."""
        pattern = pattern_of(self.inputs) if self.guarded else self.confirmation.pattern
        return pattern.name if pattern else "too_few"

    @cached_property
    def periods(self) -> list[Row]:
        """The Z method's periods, after the earlier ones that were not tested."""
        inputs, months = self.inputs, self.result.design.period_months
        length = months // inputs.step_months
        tested = {period.first: period for period in self.result.periods}
        cases, births = series.cases_and_births(inputs.cases, inputs.births)
        start = max(inputs.reported[0], inputs.watched_from if self.guarded else 0) // length * length
        rows = []
        for first in range(start, inputs.reported[-1] + 1, length):
            count, size = int(cases[first : first + length].sum()), int(births[first : first + length].sum())
            row: Row = dict.fromkeys(("cases", "births", "rate", "expected", "lower", "upper", "limit", "signal"))
            row |= {"period": inputs.period(first, months), "tested": first in tested, "alarm": False}
            row["complete"] = np.count_nonzero(births[first : first + length]) == length
            if size:
                row |= {"cases": count, "births": size, "rate": PER * count / size}
            if first in tested:
                names = ("expected", "lower", "upper", "limit", "signal", "alarm")
                row |= {name: getattr(tested[first], name) for name in names}
                if self.hides_baseline:
                    row |= dict.fromkeys(names[:4], HIDDEN) | {"signal": None}
            if self.guarded and is_small(count):
                row |= {"cases": HIDDEN, "rate": HIDDEN, "signal": None}
            rows.append(row)
        return rows

    @cached_property
    def steps(self) -> list[Row]:
        if self.guarded or self.hides_baseline:
            return []
        inputs, result = self.inputs, self.result
        alarms = {alarm.last for alarm in result.alarms if alarm.method == "cusum"}
        return [
            {
                "period": inputs.period(step),
                "cases": inputs.cases[step],
                "births": inputs.births[step],
                "excess": result.excess[step],
                "excess_rate": result.excess_rate[step],
                "k": result.design.cusum.reference_rate * (inputs.births[step] or 0) or None,
                "cusum": result.cusum[step],
                "alarm": step in alarms,
            }
            for step in range(max(inputs.watched_from, inputs.reported[0]), inputs.reported[-1] + 1)
        ]

    @cached_property
    def sets(self) -> list[Row]:
        if self.hides_sets:
            return []
        rows, limits = [], self.result.design.sets
        for one, run in zip(self.result.sets, self.result.runs, strict=True):
            period = self.inputs.period(one.closed)
            day = period.start + (period.end - period.start) * one.fraction
            rows.append(
                {"period": period, "day": day, "length": one.length, "basis": one.basis, "run": run}
                | {"alarm": run >= limits.n}
            )
        return rows

    @cached_property
    def alarms(self) -> list[Row]:
        """Latest first, with those that no longer hold."""
        unit = UNITS[self.inputs.step_months]
        rows: list[Row] = [
            {"method": alarm.method, "first": self.inputs.period(alarm.first), "last": self.inputs.period(alarm.last)}
            | {"observed": alarm.observed, "expected": alarm.expected, "withdrawn_at": None}
            for alarm in self.result.alarms
        ]
        seen = {(row["method"], row["last"].end) for row in rows}
        for signal in self.withdrawn:
            # A late case may move only the start of an alarm; that alarm still holds.
            if (signal.method, signal.end) not in seen:
                seen.add((signal.method, signal.end))
                rows.append(
                    {
                        "method": signal.method,
                        "first": containing(signal.start, unit),
                        "last": containing(signal.end, unit),
                    }
                    | {"observed": signal.observed, "expected": signal.expected, "withdrawn_at": signal.withdrawn_at}
                )
        for row in rows:
            if not self.sees_small_counts and (self.guarded or row["withdrawn_at"]):
                row["observed"] = HIDDEN
            if self.hides_baseline:
                row["expected"] = HIDDEN
        return sorted(rows, key=lambda row: row["last"].end, reverse=True)


def delay_row(delay: Delay) -> Row:
    """A delay of more than a century means only that the method will not see this rise."""
    return dict(vars(delay)) if delay.months <= LONGEST_DELAY_MONTHS else dict.fromkeys(vars(delay))
