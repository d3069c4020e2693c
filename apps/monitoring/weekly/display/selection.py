"""The area and weeks that a monitor's page is about."""

from dataclasses import dataclass
from functools import cached_property
from urllib.parse import urlencode

from django.utils.translation import gettext as _

from apps.areas.hierarchy import Hierarchy
from apps.common.disclosure import CountRange, current_policy
from apps.common.periods import Period, parse_period
from apps.common.records import Kind
from apps.methods.deaths.late_reports import Nowcast
from apps.monitoring.weekly.display.wording import SIGNAL_STATUSES, UNREPORTED_STATUSES
from apps.monitoring.weekly.inputs import Inputs
from apps.monitoring.weekly.judged import Week, WholeWeek
from apps.monitoring.weekly.results import Results
from apps.monitoring.weekly.tracing import Marked, marked_weeks
from apps.monitoring.weekly.weeks import sunday_of
from apps.watching.late_reports import estimate_missing

WEEKS_AFTER = 12
RECENT_WEEKS = 52
MANY_AREAS = 35  # with more, as in all Japan, half as many weeks are shown side by side


@dataclass(frozen=True, kw_only=True)
class Selection:
    results: Results
    hierarchy: Hierarchy
    asked_area: str  # empty where the address names none
    at: int  # the position of the chosen week
    span: int
    past_years: int
    query: dict[str, str]
    is_of_today: bool = True  # and not of an earlier run

    @property
    def inputs(self) -> Inputs:
        return self.results.inputs

    @cached_property
    def window(self) -> range:
        """The chosen week with some of what followed it."""
        stop = min(len(self.inputs.mondays), self.at + 1 + WEEKS_AFTER)
        return range(max(0, stop - self.span), stop)

    @cached_property
    def recent(self) -> dict[str, list[Week]]:
        """Every area in the last weeks of the window, which include the chosen one."""
        weeks = self.window[-(RECENT_WEEKS // 2 if len(self.results.areas) > MANY_AREAS else RECENT_WEEKS) :]
        first, last = self.inputs.mondays[weeks[0]], sunday_of(self.inputs.mondays[weeks[-1]])
        current_policy().read_ahead([CountRange(Kind.REPORTS, self.inputs.disease, self.results.areas, first, last)])
        return {area: self.results.rows(area, slice(weeks.start, weeks.stop)) for area in self.results.areas}

    @cached_property
    def chosen_week(self) -> dict[str, Week]:
        return {area: rows[self.at - self.window.stop] for area, rows in self.recent.items()}

    @cached_property
    def whole(self) -> WholeWeek | None:
        return self.results.whole(self.at)

    @cached_property
    def area(self) -> str:
        return self.asked_area or _most_pressing(list(self.chosen_week.values()), self.inputs.area)

    @property
    def row(self) -> Week:
        return self.chosen_week[self.area]

    @cached_property
    def history(self) -> list[Week]:
        """The chosen area in the window, and as far before it as the past years reach."""
        recent = self.recent[self.area]
        earlier = slice(max(0, self.window.start - 53 * self.past_years), self.window.stop - len(recent))
        return self.results.rows(self.area, earlier) + recent

    @cached_property
    def late_reports(self) -> dict[Period, Nowcast]:
        """What the chosen area's latest weeks will probably reach. An earlier run does not know of later reports."""
        if not self.is_of_today or self.window.stop < len(self.inputs.mondays):
            return {}
        reported = {parse_period(row.week): row.count for row in self.history}
        return estimate_missing(Kind.REPORTS, self.area, reported, self.inputs.disease)

    @cached_property
    def marks(self) -> dict[tuple[str, str], Marked]:
        """By area and week: those of the chosen week, and of the chosen area's curve."""
        if not self.is_of_today:
            return {}
        disease, weeks = [self.inputs.disease], [row.week for row in self.history[-len(self.window) :]]
        marked = marked_weeks(disease, self.results.areas, [self.row.week]) + marked_weeks(disease, [self.area], weeks)
        return {(one.area, one.week): one for one in marked}

    @cached_property
    def parts(self) -> list[str]:
        return [area for area in self.results.areas if area != self.inputs.area] or self.results.areas

    @cached_property
    def _links(self) -> dict[str, str]:
        return {area: "?" + urlencode(self.query | {"area": area}) for area in self.results.areas}

    def link(self, row: Week) -> str:
        return f"{self._links[row.area]}&week={row.week}"


@dataclass(frozen=True)
class Scale:
    """Reports per sentinel where the sentinels are known throughout, and otherwise plain counts."""

    per_sentinel: bool

    @classmethod
    def of(cls, rows: list[Week]) -> "Scale":
        return cls(any(row.sentinels for row in rows) and all(row.sentinels for row in rows if row.count))

    @property
    def title(self) -> str:
        return _("Reports per sentinel") if self.per_sentinel else _("Reported cases")

    @property
    def digits(self) -> int:
        return 2 if self.per_sentinel else 0

    def observed(self, row: Week) -> float | None:
        return row.per_sentinel if self.per_sentinel else row.count

    def of_count(self, row: Week, count: float | None) -> float | None:
        if count is None or not self.per_sentinel:
            return count
        return count / row.sentinels if row.sentinels else None


def _most_pressing(rows: list[Week], whole: str) -> str:
    """An area that stands out; or the whole, in its wave; or the gravest level; or the whole; or the highest part."""
    in_wave = [row for row in rows if row.area == whole and row.status in ("wave", "warning", "advisory")]
    standing_out = [row for row in rows if row.alarm and row.area != whole]
    signalling = [row for status in SIGNAL_STATUSES for row in rows if row.status == status]
    if pressing := standing_out + in_wave + signalling:
        return pressing[0].area
    reported = [row for row in rows if row.status not in UNREPORTED_STATUSES]
    if rows[0].status in UNREPORTED_STATUSES and reported:
        scale = Scale.of(reported)
        return max(reported, key=lambda row: scale.observed(row) or 0).area
    return rows[0].area
