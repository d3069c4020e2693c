"""Weekly monitors as a kind of monitor on the shared engine."""

from typing import Any

from django.utils.functional import lazystr

from apps.alerts.replay import Replay
from apps.alerts.signals import Report
from apps.areas.atlas import Atlas
from apps.areas.hierarchy import load_hierarchy
from apps.monitoring.weekly.analysis import analyse
from apps.monitoring.weekly.findings import Findings
from apps.monitoring.weekly.first_release import findings_as_released
from apps.monitoring.weekly.inputs import Inputs
from apps.monitoring.weekly.judged import Judged
from apps.monitoring.weekly.models import WeeklyMonitor
from apps.monitoring.weekly.reading import read_inputs
from apps.monitoring.weekly.replay import replay
from apps.monitoring.weekly.reporting import build_report
from apps.monitoring.weekly.signals import Neighbours, neighbours_by_area
from apps.monitoring.weekly.week_digest import digest_week
from apps.registry.queries import reporting_parts
from apps.watching.kinds import MonitorKind


def neighbours_in(area: str) -> Neighbours:
    hierarchy = load_hierarchy()
    return neighbours_by_area(Atlas(hierarchy).neighbours(reporting_parts(area, hierarchy)))


class WeeklyKind(MonitorKind[WeeklyMonitor, Inputs, Findings]):
    def read_inputs(self, monitor: WeeklyMonitor) -> Inputs:
        return read_inputs(monitor)

    def analyse(self, inputs: Inputs) -> Findings:
        return analyse(inputs)

    def report(self, monitor: WeeklyMonitor, inputs: Inputs, findings: Findings) -> Report:
        return build_report(
            Judged(inputs, findings),
            source=monitor.signal_source,
            title=lazystr(monitor),
            url=monitor.get_absolute_url(),
            neighbours=neighbours_in(monitor.area_id),
        )

    def summarise(self, inputs: Inputs, findings: Findings) -> Any:
        return digest_week(Judged(inputs, findings), len(inputs.mondays) - 1) if inputs.series else {}

    def replay(self, monitor: WeeklyMonitor, inputs: Inputs, **options: Any) -> Replay:
        """`options` are `rise` and `areas`."""
        return replay(inputs, neighbours=neighbours_in(monitor.area_id), **options)

    def inputs_to_json(self, inputs: Inputs) -> Any:
        return inputs.to_json()

    def inputs_from_json(self, stored: Any) -> Inputs:
        return Inputs.from_json(stored)

    def findings_to_json(self, findings: Findings) -> Any:
        return findings.to_json()

    def findings_from_json(self, stored: Any) -> Findings:
        return Findings.from_json(stored)

    def read_old_run(self, run: Any) -> tuple[Inputs, Findings]:
        inputs = Inputs.from_json(run.inputs)
        return inputs, findings_as_released(inputs)
