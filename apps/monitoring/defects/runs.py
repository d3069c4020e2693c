"""The worker's part: read an area's data, run its monitors, keep the runs and tell the alerts."""

from collections.abc import Callable
from contextlib import suppress

from django.db import transaction
from django.utils import timezone

from apps.alerts.actions import report_signals, withdraw_signals
from apps.areas.hierarchy import Hierarchy
from apps.common.version import VERSION
from apps.methods.errors import MethodError
from apps.monitoring.defects.analysis import analyse
from apps.monitoring.defects.findings import build_report, summarise
from apps.monitoring.defects.gathering import AreaReader
from apps.monitoring.defects.inputs import Inputs
from apps.monitoring.defects.models import DefectMonitor, DefectRun


def run_area(area: str, progress: Callable[[int, int], None] | None = None) -> None:
    monitors = DefectMonitor.objects.filter(area=area).select_related("area", "group").defer("area__geometry")
    reader = AreaReader(area, Hierarchy())
    for done, monitor in enumerate(monitors):
        if progress:
            progress(done, len(monitors))
        _run(monitor, reader.inputs(monitor.group, monitor.settings))


def _run(monitor: DefectMonitor, inputs: Inputs) -> None:
    result = None
    with suppress(MethodError):  # the monitor's page and the weekly mail say that it could not run
        result = analyse(inputs)
    summary, digest = summarise(inputs, result), inputs.digest()
    with transaction.atomic():
        if not DefectMonitor.objects.select_for_update().filter(pk=monitor.pk).exists():
            return
        previous = monitor.runs.filter(latest=True).defer("inputs").first()
        if previous is None or (previous.digest, previous.version) != (digest, VERSION):
            known = previous.summary["alarms"] if previous else []
            monitor.runs.filter(raised_alarm=False).delete()
            monitor.runs.update(latest=False)
            DefectRun.objects.create(
                monitor=monitor,
                version=VERSION,
                digest=digest,
                inputs=inputs.to_json(),
                summary=summary,
                raised_alarm=any(alarm not in known for alarm in summary["alarms"]),
            )
        if monitor.enabled:
            report = build_report(monitor, inputs, result, today=timezone.localdate())
            report_signals(report)
            last_signal = max((signal.end for signal in report.signals), default=report.end)
            withdraw_signals(source=report.source, after=max(report.end, last_signal))
