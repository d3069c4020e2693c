"""Hands a monitor's signals to the alerts, and decides what switching off and deleting mean for them."""

from dataclasses import replace

from apps.alerts.actions import report_signals, retire_source, withdraw_signals
from apps.alerts.models import StoredSignal
from apps.alerts.signals import Report
from apps.watching.models import Monitor


def has_signalled(monitor: Monitor) -> bool:
    """Withdrawn signals count too: undoing a correction brings them back."""
    return StoredSignal.objects.filter(source=monitor.signal_source).exists()


def hand_over(monitor: Monitor, report: Report, *, is_latest: bool = True) -> None:
    """A monitor that is off or deleted raises nothing new, but its alerts still follow corrections of the data.

    `is_latest` says that the monitor has nothing after this report, so that any later signal has lost its data.
    A scan, which reports period by period, passes False.
    """
    last_day = max([report.end, *(signal.end for signal in report.signals)])
    if not monitor.raises_alerts:
        if not has_signalled(monitor):
            return
        report = replace(report, corrections_only=True)
    report_signals(report)
    if is_latest:
        withdraw_signals(source=monitor.signal_source, after=last_day)


def tidy_vanished_monitors(model: type[Monitor]) -> None:
    """The first release deleted a monitor's row, and left its signals with a dead link and beyond any correction.

    Where the monitor was added again, its successor has the same signals in the same alerts, and the old copies go.
    Otherwise the alerts stay as they are, without the link.
    """
    of_this_kind = StoredSignal.objects.filter(source__startswith=f"{model.SOURCE_PREFIX}:")
    sources = set(of_this_kind.order_by().values_list("source", flat=True).distinct())
    # Read after the signals, so that a monitor that is added meanwhile does not seem to have vanished.
    vanished = sources - {monitor.signal_source for monitor in model.with_deleted.only("pk")}
    for source in sorted(vanished):
        signals = StoredSignal.objects.filter(source=source)
        if of_this_kind.exclude(source__in=vanished).filter(alert__in=signals.values("alert")).exists():
            retire_source(source=source)
        else:
            signals.exclude(url="").update(url="")
