"""What a monitor's page shows."""

from typing import Any

from apps.common.records import Source
from apps.monitoring.defects.display import sentences, tables
from apps.monitoring.defects.display.charts import monitor_chart
from apps.monitoring.defects.display.confirmation import confirmation_sections
from apps.monitoring.defects.figures import Figures
from apps.monitoring.defects.models import Data


def monitor_context(figures: Figures, *, as_rates: bool, for_download: bool) -> dict[str, Any]:
    inputs, design = figures.inputs, figures.result.design
    return {
        "figures": figures,
        "finding": sentences.finding(figures),
        "cautions": sentences.cautions(figures),
        "chart": monitor_chart(figures, as_rates=as_rates),
        "steps": tables.steps_table(figures) if figures.steps else None,
        "sets": tables.sets_table(figures, whole=for_download) if figures.sets else None,
        "sets_sentence": sentences.sets_sentence(figures),
        "alarms": tables.alarms_table(figures),
        "pattern": sentences.PATTERNS[figures.pattern_name],
        "evidence": sentences.evidence(figures),
        "confirmation": [] if figures.guarded else confirmation_sections(figures),
        "baseline": sentences.baseline_sentence(figures),
        "design": None if figures.hides_baseline else tables.design_table(figures),
        "period_advice": "" if figures.hides_baseline else sentences.period_advice(design),
        "data": " / ".join(map(str, [Data(inputs.data).label, *(Source(name).label for name in inputs.sources)])),
    }
