"""The area and weeks that a monitor's page is about."""

from dataclasses import dataclass
from functools import cached_property
from urllib.parse import urlencode

from django.utils.translation import gettext as _

from apps.areas.hierarchy import Hierarchy
from apps.monitoring.weekly.display.wording import SIGNAL_STATUSES
from apps.monitoring.weekly.inputs import Inputs
from apps.monitoring.weekly.rows import Row, Rows

WEEKS_AFTER = 12


@dataclass(frozen=True)
class Selection:
    inputs: Inputs
    rows: Rows
    hierarchy: Hierarchy
    area: str
    at: int  # the position of the chosen week
    span: int
    past_years: int
    query: dict[str, str]

    @property
    def row(self) -> Row:
        return self.rows[self.area][self.at]

    @property
    def window(self) -> slice:
        """The chosen week with some of what followed it."""
        stop = min(len(self.rows[self.area]), self.at + 1 + WEEKS_AFTER)
        return slice(max(0, stop - self.span), stop)

    @cached_property
    def parts(self) -> list[str]:
        return [area for area in self.rows if area != self.inputs.area] or list(self.rows)

    def link(self, row: Row) -> str:
        return "?" + urlencode(self.query | {"area": row.area, "week": row.week})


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


def most_pressing(rows: Rows, week: str) -> str:
    """The area to open on: that of the week's gravest signal, or else the monitor's own."""
    statuses = {area: row.status for area, weeks in rows.items() for row in weeks if row.week == week}
    signalling = (area for status in SIGNAL_STATUSES for area, found in statuses.items() if found == status)
    return next(signalling, next(iter(rows)))
