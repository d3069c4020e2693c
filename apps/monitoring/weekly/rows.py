"""Judged weeks as one reader may see them. Pages, downloads and the API show nothing else."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from apps.accounts.actors import Actor
from apps.areas.scope import sees_small_counts
from apps.common.disclosure import hidden_cells
from apps.methods.thresholds import Thresholds
from apps.methods.weekly.ears import HISTORY
from apps.methods.weekly.farrington import TREND_YEARS, history_needed
from apps.monitoring.weekly.detection import HALF_WINDOW, Verdict, Week
from apps.monitoring.weekly.inputs import Inputs
from apps.monitoring.weekly.weeks import is_provisional, week_code


@dataclass(frozen=True, slots=True)
class Row:
    area: str
    monday: date
    count: int | None
    sentinels: int | None
    sentinels_carried: bool
    per_sentinel: float | None
    thresholds: Thresholds | None
    level: str | None
    method: str | None
    expected: float | None
    upper: float | None
    p: float | None
    alarm: bool
    status: str
    provisional: bool
    hidden: bool = False  # the count, and all that follows from it
    baseline_hidden: bool = False  # the expected count and its limit, which would reveal an earlier count

    @property
    def week(self) -> str:
        return week_code(self.monday)


Rows = dict[str, list[Row]]


def rows_for(actor: Actor, inputs: Inputs, judged: Mapping[str, Sequence[Week]]) -> Rows:
    rows = {area: [_row(area, week, inputs) for week in weeks] for area, weeks in judged.items()}
    visible = {area for area in judged if sees_small_counts(actor, area)}
    if len(visible) == len(judged):
        return rows
    parts = [area for area in judged if area != inputs.area]
    last_hidden: dict[str, int] = {}
    for at in range(len(inputs.mondays)):
        counts = {area: weeks[at].count for area, weeks in judged.items()}
        hidden = hidden_cells(counts, [(inputs.area, parts)] if parts else [], visible=visible)
        for area, earlier in last_hidden.items():
            if verdict := judged[area][at].verdict:
                rows[area][at] = _without_baseline(rows[area][at], verdict, weeks_since_hidden=at - earlier)
        for area in hidden:
            rows[area][at] = replace(rows[area][at], hidden=True, count=None, per_sentinel=None, p=None)
            last_hidden[area] = at
    return rows


def _without_baseline(row: Row, verdict: Verdict, *, weeks_since_hidden: int) -> Row:
    """The step from one mean of a few weeks to the next gives a count away; a rounded mean of years does not."""
    if verdict.years >= TREND_YEARS:
        return replace(row, expected=round(verdict.expected, 1), p=None if row.p is None else float(f"{row.p:.1g}"))
    reach = history_needed(verdict.years, HALF_WINDOW) if verdict.years else max(HISTORY.values())
    return replace(row, baseline_hidden=True, expected=None, upper=None, p=None) if weeks_since_hidden <= reach else row


def _row(area: str, week: Week, inputs: Inputs) -> Row:
    verdict = week.verdict
    return Row(
        area=area,
        monday=week.monday,
        count=week.count,
        sentinels=None if week.count is None else week.sentinels,
        sentinels_carried=week.count is not None and week.sentinels_carried,
        per_sentinel=week.per_sentinel,
        thresholds=week.thresholds,
        level=week.level,
        method=verdict.method if verdict else None,
        expected=verdict.expected if verdict else None,
        upper=verdict.upper if verdict else None,
        p=verdict.p if verdict else None,
        alarm=week.alarm,
        status=week.status,
        provisional=is_provisional(week.monday, inputs.due),
    )
