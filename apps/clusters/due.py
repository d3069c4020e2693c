"""When a saved scan runs: once a period's data are in, and again when they are revised."""

from datetime import date, timedelta

import numpy as np
from django.db import transaction
from django.utils import timezone

from apps.accounts.actors import user_or_none
from apps.alerts.actions import report_signals, withdraw_signals
from apps.areas.atlas import Atlas
from apps.clusters.alerting import report_of_nothing
from apps.clusters.models import SavedScan, Scan
from apps.clusters.preparation import History, build_study, held_span, needed_periods, read_history
from apps.clusters.queries import standing_runs
from apps.clusters.running import launch, plan, stop
from apps.common.errors import InputError
from apps.common.periods import Period, parse_period
from apps.jobs.context import JobContext
from apps.jobs.models import Status
from apps.methods.errors import MethodError

ENOUGH_REPORTS = 0.9  # of the regions that reported in the period before
LONGEST_WAIT = timedelta(days=7)
WATCHED_PERIODS = 15
# New settings reach back only this far, so that tuning a scan does not rewrite the alerts that were acted on.
REDESIGNED_PERIODS = 2


def start_due_scans(context: JobContext, saved: SavedScan, first_periods: int) -> None:
    atlas = Atlas()
    span = held_span(saved, atlas.hierarchy)[-WATCHED_PERIODS:]
    _forget_runs_after(saved, span[-1].end if span else date.min)
    runs = {parse_period(run.last_period): run for run in standing_runs(Scan.objects.all(), saved.pk).defer("result")}
    span = _watched(saved, span, runs) if runs else span[-first_periods - 1 :]
    if not span:
        return
    history = read_history(saved, needed_periods(saved, span[0].shift(-1), span[-1]), atlas)
    due = []
    for period in span:
        if period in runs and not _has_reports(history, period):
            _forget_runs_of(saved, period, history)
        elif period in runs or _is_in(history, period):
            due.append(period)

    planned = []
    for period in due if runs else due[-first_periods:]:
        scan = Scan(**saved.options(), name=saved.name, saved=saved, last_period=period.text)
        scan.created_by = user_or_none(context.actor)
        try:
            study = build_study(saved, history, period)
            plan(scan, study)
        except (InputError, MethodError):
            if period == due[-1]:
                raise
            continue  # a past period that cannot be scanned must not block the present
        if period not in runs or scan.digest != runs[period].digest:
            planned.append((scan, study))
    with context.finishing():
        if SavedScan.objects.select_for_update().filter(pk=saved.pk, active=True).exists():
            for scan, study in planned:
                launch(scan, study)


def _watched(saved: SavedScan, span: list[Period], runs: dict[Period, Scan]) -> list[Period]:
    """The periods since the first run, except the older ones that were scanned with other settings."""
    first, recent = min(runs), max(runs).shift(1 - REDESIGNED_PERIODS)
    settled = {period for period in span if period < recent and period in runs}
    redesigned = {period for period in settled if runs[period].options() != saved.options()}
    return [period for period in span if period >= first and period not in redesigned]


@transaction.atomic
def _forget_runs_after(saved: SavedScan, last_day: date) -> None:
    periods = standing_runs(Scan.objects.all(), saved.pk).values_list("last_period", flat=True)
    if undone := [text for text in periods if parse_period(text).end > last_day]:
        _mark_undone(saved, undone)
        withdraw_signals(source=saved.signal_source, after=last_day)


@transaction.atomic
def _forget_runs_of(saved: SavedScan, period: Period, history: History) -> None:
    _mark_undone(saved, [period.text])
    report_signals(report_of_nothing(saved, period, history.codes))


def _mark_undone(saved: SavedScan, periods: list[str]) -> None:
    """Without its digest, a run does not keep the same counts from being scanned again when they return."""
    runs = saved.scans.filter(last_period__in=periods)
    for scan_id in runs.values_list("pk", flat=True):
        stop(scan_id, Status.CANCELLED)
    runs.update(digest="")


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
