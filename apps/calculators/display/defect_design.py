from django.utils.translation import gettext as _

from apps.calculators.calculator import Calculation
from apps.calculators.display.parts import Report, column, table_of
from apps.common.numbers import (
    format_number,
    format_significant,
)
from apps.common.text import join_sentences
from apps.methods.defects import Design


def method_names() -> dict[str, str]:
    return {"z": _("Z method"), "cusum": _("Cumulative sum (CUSUM)"), "sets": _("Sets method")}


def sets_design(calculation: Calculation) -> Report:
    result = calculation.result
    numbers = {"n": result.n, "k": format_number(result.k, 3), "cases": format_number(result.cases_to_alarm, 1)}
    if result.threshold is None:
        rule = _("Alarm when %(n)s sets in a row are each under %(k)s times the usual length.") % numbers
    else:
        rule = _("Alarm when %(n)s sets in a row are each under %(births)s births.") % {
            "n": result.n,
            "births": format_number(result.threshold, 1),
        }
    delay = _("After the rise, this takes %(cases)s cases on average.") % numbers
    facts = [
        ("k", result.k, 4),
        (_("Chance of a short set at baseline (p₀)"), result.p0, 4),
        (_("Chance of a short set after the rise (p₁)"), result.p1, 4),
        (_("Births until the alarm"), result.births_to_alarm, 0),
        (_("Births within the alarming run"), result.births_in_alarm_run, 0),
    ]
    known = [(name, format_number(value, digits)) for name, value, digits in facts if value is not None]
    return Report(join_sentences(rule, delay), facts=known)


def cusum_arl(calculation: Calculation) -> Report:
    result = calculation.result
    numbers = {"h": format_significant(result.h), "periods": format_number(result.arl, 1)}
    rounded = _("k does not lie on the grid of the computation, so the run length is approximate.")
    return Report(
        _("With the limit h = %(h)s, an alarm comes after %(periods)s periods on average.") % numbers,
        warnings=[] if result.exact else [rounded],
    )


def design_facts(design: Design) -> list[tuple[str, str]]:
    sets, names = design.sets, method_names()
    z_rule = _("Over %(limit)s cases in %(months)s months") % {"limit": design.z.limit, "months": design.period_months}
    if sets.marked_rate is None:
        sets_rule = _("%(n)s sets in a row under %(threshold)s births")
    else:
        sets_rule = _("%(n)s times in a row, under %(threshold)s steps between two with over %(rate)s in 10,000")
    numbers = {"n": sets.n, "threshold": sets.threshold, "rate": format_number(10_000 * (sets.marked_rate or 0), 1)}
    return [
        (names["z"], z_rule),
        (names["cusum"], f"k = {design.cusum.k:.2f}, h = {design.cusum.h:.2f}"),
        (names["sets"], sets_rule % numbers),
    ]


def monitor_design(calculation: Calculation) -> Report:
    design, names = calculation.result, method_names()
    delays = {names["z"]: design.z.delay, names["cusum"]: design.cusum.delay, names["sets"]: design.sets_delay}
    quickest = min(delays, key=lambda name: delays[name].months)
    sentence = _("A %(increase)s-fold rise is noticed soonest by %(method)s, after %(months)s months on average.") % {
        "increase": format_significant(design.increase),
        "method": quickest,
        "months": format_number(delays[quickest].months, 1),
    }
    table = table_of(
        _("Mean time from the rise to the alarm"),
        column(_("Method"), delays),
        column(_("Months"), (delay.months for delay in delays.values()), 1),
        column(_("Cases"), (delay.cases for delay in delays.values()), 1),
        column(_("Births"), (delay.births for delay in delays.values()), 0),
    )
    return Report(sentence, facts=design_facts(design), tables=[table])


REPORTS = {"sets-design": sets_design, "cusum-arl": cusum_arl, "monitor-design": monitor_design}
