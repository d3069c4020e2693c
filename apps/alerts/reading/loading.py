"""Reading any number of alerts for one reader, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date

from django.db.models import Exists, OuterRef, Q, QuerySet

from apps.accounts.actors import Actor
from apps.alerts.episodes import KIND_ORDER
from apps.alerts.models import BULKY_FIELDS, Alert, StoredSignal
from apps.alerts.reading.alerts import ShownAlert
from apps.alerts.reading.signals import ShownPoint, show_series, show_signal
from apps.alerts.rounding import Counted
from apps.alerts.signals import Kind
from apps.areas.hierarchy import load_hierarchy
from apps.areas.scope import scope_codes
from apps.common.disclosure import CountRange, current_policy

NEVER_SHOWN = ("identity", "neighbours", "found_at", "found_size", "revised_at", "passed_at")


def show_alerts(
    alerts: Iterable[Alert], reader: Actor, *, through: date | None = None, all_signals: bool = False
) -> list[ShownAlert]:
    """The alerts, which must be `visible_to` the reader, as they stand or as they stood on the day `through`.

    Without `all_signals`, each has only the signals of its latest period: a wave may hold a thousand.
    """
    alerts = list(alerts)
    hierarchy, scope = load_hierarchy(), scope_codes(reader)
    visible: dict[int | None, list[StoredSignal]] = defaultdict(list)
    partial: set[int | None] = set()
    for signal in _signals_of(alerts, through, all_signals=all_signals):
        if scope is None or signal.kind == Kind.WAVE or not scope.isdisjoint(signal.areas):
            visible[signal.alert_id].append(signal)
        else:
            partial.add(signal.alert_id)
    latest = {number: _latest(signals) for number, signals in visible.items()}
    wanted = [signal.pk for signals in latest.values() for signal in signals]
    in_full = StoredSignal.objects.in_bulk(wanted)
    to_show = visible if all_signals else latest
    current_policy().read_ahead(_counts_shown(to_show[number], in_full[latest[number][0].pk]) for number in visible)

    shown = []
    for alert in alerts:
        number = alert.merged_into_id or alert.pk
        if number not in visible:
            continue
        signals = visible[number]
        last = [in_full[signal.pk] for signal in latest[number]]
        last_shown = [show_signal(signal, hierarchy) for signal in last]
        shown.append(
            ShownAlert(
                record=alert,
                latest=last_shown,
                signals=[show_signal(signal, hierarchy) for signal in signals] if all_signals else last_shown,
                series=show_series(last[0], last[0].series, signals),
                start=min(signal.start for signal in _raising(signals) if signal.kind == last[0].kind),
                first_signal=min(signal.end for signal in _raising(signals)),
                partial=number in partial,
            )
        )
    return shown


def _counts_shown(signals: Sequence[StoredSignal], lead: StoredSignal) -> CountRange:
    """Those of one alert's signals and of its chart."""
    starts = [signal.start for signal in signals] + [ShownPoint(row[0], None).start for row in lead.series[:1]]
    areas = sorted({area for signal in signals for area in signal.areas})
    return Counted(lead.topic, areas, min(starts), max(signal.end for signal in signals)).as_range()


def without_levels_inside_waves(signals: QuerySet[StoredSignal]) -> QuerySet[StoredSignal]:
    """They are most of a wave's signals, and change neither when it is open nor what it says first."""
    wave = StoredSignal.objects.filter(
        topic=OuterRef("topic"), end=OuterRef("end"), whole=OuterRef("whole"), kind=Kind.WAVE, withdrawn_at=None
    )
    return signals.filter(~Q(kind=Kind.LEVEL) | ~Exists(wave))


def _signals_of(alerts: Sequence[Alert], through: date | None, *, all_signals: bool) -> QuerySet[StoredSignal]:
    signals = StoredSignal.objects.filter(alert__in=[alert.merged_into_id or alert.pk for alert in alerts])
    if through:
        signals = signals.filter(end__lte=through)
    signals = signals.defer(*NEVER_SHOWN)
    if all_signals:
        return signals.defer("series")
    return without_levels_inside_waves(signals).defer(*BULKY_FIELDS)


def _raising(signals: Sequence[StoredSignal]) -> Sequence[StoredSignal]:
    """Those that make the alert; for a withdrawn alert, those that did."""
    holding = [signal for signal in signals if signal.withdrawn_at is None]
    return [signal for signal in holding if signal.raises_alert] or holding or signals


def _latest(signals: Sequence[StoredSignal]) -> list[StoredSignal]:
    """The signals of the latest period, beginning with the one that the alert's sentence and chart are about."""
    raising = _raising(signals)
    newest = max(raising, key=lambda signal: signal.pk)
    end = newest.end if newest.requested else max(signal.end for signal in raising)
    latest = [signal for signal in raising if signal.end == end]
    # A rise in one centre is that centre's, although the total shows it too. A rise in several is the prefecture's.
    parts = {signal.areas[0] for signal in latest if signal.whole not in signal.areas}

    def rank(signal: StoredSignal) -> tuple[object, ...]:
        is_best_place = (signal.whole in signal.areas) == (len(parts) != 1)
        asked_for = signal.requested and signal is newest
        kind = -KIND_ORDER.index(Kind(signal.kind))
        return (
            asked_for,
            kind,
            is_best_place,
            signal.severity,
            signal.p_value is not None,
            signal.size.excess,
            signal.pk,
        )

    return sorted(latest, key=rank, reverse=True)
