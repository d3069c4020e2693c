"""A run's figures for one series and a chosen time, as the reader may see them. The page and the API show these."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from apps.accounts.actors import Actor
from apps.areas.scope import in_scope
from apps.common.disclosure import MARGIN, current_policy, may_be_small
from apps.common.errors import InputError
from apps.common.periods import Period, parse_period
from apps.common.records import Kind
from apps.common.tables import HIDDEN
from apps.methods.deaths import Excess, ExpectedDeaths, running_excess, total_excess
from apps.methods.deaths.late_reports import Nowcast
from apps.monitoring.deaths.analysis import Findings, model_of
from apps.monitoring.deaths.gathering import read_inputs
from apps.monitoring.deaths.inputs import PERIODS_A_YEAR, DeathSeries, Inputs
from apps.monitoring.deaths.kind import DeathKind
from apps.monitoring.deaths.models import DeathMonitor, DeathRun
from apps.registry.queries import Term, as_spans
from apps.watching.late_reports import estimate_missing
from apps.watching.runs import read_run

Row = dict[str, Any]


class Judged(NamedTuple):
    """One series with its expected deaths."""

    series: DeathSeries
    model: ExpectedDeaths
    alarms: frozenset[int]  # positions
    is_rounded: bool


class RunReader:
    """The series of a run that lie in the actor's scope.

    A reader of rounded counts gets the registry's rounded counts and a model fitted to those, so that no expected
    number or sum gives an exact count back. The alarms are always the run's own.
    """

    def __init__(self, actor: Actor, monitor: DeathMonitor, run: DeathRun) -> None:
        content = read_run(DeathKind(), run)
        self.monitor, self.run = monitor, run
        self.inputs: Inputs = content.inputs
        self.findings: Findings = content.findings
        self.keys = [(series.area, series.age) for series in self.inputs.series if in_scope(actor, series.area)]

    @cached_property
    def _rounded_inputs(self) -> Inputs:
        return read_inputs(self.monitor)

    def judged(self, area: str, age: str) -> Judged:
        number = self.inputs.position_of(area, age)
        if number is None or (area, age) not in self.keys:
            raise InputError(_("This monitor has no deaths for this area and age group."), field="age")
        series = self.inputs.series[number]
        alarms = frozenset(alarm.position for alarm in self.findings.alarms if alarm.series == number)
        if not current_policy().protects(area, kind=Kind.DEATHS):
            return Judged(series, self.findings.model(number), alarms, is_rounded=False)

        by_period: dict[Period, int | None] = {}
        if (found := self._rounded_inputs.position_of(area, age)) is not None:
            by_period = dict(zip(self._rounded_inputs.periods, self._rounded_inputs.series[found].deaths, strict=True))
        rounded = replace(series, deaths=[by_period.get(period) for period in self.inputs.periods])
        model = model_of(self.inputs, rounded, self.findings.alarm_tails[number])
        return Judged(rounded, model, alarms, is_rounded=current_policy().has_rounded)


class Variant(NamedTuple):
    """The excess of the chosen time under other assumptions."""

    name: str
    baseline_years: tuple[int, ...]  # of the last year counted
    excess: Excess


class PartExcess(NamedTuple):
    excess: Excess | None
    alarms: int
    term: Term  # of the deaths that were summed


@dataclass(frozen=True)
class Figures:
    reader: RunReader
    judged: Judged
    first: Period | None = None  # the chosen time; without them, the last twelve complete months
    last: Period | None = None
    is_latest_run: bool = True

    @property
    def inputs(self) -> Inputs:
        return self.reader.inputs

    @cached_property
    def estimates(self) -> dict[Period, Nowcast]:
        """Delays are known for all ages together, and only as they stand today."""
        series = self.judged.series
        if not self.is_latest_run:
            return {}
        whole = self.reader.judged(series.area, "").series if series.age else series
        reported = dict(zip(self.inputs.periods, whole.deaths, strict=True))
        return estimate_missing(Kind.DEATHS, series.area, reported, self.reader.monitor.cause)

    @cached_property
    def complete(self) -> int:
        """How many of the periods have all their reports: by their delays where known, else by their age."""
        if self.estimates:
            return self.inputs.periods.index(min(self.estimates))
        return self.inputs.settled

    @cached_property
    def span(self) -> range:
        """The positions of the chosen time. Incomplete periods are never in it: they would read as a fall."""
        periods = self.inputs.periods
        stop = self.complete
        if self.last:
            stop = min(stop, sum(period.start <= self.last.end for period in periods))
        else:
            while stop and self.judged.series.deaths[stop - 1] is None:
                stop -= 1
        start = max(0, stop - round(PERIODS_A_YEAR[self.inputs.unit]))
        if self.first:
            start = sum(period.end < self.first.start for period in periods)
        return range(start, stop)

    @cached_property
    def running(self) -> list[Excess]:
        return running_excess(self.judged.series.deaths, self.judged.model, self.span)

    @property
    def total(self) -> Excess | None:
        return self.running[-1] if self.running else None

    @cached_property
    def periods(self) -> list[Row]:
        return [self._period_row(position) for position in range(len(self.inputs.periods))]

    def _period_row(self, position: int) -> Row:
        period, count = self.inputs.periods[position], self.judged.series.deaths[position]
        row: Row = dict.fromkeys(("expected", "lower", "upper", "limit", "excess", "excess_lower", "excess_upper"))
        row |= dict.fromkeys(("estimate", "estimate_lower", "estimate_upper"))
        row |= {"period": period, "observed": count, "alarm": position in self.judged.alarms}
        row |= {"complete": position < self.complete, "provisional": position in self.inputs.provisional}
        is_hidden = self.judged.is_rounded and bool(count is not None and may_be_small(count, MARGIN))
        if is_hidden:
            row["observed"] = HIDDEN
        if found := self.judged.model.periods[position]:
            row |= {"expected": found.expected, "lower": found.lower, "upper": found.upper, "limit": found.limit}
            if count is not None and row["complete"] and not is_hidden:
                row["excess"] = count - found.expected
                row |= {"excess_lower": count - found.upper, "excess_upper": count - found.lower}
        if not self.judged.series.age and (late := self.estimates.get(period)):
            row |= {"estimate": late.estimate, "estimate_lower": late.lower, "estimate_upper": late.upper}
        return row

    def term(self, series: DeathSeries, periods: Sequence[str]) -> Term:
        """Where the registry holds these deaths."""
        cause, source = self.reader.monitor.cause, self.inputs.source or ""
        return Term(Kind.DEATHS, [series.area], periods, cause, age=series.age, source=source)

    def excess_of(self, area: str, age: str) -> PartExcess:
        """Another series in the chosen time."""
        other = self.reader.judged(area, age)
        running = running_excess(other.series.deaths, other.model, self.span)
        term = self.term(other.series, as_spans(self.inputs.periods[excess.last] for excess in running))
        return PartExcess(running[-1] if running else None, len(other.alarms.intersection(self.span)), term)

    @cached_property
    def variants(self) -> list[Variant]:
        """How much the answer depends on the baseline: the monitor's settings first, then one change at a time."""
        if self.total is None:
            return []
        own = self.inputs.settings
        years_since = tuple(map(str, sorted(set(self.judged.model.years[self.span.start :]))))
        tried = {
            "as_set": own,
            "three_years": replace(own, baseline_years=3),
            "ten_years": replace(own, baseline_years=10),
            "nothing_left_out": replace(own, left_out=()),
            "without_trend" if own.trend else "with_trend": replace(own, trend=not own.trend),
            "fixed_before": replace(own, left_out=(*own.left_out, *years_since)),
        }
        variants: list[Variant] = []
        for name, settings in tried.items():
            model = self.judged.model
            if name != "as_set":
                model = model_of(self.inputs, self.judged.series, settings=settings)
            excess = total_excess(self.judged.series.deaths, model, self.span)
            # One that covers other periods cannot be compared, and one that changes nothing need not be.
            if excess is None or excess.periods != self.total.periods:
                continue
            if not any(math.isclose(excess.expected, other.excess.expected, rel_tol=1e-6) for other in variants):
                baseline = next(one for one in model.baselines if one.year == model.years[excess.last])
                variants.append(Variant(name, baseline.baseline_years, excess))
        return variants


def figures_for(
    reader: RunReader, *, area: str = "", age: str = "", first: str = "", last: str = "", is_latest_run: bool = True
) -> Figures:
    """Without an area, the first that the reader may see."""
    if not reader.keys:
        raise InputError(_("No deaths by week or month are stored for this monitor's area and cause."))
    first_period, last_period = _period(first, "first"), _period(last, "last")
    if first_period and last_period and last_period.end < first_period.start:
        raise InputError(_("The last period is before the first."), field="last")
    return Figures(reader, reader.judged(area or reader.keys[0][0], age), first_period, last_period, is_latest_run)


def _period(text: str, field: str) -> Period | None:
    try:
        return parse_period(text) if text else None
    except InputError as error:
        error.field = field
        raise
