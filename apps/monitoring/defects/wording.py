"""The names of methods and states, and the sentences that a monitor's page says."""

from typing import TYPE_CHECKING

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext_lazy

from apps.common.numbers import format_number
from apps.common.periods import Period
from apps.common.tables import Tone
from apps.common.text import Text, span_of
from apps.methods.defects import Design
from apps.monitoring.defects.analysis import baseline_variation
from apps.monitoring.defects.inputs import PER

if TYPE_CHECKING:
    from apps.monitoring.defects.figures import Figures

METHOD_NAMES = {"z": gettext_lazy("Z method"), "cusum": gettext_lazy("CUSUM"), "sets": gettext_lazy("Sets method")}

# Name, mark and colour, from the most to the least pressing.
STATES: dict[str, tuple[Text, str, Tone]] = {
    "alarm": (pgettext_lazy("defects", "Alarm"), "●", "danger"),
    "high": (gettext_lazy("Above the 90% limits"), "△", "warning"),
    "low": (gettext_lazy("Below the 90% limits"), "▽", "low"),
    "quiet": (pgettext_lazy("defects", "No alarm"), "・", ""),
    "overdue": (gettext_lazy("No alarm, but recent periods are not reported"), "–", "muted"),
    "missing": (gettext_lazy("Not reported"), "…", "muted"),
    "no_baseline": (gettext_lazy("No usable baseline"), "?", "muted"),
    "waiting": (gettext_lazy("Not yet run"), "*", "muted"),
}
SET_BASES = {
    "serial": gettext_lazy("Serial numbers"),
    "dates": gettext_lazy("Estimated from dates"),
    "periods": gettext_lazy("Periods"),
}
SHORT_BASELINE_CASES = 30


def span(first: Period, last: Period) -> str:
    return span_of(first.label, last.label)


def method_list(methods: list[str]) -> str:
    return pgettext_lazy("between methods", ", ").join(str(METHOD_NAMES[method]) for method in methods)


def baseline_sentence(figures: "Figures") -> str:
    baseline, settings = figures.result.design.baseline, figures.inputs.settings
    values = {"first": settings.baseline_from, "last": settings.baseline_to, "rate": f"{PER * baseline.rate:.3g}"}
    if baseline.interval is None:
        return _("The baseline is a typed rate of %(rate)s per 10,000 births, taken as exact.") % values
    if figures.hides_baseline:
        return _("The baseline is taken from %(first)s–%(last)s. Its count is small, so it is hidden.") % values
    lower, upper = (format_number(PER * limit, 1) for limit in baseline.interval)
    values |= {"cases": format_number(baseline.cases), "births": format_number(baseline.births)}
    return _(
        "The baseline is %(rate)s per 10,000 births (95%% interval %(lower)s–%(upper)s): "
        "%(cases)s cases in %(births)s births in %(first)s–%(last)s."
    ) % (values | {"rate": format_number(PER * baseline.rate, 1), "lower": lower, "upper": upper})


def period_advice(design: Design) -> str:
    values = {
        "expected": format_number(design.expected, 1),
        "months": format_number(max(1, design.months_for_ten_cases)),
    }
    if design.months_for_ten_cases > 1200:
        return _("Almost no cases are expected, so the third case raises an alarm or comes close to it.")
    text = _("A period of the Z method expects %(expected)s cases; ten take about %(months)s month(s).") % values
    if design.expected < 5:
        text += " " + _("Under five it works poorly: rely more on CUSUM and the sets.")
    return text


def cautions(figures: "Figures") -> list[str]:
    """What the reader should know about the data and the baseline before trusting the charts."""
    inputs, result = figures.inputs, figures.result
    design, notes = result.design, []
    if design.baseline.cases is not None and design.baseline.cases < SHORT_BASELINE_CASES:
        notes.append(
            _(
                "The baseline rests on fewer than 30 cases, so its rate is uncertain. The limits are widened to allow "
                "for that, which slows detection. More baseline years would help."
            )
        )
    spread = baseline_variation(inputs)
    if spread.p is not None and spread.p < 0.05 and not inputs.settings.overdispersed:
        notes.append(
            _(
                "The baseline years differ more than chance explains, so false alarms may be more frequent than "
                "designed. The settings can widen the Z limits."
            )
        )
    steps = [step for step in inputs.reported if step >= inputs.watched_from]
    if steps and (gaps := steps[-1] - steps[0] + 1 - len(steps)):
        text = _("%(count)s period(s) lack their birth defects or births. They are left out, not counted as zero.")
        notes.append(text % {"count": gaps})
    latest = [inputs.births[step] or 0 for step in steps[-inputs.steps_a_year :]]
    if len(latest) == inputs.steps_a_year and not 0.45 <= sum(latest) / len(latest) / design.births <= 1.15:
        notes.append(_("Births are now far from those the limits were designed for. Choose a more recent baseline."))
    if inputs.without_stillbirths:
        text = _("Stillbirths are not reported for %(count)s period(s); there the denominator is live births alone.")
        notes.append(text % {"count": len(inputs.without_stillbirths)})
    if inputs.awaits_births:
        notes.append(_("Later periods have cases but no usable births. Those cases are tested once the births are in."))
    if inputs.more_cases_than_births:
        text = _("%(count)s period(s) have more cases than births and are left out. Correct their figures.")
        notes.append(text % {"count": inputs.more_cases_than_births})
    if inputs.late_centres:
        text = _(
            "%(count)s health centre(s) have no case records, or began them over a year later than the rest. Their "
            "births are counted throughout, so the rate may be too low, or seem to rise when they join."
        )
        notes.append(text % {"count": inputs.late_centres})
    if inputs.has_other_data:
        notes.append(_("Both case records and counts exist here. They are never mixed: the settings choose one."))
    if design.sets.rule != inputs.settings.rule:
        notes.append(_("Chen's rule cannot keep false alarms down with this baseline, so Gallus' rule is used."))
    return notes


def sets_sentence(figures: "Figures") -> str:
    limits = figures.result.design.sets
    if limits.marked_rate is not None:
        return _(
            "Only counts exist, so a period above %(rate)s per 10,000 births stands for a case, and a set is the "
            "periods between two such."
        ) % {"rate": "X" if figures.hides_baseline else format_number(PER * limits.marked_rate, 1)}
    if figures.result.sets and all(one.basis == "serial" for one in figures.result.sets):
        return _("A set is the unaffected births between two cases, counted by their serial numbers.")
    return _(
        "A set is the unaffected births between two cases. Where usable serial numbers are lacking, it is estimated "
        "from the dates of birth and the period's births."
    )
