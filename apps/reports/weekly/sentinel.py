"""One sentinel disease over the weeks, read as its monitor reads it and shown under the current policy."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Any

from apps.accounts.actors import SYSTEM
from apps.alerts.signals import Direction
from apps.common.tables import HIDDEN
from apps.methods.weekly.levels import dated_levels
from apps.methods.weekly.series import listed
from apps.monitoring.weekly.arrays import WeeklyArrays
from apps.monitoring.weekly.diseases import disease_name
from apps.monitoring.weekly.findings import Findings
from apps.monitoring.weekly.judged import Judged, WholeWeek
from apps.monitoring.weekly.models import WeeklyMonitor
from apps.monitoring.weekly.queries import held_diseases
from apps.monitoring.weekly.reading import read_inputs
from apps.monitoring.weekly.results import Results
from apps.monitoring.weekly.states import find_states
from apps.monitoring.weekly.weeks import sunday_of
from apps.registry.notifiable import is_notifiable

LEVELS = ("warning", "advisory")
LEAST_WEEKS_FOR_A_WAVE = 104


@dataclass(frozen=True)
class AreaWeek:
    """`status` is a level, `quiet`, `untested` (the number of sentinels is unknown), `missing` or `no_sentinel`."""

    status: str = "missing"
    count: int | None = None
    rate: float | None = None
    sentinels: int | None = None
    hidden: bool = False
    is_partial: bool = False  # a prefecture's sum over the centres that have reported

    @property
    def is_reported(self) -> bool:
        return self.hidden or self.count is not None

    @property
    def count_cell(self) -> Any:
        return HIDDEN if self.hidden else self.count

    @property
    def rate_cell(self) -> Any:
        return HIDDEN if self.hidden else self.rate


class SentinelDisease:
    def __init__(self, code: str, whole: str, last_monday: date) -> None:
        """`whole` is a prefecture, or Japan. Its monitor's settings hold if it has one. No later week is read."""
        self.code, self.name, self.whole = code, str(disease_name(code)), whole
        monitor = WeeklyMonitor.objects.filter(disease=code, area=whole).first()
        self.inputs = read_inputs(monitor or WeeklyMonitor(disease=code, area_id=whole), sunday_of(last_monday))
        self.parts = [series.area for series in self.inputs.series if series.area != whole]
        if self.inputs.series:
            no_tests: dict[str, Any] = {series.area: {} for series in self.inputs.series}
            self._judged = Judged(self.inputs, Findings(find_states(WeeklyArrays(self.inputs)), no_tests))
            self._results = Results(SYSTEM, self._judged)

    def _position(self, monday: date | None) -> int | None:
        at = -1 if monday is None else self.inputs.position(monday)
        return at if 0 <= at < len(self.inputs.mondays) else None

    def week(self, area: str, monday: date | None) -> AreaWeek:
        at = self._position(monday)
        if at is None:
            return AreaWeek()
        if area in self._judged.areas:
            (row,) = self._results.rows(area, slice(at, at + 1))
            if row.count is not None or row.hidden:
                has_rate = row.sentinels or row.per_sentinel is not None
                status = (row.level or "quiet") if has_rate else "untested"
                return AreaWeek(status, row.count, row.per_sentinel, row.sentinels, row.hidden)
            if area != self.whole:
                return AreaWeek(row.status)
        if area == self.whole and (whole := self._results.whole(at)):
            status = (self._pooled_levels[at] or "quiet") if whole.sentinels else "untested"
            hidden = whole.count is None
            return AreaWeek(status, whole.count, whole.per_sentinel, whole.sentinels, hidden, whole.is_partial)
        return AreaWeek()

    @cached_property
    def _pooled_levels(self) -> list[str | None]:
        """The whole's levels from the parts that have reported, for the weeks in which it has no total."""
        counts, sentinels, _is_partial = self._judged.arrays.pooled
        return dated_levels(listed(counts / sentinels), self.inputs.thresholds_by_week)

    def status_before(self, area: str, monday: date) -> str:
        """In the last week before this one that the area reported. A missing report does not end a warning."""
        for at in reversed(range(self._position(monday) or 0)):
            earlier = self.week(area, self.inputs.mondays[at])
            if earlier.is_reported:
                return earlier.status
        return "missing"

    def whole_week(self, monday: date) -> WholeWeek | None:
        """A wave is named only where there are past seasons to measure it by."""
        at = self._position(monday)
        whole = None if at is None else self._results.whole(at)
        if whole and (~self._judged.arrays.left_out[:at]).sum() < LEAST_WEEKS_FOR_A_WAVE:
            return replace(whole, wave_since=None, intensity=None)
        return whole

    def direction(self, area: str, monday: date) -> Direction | None:
        at = self._position(monday)
        if at is None or area == self.whole:
            whole = self.whole_week(monday)
            return whole.direction if whole else None
        return self._judged.direction(area, at)

    def warning_start(self, monday: date) -> float | None:
        at = self._position(monday)
        thresholds = None if at is None else self.inputs.thresholds_by_week[at]
        return thresholds.start if thresholds else None

    def is_left_out(self, monday: date) -> bool:
        """Whether the office keeps this week out of baselines, as it does the pandemic's."""
        at = self._position(monday)
        return at is not None and bool(self._judged.arrays.left_out[at])

    def parts_at(self, status: str, monday: date) -> list[str]:
        return [part for part in self.parts if self.week(part, monday).status == status]


def sentinel_diseases(prefecture: str, first_monday: date, last_monday: date) -> list[SentinelDisease]:
    codes = [code for code in held_diseases(prefecture, first_monday) if not is_notifiable(code)]
    return [SentinelDisease(code, prefecture, last_monday) for code in codes]
