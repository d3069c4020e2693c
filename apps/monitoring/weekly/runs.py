"""One run of a monitor: read, judge, keep the inputs, and report to the alerts."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.db import transaction
from django.utils.functional import lazystr

from apps.alerts.actions import report_signals, withdraw_signals
from apps.common.version import VERSION
from apps.monitoring.weekly.detection import Week, assess_all
from apps.monitoring.weekly.findings import build_report
from apps.monitoring.weekly.models import WeeklyMonitor, WeeklyRun
from apps.monitoring.weekly.queries import read_inputs
from apps.monitoring.weekly.weeks import week_code


def run_monitor(monitor: WeeklyMonitor) -> WeeklyRun:
    """Safe to repeat: unchanged inputs add no run and change no alert."""
    inputs = read_inputs(monitor)
    judged = assess_all(inputs)
    report = build_report(inputs, judged, source=monitor.source, title=lazystr(monitor), url=monitor.get_absolute_url())
    with transaction.atomic():
        run = monitor.runs.first()
        if run is None or (run.inputs, run.version) != (inputs.to_json(), VERSION):
            run = monitor.runs.create(version=VERSION, inputs=inputs.to_json(), latest=_latest(judged))
        if monitor.enabled:
            report_signals(report)
            withdraw_signals(source=report.source, after=report.end)
    return run


def _latest(judged: Mapping[str, Sequence[Week]]) -> dict[str, Any]:
    """What the overview shows, so that it need not judge every disease again."""
    return {
        area: {
            "week": week_code(week.monday),
            "count": week.count,
            "sentinels": week.sentinels,
            "status": week.status,
        }
        for area, (*_, week) in judged.items()
    }
