"""When a saved scan runs: once a period's data are in, and again when recent data are revised."""

from datetime import date, timedelta

import numpy as np
from django.db import transaction
from django.utils import timezone

from apps.accounts.actors import user_or_none
from apps.alerts.actions import withdraw_signals
from apps.areas.atlas import Atlas
from apps.clusters.models import SavedScan, Scan
from apps.clusters.preparation import History, build_study, held_span, needed_periods, read_history
from apps.clusters.running import launch, plan
from apps.common.errors import InputError
from apps.common.periods import Period, parse_period
from apps.jobs.context import JobContext
from apps.methods.errors import MethodError

ENOUGH_REPORTS = 0.9  # of the regions that reported in the period before
LONGEST_WAIT = timedelta(days=7)
REVISED_PERIODS = 2
MOST_CAUGHT_UP = 14


def start_due_scans(context: JobContext, saved: SavedScan, first_periods: int) -> None:
    atlas = Atlas()
    span = held_span(saved, atlas.hierarchy)[-MOST_CAUGHT_UP - 1 :]
    _forget_runs_after(saved, span[-1].end if span else date.min)
    if not span:
        return
    runs = saved.scans.filter(repeat_of=None, unit=saved.unit).exclude(digest="").order_by("id")
    digests = {parse_period(period): digest for period, digest in runs.values_list("last_period", "digest")}
    if digests:
        recent = max(digests).shift(1 - REVISED_PERIODS)
        span = [period for period in span if period > max(digests) or (period >= recent and period in digests)]
    else:
        span = span[-first_periods - 1 :]
    if not span:
        return
    history = read_history(saved, needed_periods(saved, span[0].shift(-1), span[-1]), atlas)
    due = [period for period in span if _is_in(history, period)]

    planned = []
    for period in due if digests else due[-first_periods:]:
        scan = Scan(**saved.options(), name=saved.name, saved=saved, last_period=period.text)
        scan.created_by = user_or_none(context.actor)
        try:
            study = build_study(saved, history, period)
            plan(scan, study)
        except (InputError, MethodError):
            if period == due[-1]:
                raise
            continue  # a past period that cannot be scanned must not block the present
        if scan.digest != digests.get(period):
            planned.append((scan, study))
    with context.finishing():
        if SavedScan.objects.select_for_update().filter(pk=saved.pk, active=True).exists():
            for scan, study in planned:
                launch(scan, study)


@transaction.atomic
def _forget_runs_after(saved: SavedScan, last_day: date) -> None:
    """Their counts were undone. Without its digest, a run does not keep the same counts from being scanned again."""
    runs = saved.scans.filter(unit=saved.unit).exclude(digest="")
    if undone := [text for text in runs.values_list("last_period", flat=True) if parse_period(text).end > last_day]:
        runs.filter(last_period__in=undone).update(digest="")
        withdraw_signals(source=saved.signal_source, after=last_day)


def _is_in(history: History, period: Period) -> bool:
    """Nearly all regions have reported, or some have and the others are a week late. Holidays have no reports."""
    *earlier, now = (~np.isnan(history.cases)).sum(axis=0)[: history.periods.index(period) + 1]
    before = next((reports for reports in reversed(earlier) if reports), len(history.codes))
    is_overdue = period.end + LONGEST_WAIT < timezone.localdate()
    return bool(now > 1 and (now >= ENOUGH_REPORTS * before or is_overdue))
