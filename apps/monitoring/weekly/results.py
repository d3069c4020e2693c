"""A monitor's judged weeks as one reader may see them. Pages, downloads and the API show nothing else."""

from dataclasses import dataclass, field, replace
from functools import lru_cache

from django.utils.translation import gettext_lazy as _

from apps.accounts.actors import SYSTEM, Actor
from apps.alerts.replay import Replay
from apps.areas.hierarchy import load_hierarchy
from apps.areas.scope import scope_codes
from apps.common.disclosure import ShownCount, coarse_estimate, coarse_p, current_policy
from apps.common.records import Kind
from apps.monitoring.weekly.analysis import analyse
from apps.monitoring.weekly.inputs import Inputs
from apps.monitoring.weekly.jobs import SCHEDULE
from apps.monitoring.weekly.judged import Judged, Week, WholeWeek
from apps.monitoring.weekly.kind import WeeklyKind
from apps.monitoring.weekly.models import WeeklyMonitor, WeeklyRun
from apps.monitoring.weekly.reading import read_inputs
from apps.monitoring.weekly.replay import Rise
from apps.monitoring.weekly.weeks import due_week, week_code
from apps.watching.runs import read_run

ROUNDED_REPLAY_NOTE = _(
    "With other settings or an added rise, your replay runs on rounded counts, so its signals may differ from the "
    "monitor's. Ask an epidemiologist of the whole area for an exact one."
)


@dataclass(frozen=True)
class _RunKey:
    """A run never changes. Its time is part of the key, since a restored database uses the same ids again."""

    pk: int
    created_at: object
    run: WeeklyRun = field(compare=False)


@lru_cache(maxsize=32)
def _unpacked(key: _RunKey) -> Judged:
    content = read_run(WeeklyKind(), key.run)
    return Judged(content.inputs, content.findings)


def judged_by(run: WeeklyRun) -> Judged:
    """The weeks as this run found them."""
    return _unpacked(_RunKey(run.pk, run.created_at, run))


def judged_today(monitor: WeeklyMonitor) -> Judged:
    """The weeks as the counts now stand: the latest run's, unless a change is still waiting for its run."""
    run = monitor.runs.defer("inputs", "patch").first()
    if run is None or run.snapshot_id is None or SCHEDULE.unfinished_jobs(SYSTEM, [monitor]).exists():
        inputs = read_inputs(monitor)
        return Judged(inputs, analyse(inputs))
    judged, due = judged_by(run), due_week(load_hierarchy().today)
    if judged.inputs.due < due:
        return Judged(replace(judged.inputs, due=due), judged.findings)
    return judged


def shown_count(count: int | None, disease: str, area: str | list[str], week: str) -> ShownCount:
    return current_policy().count(count, area=area, kind=Kind.REPORTS, period=week, category=disease)


def rate_of(shown: ShownCount, sentinels: int | None) -> float | None:
    return shown.or_none / sentinels if shown.or_none is not None and sentinels else None


def protected_whole(whole: WholeWeek, disease: str, area: str) -> WholeWeek:
    week = week_code(whole.monday)
    if not current_policy().protects(area, kind=Kind.REPORTS, category=disease, period=week):
        return whole
    shown = shown_count(whole.count, disease, area, week)
    # The threshold is made of earlier counts, so it is given only as roughly as they are.
    least_cases = coarse_estimate(whole.threshold and whole.threshold * (whole.sentinels or 1))
    threshold = least_cases and least_cases / (whole.sentinels or 1)
    return replace(whole, count=shown.or_none, per_sentinel=rate_of(shown, whole.sentinels), threshold=threshold)


class Results:
    """The areas in the reader's scope, with their counts under the current policy. Any reader sees the waves."""

    def __init__(self, actor: Actor, judged: Judged) -> None:
        self.inputs = judged.inputs
        self.judged = judged
        codes = scope_codes(actor)
        self.areas = [area for area in judged.areas if codes is None or area in codes]

    def rows(self, area: str, wanted: slice = slice(None)) -> list[Week]:
        return [self._protected(week) for week in self.judged.weeks(area, wanted)]

    def whole(self, at: int) -> WholeWeek | None:
        whole = self.judged.whole_week(at) if 0 <= at < len(self.inputs.mondays) else None
        return whole and protected_whole(whole, self.inputs.disease, self.inputs.area)

    def _protected(self, week: Week) -> Week:
        disease = self.inputs.disease
        for verdict in week.verdicts:
            if verdict.expected is None:  # a detector without a model has no limit worth showing
                verdict.upper = None
        if not current_policy().protects(week.area, kind=Kind.REPORTS, category=disease, period=week.week):
            return week
        shown = shown_count(week.count, disease, week.area, week.week)
        if shown.rounded:
            week.count, week.hidden, week.per_sentinel = shown.or_none, shown.hidden, rate_of(shown, week.sentinels)
        had_baseline = week.verdict.expected is not None
        for verdict in week.verdicts:
            verdict.expected, verdict.upper = coarse_estimate(verdict.expected), coarse_estimate(verdict.upper)
            verdict.p = None if week.hidden else coarse_p(verdict.p)
        week.baseline_hidden = had_baseline and week.verdict.expected is None
        return week


def replay_for(actor: Actor, monitor: WeeklyMonitor, rise: Rise | None) -> Replay | None:
    """The monitor need not be saved with these settings. None where nothing in scope has been reported."""
    inputs, codes = read_inputs(monitor), scope_codes(actor)
    if not any(codes is None or series.area in codes for series in inputs.series):
        return None
    # The monitor's own signals are no secret. But whoever may move a limit could close in on any count with it.
    is_own = rise is None and monitor.settings == WeeklyMonitor.with_deleted.get(pk=monitor.pk).settings
    rounded = None if is_own else _rounded_inputs(inputs)
    replay = WeeklyKind().replay(monitor, rounded or inputs, rise=rise, areas=codes)
    return replace(replay, notes=(ROUNDED_REPLAY_NOTE, *replay.notes)) if rounded else replay


def _rounded_inputs(inputs: Inputs) -> Inputs | None:
    """With the counts as the current policy gives them. None if it gives them all exactly."""
    weeks = [week_code(monday) for monday in inputs.mondays]
    series, is_rounded = [], False
    for one in inputs.series:
        pairs = zip(one.counts, weeks, strict=True)
        shown = [shown_count(count, inputs.disease, one.area, week) for count, week in pairs]
        is_rounded |= any(count.rounded for count in shown)
        series.append(replace(one, counts=[count.value for count in shown]))
    return replace(inputs, series=series) if is_rounded else None
