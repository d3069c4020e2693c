"""What a monitor's page shows."""

from typing import Any

from django.utils.translation import gettext as _

from apps.common.numbers import format_number
from apps.common.records import Source
from apps.monitoring.defects import patterns, tables, wording
from apps.monitoring.defects.charts import monitor_chart
from apps.monitoring.defects.confirmation import confirmation_sections
from apps.monitoring.defects.figures import Figures
from apps.monitoring.defects.findings import summarise
from apps.monitoring.defects.models import Data


def monitor_context(figures: Figures, *, as_rates: bool, for_download: bool) -> dict[str, Any]:
    inputs, design = figures.inputs, figures.result.design
    return {
        "figures": figures,
        "finding": _finding(figures),
        "cautions": wording.cautions(figures),
        "chart": monitor_chart(figures, as_rates=as_rates),
        "steps": tables.steps_table(figures) if figures.steps else None,
        "sets": tables.sets_table(figures, whole=for_download) if figures.sets else None,
        "sets_sentence": wording.sets_sentence(figures),
        "alarms": tables.alarms_table(figures),
        "pattern": patterns.SENTENCES[patterns.pattern_name(figures)],
        "evidence": patterns.evidence(figures),
        "confirmation": [] if figures.guarded else confirmation_sections(figures),
        "baseline": wording.baseline_sentence(figures),
        "design": None if figures.hides_baseline else tables.design_table(figures),
        "period_advice": "" if figures.hides_baseline else wording.period_advice(design),
        "data": " / ".join(map(str, [Data(inputs.data).label, *(Source(name).label for name in inputs.sources)])),
    }


def _finding(figures: Figures) -> list[str]:
    summary = summarise(figures.inputs, figures.result)
    if "through" not in summary:
        return [_("Nothing is reported yet for the years to be watched.")]
    values = {
        "through": figures.inputs.period(figures.inputs.reported[-1]).label,
        "methods": wording.method_list(summary["methods"]),
        "observed": format_number(summary["observed"]),
        "expected": format_number(summary["expected"], 1),
    }
    sentences = [
        _("In the last twelve months of data, up to %(through)s, these alarmed: %(methods)s.")
        if summary["methods"]
        else _("No method alarmed in the last twelve months of data, up to %(through)s.")
    ]
    if not (figures.guarded or figures.hides_baseline):
        sentences.append(_("There were %(observed)s cases against %(expected)s expected."))
    if figures.result.alarms:
        values["first"] = figures.inputs.period(figures.result.alarms[0].last).label
        sentences.append(_("The first alarm was in %(first)s. An alarm is a reason to look, not a finding."))
    return [sentence % values for sentence in sentences]
