"""When a saved scan runs: once a period's data are in, and again when they are revised."""

from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
from django.db import transaction
from django.utils import timezone

from apps.accounts.actors import user_or_none
from apps.alerts.actions import withdraw_signals
from apps.areas.atlas import Atlas
from apps.clusters.alerting import report_of_nothing
from apps.clusters.design import ScanDesign
from apps.clusters.models import SavedScan, Scan
from apps.clusters.preparation import History, build_study, held_span, needed_periods, read_history
from apps.clusters.queries import standing_runs
from apps.clusters.running import launch, plan, stop
from apps.clusters.study import Study
from apps.common.errors import InputError
from apps.common.periods import Period, parse_period
from apps.jobs.context import JobContext
from apps.jobs.models import UNFINISHED, Status
from apps.methods.errors import MethodError
from apps.watching.alerting import hand_over
from apps.watching.retention import RunRecord, expired_runs
from apps.watching.turns import lock_monitor, take_turns

ENOUGH_REPORTS = 0.9  # of the regions that reported in the period before
LONGEST_WAIT = timedelta(days=7)
WATCHED_PERIODS = 15
# New settings reach back only this far, so that tuning a scan does not rewrite the alerts that were acted on.
REDESIGNED_PERIODS = 2
FOLLOWED_SIGNALS = 50  # older periods that signalled follow corrections too, the latest so many


class PlannedRun(NamedTuple):
    scan: Scan
    study: Study


def start_due_scans(context: JobContext, saved: SavedScan, first_periods: int) -> None:
    """Scan the periods that are new or have changed, and withdraw the signals of those whose counts are gone."""
    turn = take_turns([saved.signal_source])[saved.signal_source]
    check = _Check(saved)
    span = held_span(saved, check.atlas.hierarchy)[-WATCHED_PERIODS:]
    check.forget_runs_after(span[-1].end if span else date.min)
    watched = check.watched(span) if check.runs else span[-first_periods - 1 :]
    planned = check.follow_older_signals(set(watched))
    if watched:
        planned += check.plan_watched(watched, first_periods)
    with context.finishing():
        if lock_monitor(saved, turn):
            for scan, study in planned:
                scan.created_by = user_or_none(context.actor)
                launch(scan, study.packed)
            _prune_runs(saved)


class _Check:
    """Compares a saved scan's runs with the counts as they now stand."""

    def __init__(self, saved: SavedScan) -> None:
        self.saved = saved
        self.atlas = Atlas()
        standing = standing_runs(Scan.objects.select_related("area"), saved.pk).defer("result", "area__geometry")
        self.runs = {parse_period(run.last_period): run for run in standing}
        # Also of runs that were replaced or undone: their counts may come back.
        signalled = saved.scans.filter(raised_alarm=True, unit=saved.unit, repeat_of=None).order_by("id")
        self.signalled = {parse_period(run.last_period): run for run in signalled.defer("result")}

    def watched(self, span: list[Period]) -> list[Period]:
        """The periods since the first run, except the older ones that were scanned with other settings."""
        if not self.saved.raises_alerts:
            return []
        first, recent = min(self.runs), max(self.runs).shift(1 - REDESIGNED_PERIODS)
        watched = []
        for period in span:
            run = self.runs.get(period)
            is_settled = run and period < recent and run.options() != self.saved.options()
            if period >= first and not is_settled:
                watched.append(period)
        return watched

    def plan_watched(self, periods: list[Period], first_periods: int) -> list[PlannedRun]:
        if not self.saved.raises_alerts:
            return []
        history = self._history(self.saved, periods[0].shift(-1), periods[-1])
        due = []
        for period in periods:
            if period in self.runs and not _has_reports(history, period):
                self._forget_runs_of(period, history)
            elif period in self.runs or _is_in(history, period):
                due.append(period)
        planned = []
        for period in due if self.runs else due[-first_periods:]:
            try:
                planned += self._plan_if_changed(self.saved, history, period)
            except (InputError, MethodError):
                if period == due[-1]:  # a past period that cannot be scanned must not block the present
                    raise
        return planned

    def follow_older_signals(self, watched: set[Period]) -> list[PlannedRun]:
        """Periods that signalled but are no longer watched follow corrections, with the settings that they had."""
        followed = sorted(self.signalled.keys() - watched)[-FOLLOWED_SIGNALS:]
        by_design: dict[str, dict[Period, Scan]] = {}
        for period in followed:
            run = self.runs.get(period, self.signalled[period])
            by_design.setdefault(repr(run.options()), {})[period] = run
        planned = []
        for runs in by_design.values():
            history = self._history(next(iter(runs.values())), min(runs), max(runs))
            for period, run in runs.items():
                try:
                    planned += self._plan_if_changed(run, history, period)
                except (InputError, MethodError):
                    if period in self.runs:
                        self._forget_runs_of(period, history)
        return planned

    def _history(self, design: ScanDesign, first: Period, last: Period) -> History:
        return read_history(design, needed_periods(design, first, last), self.atlas)

    def _plan_if_changed(self, design: ScanDesign, history: History, period: Period) -> list[PlannedRun]:
        scan = Scan(**design.options(), name=self.saved.name, saved=self.saved, last_period=period.text)
        study = build_study(design, history, period)
        plan(scan, study)
        if period in self.runs and scan.digest == self.runs[period].digest:
            return []
        return [PlannedRun(scan, study)]

    @transaction.atomic
    def forget_runs_after(self, last_day: date) -> None:
        if undone := [period for period in self.runs if period.end > last_day]:
            self._mark_undone(undone)
            withdraw_signals(source=self.saved.signal_source, after=last_day)

    @transaction.atomic
    def _forget_runs_of(self, period: Period, history: History) -> None:
        self._mark_undone([period])
        hand_over(self.saved, report_of_nothing(self.saved, period, history.codes), is_latest=False)

    def _mark_undone(self, periods: list[Period]) -> None:
        """Without its digest, a run does not keep the same counts from being scanned again when they return."""
        runs = self.saved.scans.filter(last_period__in=[period.text for period in periods])
        for scan_id in runs.values_list("pk", flat=True):
            stop(scan_id, Status.CANCELLED)
        runs.update(digest="")
        for period in periods:
            del self.runs[period]


def _prune_runs(saved: SavedScan) -> None:
    """Repeats, and the runs that they repeat, were asked for by a person and stay."""
    repeated = saved.scans.exclude(repeat_of=None).values("repeat_of")
    runs = saved.scans.filter(repeat_of=None).exclude(status__in=UNFINISHED).exclude(pk__in=repeated)
    records = map(RunRecord._make, runs.values_list("pk", "created_at", "last_period", "raised_alarm"))
    Scan.objects.filter(pk__in=expired_runs(records, timezone.now())).only("pk").delete()


def _reports_through(history: History, period: Period) -> list[int]:
    return (~np.isnan(history.cases[:, : history.periods.index(period) + 1])).sum(axis=0).tolist()


def _has_reports(history: History, period: Period) -> bool:
    return _reports_through(history, period)[-1] > 1


def _is_in(history: History, period: Period) -> bool:
    """Nearly all regions have reported, or some have and the others are a week late. Holidays have no reports."""
    *earlier, now = _reports_through(history, period)
    before = next((reports for reports in reversed(earlier) if reports), len(history.codes))
    is_overdue = period.end + LONGEST_WAIT < timezone.localdate()
    return _has_reports(history, period) and (now >= ENOUGH_REPORTS * before or is_overdue)
