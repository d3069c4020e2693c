"""A monitor's inputs and findings, read week by week. The counts are exact: readers get them through `rows`."""

import math
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

from apps.alerts.signals import Direction, Intensity
from apps.methods.arrays import Floats
from apps.methods.thresholds import Thresholds
from apps.methods.weekly.waves import WaveWeek, direction
from apps.monitoring.weekly.arrays import WeeklyArrays
from apps.monitoring.weekly.detectors import ANY_CASE
from apps.monitoring.weekly.findings import Findings
from apps.monitoring.weekly.inputs import Inputs
from apps.monitoring.weekly.weeks import is_provisional, week_code

DIRECTIONS = {1: Direction.RISING, 0: Direction.STEADY, -1: Direction.FALLING, None: None}


# A page makes a thousand of each, and a frozen class takes four times as long to make.
@dataclass(slots=True)
class Verdict:
    """One detector's test of one week."""

    method: str
    expected: float | None
    upper: float | None  # None only where it is hidden from the reader
    p: float | None
    alarm: bool
    basis: int


@dataclass(slots=True)
class Week:
    """One area in one week. Where there are several verdicts, those that alarm come first."""

    area: str
    monday: date
    count: int | None
    sentinels: int | None
    sentinels_carried: bool  # the number is that of an earlier week
    per_sentinel: float | None
    thresholds: Thresholds | None
    level: str | None
    verdicts: list[Verdict]
    status: str
    provisional: bool
    hidden: bool = False  # the count, and all that follows from it
    baseline_hidden: bool = False  # the expected count and its limit

    @property
    def week(self) -> str:
        return week_code(self.monday)

    @property
    def verdict(self) -> Verdict:
        """The one that speaks for the week; an empty one if there is none."""
        return self.verdicts[0] if self.verdicts else NO_VERDICT

    @property
    def alarm(self) -> bool:
        return self.verdict.alarm


NO_VERDICT = Verdict("", None, None, None, False, 0)


@dataclass(frozen=True, kw_only=True)
class WholeWeek:
    """The monitor's whole area in one week, from the parts that have reported if it has no total."""

    monday: date
    count: int | None  # None where it is hidden from the reader
    sentinels: int | None
    per_sentinel: float | None
    is_partial: bool
    direction: Direction | None
    threshold: float | None  # at which a wave starts: per sentinel, or in cases for a disease without sentinels
    wave_since: date | None = None  # None outside a wave
    intensity: Intensity | None = None
    season_starts: bool = False
    population_share: float | None = None  # the percentage at warning level, if it is past the prefecture's rule


class Judged:
    def __init__(self, inputs: Inputs, findings: Findings) -> None:
        self.inputs = inputs
        self.findings = findings
        self.areas = [series.area for series in inputs.series]

    @cached_property
    def arrays(self) -> WeeklyArrays:
        return WeeklyArrays(self.inputs)

    @cached_property
    def waves(self) -> dict[int, WaveWeek]:
        return {week.at: week for week in self.findings.states.waves}

    @property
    def watches_waves(self) -> bool:
        return bool(self.findings.states.wave_thresholds)

    def weeks(self, area: str, wanted: slice = slice(None)) -> list[Week]:
        return [self.week(area, at) for at in range(*wanted.indices(len(self.inputs.mondays)))]

    def week(self, area: str, at: int) -> Week:
        arrays, row = self.arrays, self.arrays.rows[area]
        series, monday = self.inputs.series[row], self.inputs.mondays[at]
        count = series.counts[at]
        sentinels = None if count is None else _number(arrays.sentinels[row, at])
        week = Week(
            area=area,
            monday=monday,
            count=count,
            sentinels=None if sentinels is None else int(sentinels),
            sentinels_carried=sentinels is not None and not series.sentinels[at],
            per_sentinel=_number(arrays.rates[row, at]) if arrays.has_sentinels else None,
            thresholds=self.inputs.thresholds_by_week[at],
            level=self.findings.states.levels[area][at],
            verdicts=self._verdicts(area, at),
            status="",
            provisional=is_provisional(monday, self.inputs.due),
        )
        week.status = self._status(week, row, at)
        return week

    def whole_week(self, at: int) -> WholeWeek | None:
        """None while fewer than half of the parts have reported."""
        counts, exposure, is_partial = self.arrays.pooled
        if math.isnan(counts[at]):
            return None
        states, wave, has_sentinels = self.findings.states, self.waves.get(at), self.arrays.whole_has_sentinels
        return WholeWeek(
            monday=self.inputs.mondays[at],
            count=int(counts[at]),
            sentinels=int(exposure[at]) if has_sentinels else None,
            per_sentinel=float(counts[at] / exposure[at]) if has_sentinels else None,
            is_partial=bool(is_partial[at]),
            direction=self._direction(counts, exposure, at),
            threshold=states.wave_thresholds[at] if self.watches_waves else None,
            wave_since=self.inputs.mondays[wave.first] if wave else None,
            intensity=Intensity(wave.intensity) if wave and wave.intensity else None,
            season_starts=at in states.season_starts,
            population_share=states.population_warnings.get(at),
        )

    def direction(self, area: str, at: int) -> Direction | None:
        row = self.arrays.rows[area]
        return self._direction(self.arrays.counts[row], self.arrays.exposure[row], at)

    def _direction(self, counts: Floats, exposure: Floats, at: int) -> Direction | None:
        found = DIRECTIONS[direction(counts, exposure, at)]
        # Notified cases come in for weeks after their diagnosis, so the latest counts are always low at first.
        is_incomplete = not self.arrays.has_sentinels and is_provisional(self.inputs.mondays[at], self.inputs.due)
        return None if found == Direction.FALLING and is_incomplete else found

    def _verdicts(self, area: str, at: int) -> list[Verdict]:
        verdicts = []
        for method, found in self.findings.verdicts[area].items():
            upper = _number(found.upper[at])
            if upper is not None:
                expected, p = _number(found.expected[at]), _number(found.p[at])
                verdicts.append(Verdict(method, expected, upper, p, bool(found.alarm[at]), int(found.basis[at])))
        return sorted(verdicts, key=lambda verdict: not verdict.alarm)

    def _status(self, week: Week, row: int, at: int) -> str:
        if week.count is None:
            return "no_sentinel" if self.arrays.no_sentinel[row, at] else "missing"
        if week.count > 0 and self.inputs.any_case and week.verdict.method == ANY_CASE.code:
            return "case"
        if week.level:
            return week.level
        is_whole = week.area == self.inputs.area
        if is_whole and at in self.waves:
            return "wave"
        if week.alarm:
            return "excess"
        has_level_test = week.thresholds is not None and self.arrays.rates[row, at] >= 0
        has_wave_test = is_whole and self.watches_waves and self.findings.states.wave_thresholds[at] is not None
        return "quiet" if week.verdicts or has_level_test or has_wave_test else "untested"


def _number(value: Any) -> float | None:
    return None if math.isnan(value) else float(value)
