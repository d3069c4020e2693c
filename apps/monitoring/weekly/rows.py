"""Judged weeks as one reader may see them. Pages, downloads and the API show nothing else."""

from bisect import bisect_left
from dataclasses import dataclass, replace
from datetime import date

from apps.accounts.actors import Actor
from apps.areas.scope import sees_small_counts
from apps.common.disclosure import hidden_cells
from apps.methods.thresholds import Thresholds
from apps.monitoring.weekly.detection import ALL_WEEKS, Verdict, Week, assess
from apps.monitoring.weekly.inputs import Inputs
from apps.monitoring.weekly.weeks import is_provisional, week_code


@dataclass(slots=True)
class Row:
    area: str
    monday: date
    count: int | None
    sentinels: int | None
    sentinels_carried: bool
    per_sentinel: float | None
    thresholds: Thresholds | None
    level: str | None
    history: int
    after_break: bool
    method: str | None
    years: int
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


class Results:
    """Judges only the weeks that are asked for: a page shows few of the many that a monitor reads."""

    def __init__(self, actor: Actor, inputs: Inputs) -> None:
        self.inputs = inputs
        self._series = {series.area: series for series in inputs.series}
        self._hidden = _hidden_weeks(inputs, {area for area in self._series if sees_small_counts(actor, area)})

    @property
    def areas(self) -> list[str]:
        return list(self._series)

    def rows(self, area: str, wanted: slice = ALL_WEEKS) -> list[Row]:
        rows, hidden = [], self._hidden[area]
        for at, week in enumerate(assess(self.inputs, self._series[area], wanted), wanted.start or 0):
            row, earlier = _row(area, week, self.inputs), bisect_left(hidden, at)
            if earlier and week.verdict:
                row = _without_baseline(row, week.verdict, weeks_since_hidden=at - hidden[earlier - 1])
            if at in hidden[earlier : earlier + 1]:
                row = replace(row, hidden=True, count=None, per_sentinel=None, p=None)
            rows.append(row)
        return rows


def _hidden_weeks(inputs: Inputs, visible: set[str]) -> dict[str, list[int]]:
    """The positions of each area's hidden counts, in order."""
    hidden: dict[str, list[int]] = {series.area: [] for series in inputs.series}
    if len(visible) == len(hidden):
        return hidden
    for at, monday in enumerate(inputs.mondays):
        counts = {series.area: series.counts[at] for series in inputs.series if series.counts[at] is not None}
        parts = [area for area in hidden if area != inputs.area]
        summed = {}
        if monday == inputs.mondays[-1] and inputs.area not in counts:
            # The overview sums the parts that have reported, and that gives away as much as a total.
            parts, summed = list(counts), {inputs.area: sum(filter(None, counts.values()))}
        sums = [(inputs.area, parts)] if parts else []
        for area in hidden_cells(counts | summed, sums, visible=visible) & counts.keys():
            hidden[area].append(at)
    return hidden


def _without_baseline(row: Row, verdict: Verdict, *, weeks_since_hidden: int) -> Row:
    if not verdict.telling_weeks:
        return replace(row, expected=round(verdict.expected, 1), p=None if row.p is None else float(f"{row.p:.1g}"))
    if weeks_since_hidden <= verdict.telling_weeks:
        return replace(row, baseline_hidden=True, expected=None, upper=None, p=None)
    return row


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
        history=week.history,
        after_break=week.after_break,
        method=verdict.method if verdict else None,
        years=verdict.years if verdict else 0,
        expected=verdict.expected if verdict else None,
        upper=verdict.upper if verdict else None,
        p=verdict.p if verdict else None,
        alarm=week.alarm,
        status=week.status,
        provisional=is_provisional(week.monday, inputs.due),
    )
