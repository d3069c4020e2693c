"""The area and weeks that a monitor's page is about."""

from dataclasses import dataclass
from functools import cached_property
from urllib.parse import urlencode

from django.utils.translation import gettext as _

from apps.areas.hierarchy import Hierarchy
from apps.monitoring.weekly.display.wording import SIGNAL_STATUSES
from apps.monitoring.weekly.inputs import Inputs
from apps.monitoring.weekly.rows import Results, Row

WEEKS_AFTER = 12
RECENT_WEEKS = 52


@dataclass(frozen=True, kw_only=True)
class Selection:
    results: Results
    hierarchy: Hierarchy
    asked_area: str  # empty where the address names none
    at: int  # the position of the chosen week
    span: int
    past_years: int
    query: dict[str, str]

    @property
    def inputs(self) -> Inputs:
        return self.results.inputs

    @cached_property
    def window(self) -> range:
        """The chosen week with some of what followed it."""
        stop = min(len(self.inputs.mondays), self.at + 1 + WEEKS_AFTER)
        return range(max(0, stop - self.span), stop)

    @cached_property
    def recent(self) -> dict[str, list[Row]]:
        """Every area in the last weeks of the window, which include the chosen one."""
        weeks = self.window[-RECENT_WEEKS:]
        return {area: self.results.rows(area, slice(weeks.start, weeks.stop)) for area in self.results.areas}

    @cached_property
    def chosen_week(self) -> dict[str, Row]:
        return {area: rows[self.at - self.window.stop] for area, rows in self.recent.items()}

    @cached_property
    def area(self) -> str:
        return self.asked_area or _most_pressing(list(self.chosen_week.values()))

    @property
    def row(self) -> Row:
        return self.chosen_week[self.area]

    @cached_property
    def history(self) -> list[Row]:
        """The chosen area in the window, and as far before it as the past years reach."""
        recent = self.recent[self.area]
        earlier = slice(max(0, self.window.start - 53 * self.past_years), self.window.stop - len(recent))
        return self.results.rows(self.area, earlier) + recent

    @cached_property
    def parts(self) -> list[str]:
        return [area for area in self.results.areas if area != self.inputs.area] or self.results.areas

    @cached_property
    def _links(self) -> dict[str, str]:
        return {area: "?" + urlencode(self.query | {"area": area}) for area in self.results.areas}

    def link(self, row: Row) -> str:
        return f"{self._links[row.area]}&week={row.week}"


@dataclass(frozen=True)
class Scale:
    """Reports per sentinel where the sentinels are known throughout, and otherwise plain counts."""

    per_sentinel: bool

    @classmethod
    def of(cls, rows: list[Row]) -> "Scale":
        return cls(any(row.sentinels for row in rows) and all(row.sentinels for row in rows if row.count))

    @property
    def title(self) -> str:
        return _("Reports per sentinel") if self.per_sentinel else _("Reported cases")

    @property
    def digits(self) -> int:
        return 2 if self.per_sentinel else 0

    def observed(self, row: Row) -> float | None:
        return row.per_sentinel if self.per_sentinel else row.count

    def of_count(self, row: Row, count: float | None) -> float | None:
        if count is None or not self.per_sentinel:
            return count
        return count / row.sentinels if row.sentinels else None


def _most_pressing(rows: list[Row]) -> str:
    """The gravest signal's area; or else the monitor's own; or, while that has no total, the highest of its parts."""
    signalling = (row for status in SIGNAL_STATUSES for row in rows if row.status == status)
    reported = [row for row in rows if row.status != "missing"]
    if rows[0].status == "missing" and reported:
        scale = Scale.of(reported)
        return next(signalling, max(reported, key=lambda row: scale.observed(row) or 0)).area
    return next(signalling, rows[0]).area
