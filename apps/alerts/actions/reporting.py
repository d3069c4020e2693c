"""What monitors and scans call to bring the alerts in line with their findings."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime

from django.db import transaction
from django.db.models import CharField, Q, QuerySet, Value
from django.db.models.functions import Cast, Concat
from django.utils import timezone

from apps.alerts.actions.grouping import regroup
from apps.alerts.actions.lifecycle import is_current, update_alert
from apps.alerts.actions.storing import RETIRED, store_signals
from apps.alerts.episodes import has_passed, is_stale
from apps.alerts.models import BULKY_FIELDS, Alert, Check, Revision, StoredSignal
from apps.alerts.signals import Kind, Report, Signal
from apps.alerts.texts import in_every_language
from apps.areas.hierarchy import load_hierarchy
from apps.areas.models import Area, AreaKind


@transaction.atomic
def report_signals(report: Report) -> None:
    """Bring the alerts in line with this report. The same report a second time changes nothing."""
    revision = Revision.lock()
    now = timezone.now()
    today = timezone.localdate(now)
    # A source whose figures always come late never tests the period that is due, and watches all the same.
    has_tested = Q(tests__gt=0) | Q(tested_through__isnull=False)
    was_watching = Check.objects.filter(has_tested, source=report.source).exists()
    changes = store_signals(report, now)
    # A rise that came and went between two runs is still news; one in a new monitor's history is not.
    news = set()
    for signal in changes.added:
        if is_current(signal, today) or (was_watching and not is_stale(signal, today=today)):
            news.add(signal.pk)
    asked_for = {signal.pk for signal in changes.added} if report.requested else set()
    _update_alerts(revision, [*changes.added, *changes.changed], now, news=news, asked_for=asked_for)
    if report.corrections_only:
        # It no longer watches, so it has no gaps, and its silence does not mean that a level has ended.
        Check.objects.filter(source=report.source).update(unchecked=[], tested_through=None)
    else:
        _record_check(report, now)


@transaction.atomic
def withdraw_signals(*, source: str, after: date) -> None:
    """For periods that a monitor or scan no longer reaches, because the import that brought them was undone."""
    standing = StoredSignal.objects.filter(source=source, withdrawn_at=None)
    changed = list(standing.filter(end__gt=after).defer(*BULKY_FIELDS))
    if changed:
        revision, now = Revision.lock(), timezone.now()
        standing.filter(end__gt=after).update(withdrawn_at=now)
        for signal in standing.filter(passed=True).defer(*BULKY_FIELDS):
            if not has_passed(signal, checked_through=after):
                standing.filter(pk=signal.pk).update(passed=False, passed_at=None)
                changed.append(signal)
        _update_alerts(revision, changed, now)


@transaction.atomic
def retire_source(*, source: str) -> None:
    """Withdraw the signals of a monitor or scan that is gone for good, since no correction could reach them.

    If another source finds the same signals, they get their alerts and reviews back.
    """
    withdraw_signals(source=source, after=date.min)
    # The row's number keeps two retired copies of one signal apart.
    retired = Concat(Value(f"{RETIRED}:"), Cast("pk", CharField()))
    StoredSignal.objects.filter(source=source).update(url="", source=retired)
    Check.objects.filter(source=source).update(url="", unchecked=[])


@transaction.atomic
def move_to_source(signals: QuerySet[StoredSignal], checks: QuerySet[Check], *, source: str) -> None:
    """For rows that were stored under a wrong key. Where the right one has the same signal, the copy is retired."""
    own = StoredSignal.objects.filter(source=source)
    for pk in list(signals.filter(identity__in=own.values("identity")).values_list("pk", flat=True)):
        StoredSignal.objects.filter(pk=pk).update(source=f"{source}:copy")
        retire_source(source=f"{source}:copy")
    signals.update(source=source)
    Check.objects.filter(source=source, end__in=list(checks.values_list("end", flat=True))).delete()
    checks.update(source=source)


def _update_alerts(
    revision: Revision,
    changed: Sequence[StoredSignal],
    now: datetime,
    *,
    news: Iterable[int] = (),
    asked_for: Iterable[int] = (),
) -> None:
    """`news` and `asked_for` are the numbers of signals of which people are to be told."""
    touched = {signal.alert_id for signal in changed if signal.alert_id}
    for topic in sorted({signal.topic for signal in changed}):
        touched |= regroup(topic, since=min(signal.start for signal in changed if signal.topic == topic))
    news, asked_for = set(news), set(asked_for)
    for alert in Alert.objects.filter(pk__in=touched).order_by("pk"):
        signals = list(alert.signals.defer(*BULKY_FIELDS))
        standing = [signal for signal in signals if signal.withdrawn_at is None and signal.raises_alert]
        numbers = {signal.pk for signal in standing}
        update_alert(alert, standing, now, news=bool(numbers & news), asked_for=bool(numbers & asked_for))
        if signals and alert.merged_into_id is None:
            alert.areas.set(_areas_concerned(signals))
        revision.save_alert(alert)


def _areas_concerned(signals: Iterable[StoredSignal]) -> list[Area]:
    """Whose staff see the alert. A wave concerns every health centre."""
    codes: set[str] = set()
    in_wave: set[str] = set()
    for signal in signals:
        codes.update(signal.areas)
        if signal.kind == Kind.WAVE:
            in_wave.add(signal.whole)
    for whole in in_wave:
        codes.update(centre.code for centre in load_hierarchy().children(whole, AreaKind.CENTRE))
    return _known(codes)


def _known(codes: Iterable[str]) -> list[Area]:
    """An old signal may name an area that has since been deleted."""
    return list(Area.objects.filter(code__in=set(codes)).only("code"))


def _is_test_of_chance(signal: Signal) -> bool:
    """Waves, levels, single cases and notices have no false-alarm rate, so they are not set against one."""
    return signal.raises_alert and signal.kind in (Kind.LOCAL, Kind.RISE) and signal.expected is not None


def _tested_through(report: Report) -> date | None:
    if report.tests or set(report.areas) - {gap.area for gap in report.unchecked}:
        return report.end
    return max((gap.last_tested for gap in report.unchecked if gap.last_tested), default=None)


def _record_check(report: Report, now: datetime) -> None:
    check = Check.objects.filter(source=report.source, end=report.end).first()
    check = check or Check(source=report.source, end=report.end)
    tested_through = _tested_through(report)
    if check.tests != report.tests or check.tested_through not in (None, tested_through):
        check.tests, check.tested_at = report.tests, now
    check.title, check.url, check.reported_at = in_every_language(report.title), report.url, now
    latest = [signal for signal in report.signals if report.requested or signal.end >= report.end]
    check.alarms = sum(map(_is_test_of_chance, latest))
    check.expected_alarms = report.expected_alarms
    check.unchecked = [{"area": gap.area, "reason": in_every_language(gap.reason)} for gap in report.unchecked]
    check.tested_through = tested_through
    check.save()
    check.areas.set(_known(report.areas))
