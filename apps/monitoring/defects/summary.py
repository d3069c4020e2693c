"""A monitor's last twelve months of data in a few values, which its run stores for the overview."""

from typing import Any

from apps.monitoring.defects.analysis import Findings
from apps.monitoring.defects.inputs import Inputs
from apps.registry.queries import as_spans


def summarise(inputs: Inputs, findings: Findings) -> dict[str, Any]:
    result = findings.result
    summary: dict[str, Any] = {"methods": [], "without_births": inputs.periods_without_births}
    if not (result and result.periods):
        if inputs.periods_without_births:
            return summary | {"status": "unwatched"}
        return summary | {"status": "no_baseline" if inputs.reported and not result else "missing"}

    last = inputs.reported[-1]
    first = max(inputs.watched_from, last + 1 - inputs.steps_a_year)
    alarmed = {alarm.method for alarm in findings.alarms if alarm.last >= first}
    if alarmed:
        status = "alarm"
    elif any(notice.last >= first for notice in findings.notices):
        status = "third_case"
    elif inputs.periods_without_births:
        status = "unwatched"
    else:
        status = result.periods[-1].signal or "quiet"
    cases, births = inputs.totals(first, last)
    return summary | {
        "status": status,
        "methods": [method for method in findings.methods if method in alarmed],
        "through": str(inputs.period(last)),
        "periods": as_spans(inputs.period(step) for step in inputs.reported if step >= first),
        "observed": cases,
        "expected": result.design.baseline.rate * births,
        "false_alarms_a_year": 1 / inputs.false_alarm_years,
    }
