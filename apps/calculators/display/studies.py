from django.utils.translation import gettext as _

from apps.calculators.calculator import Calculation
from apps.calculators.display import plots
from apps.calculators.display.parts import (
    Report,
    chi_square_table,
    column,
    is_significant,
    named,
    row_names,
    table_of,
    verdict,
)
from apps.common.charts import EXPECTED, LIMIT, SERIES
from apps.common.numbers import (
    format_interval,
    format_number,
    format_share,
    format_significant,
    p_text,
    with_interval,
)
from apps.common.text import join_sentences


def misdiagnosis(calculation: Calculation) -> Report:
    result = calculation.result
    names = row_names(calculation, len(result.by_category))
    title = _("Where the true deaths were certified")
    table = table_of(
        title,
        column(_("Certified cause"), names),
        column(_("Estimated true deaths"), result.by_category, 1),
        column(_("Variance"), result.variance_by_category, 0),
        column(_("Discount"), result.discount, 3),
    )
    sentence = _("%(certified)s deaths were certified; the true number is estimated at %(estimate)s.") % {
        "certified": format_number(result.certified),
        "estimate": with_interval(result.estimate, result.interval, 0, calculation.confidence),
    }
    facts = [
        (_("Error rate"), format_share(result.error_rate)),
        (_("Error rate, corrected for bias"), format_share(result.error_rate_corrected)),
        (
            _("Test that the certified number is right"),
            f"χ² = {format_number(result.statistic, 2)}, {p_text(result.p)}",
        ),
        (_("Bias of the estimate"), format_number(result.bias, 1)),
        (_("Gamma interval"), format_interval(result.gamma_interval, 0)),
    ]
    warnings = []
    if result.few_autopsies:
        few = named(names, result.few_autopsies)
        warnings.append(_("10 autopsies or fewer: %(categories)s. Merge them with others.") % {"categories": few})
    if result.fragile:
        fragile = _(
            "A single autopsy can move the estimate by %(step)s deaths, so the usual interval misses the truth too "
            "often. Read the gamma interval."
        )
        warnings.append(fragile % {"step": format_number(result.largest_step)})
    chart = plots.bars_across(title, names, result.by_category, table)
    return Report(sentence, chart, facts, warnings=warnings)


def correction_over_years(calculation: Calculation) -> Report:
    result = calculation.result
    years = [f"{year:g}" for year in calculation.values["years"]]
    step, exponential = result.step, result.exponential
    curves = [(_("Constant"), result.constant.fitted, EXPECTED), (_("Stepped"), step.fitted, LIMIT)]
    tests = [
        (_("The correction is constant"), result.constant.fit),
        (_("The constant is 1"), result.unit),
        (_("All years together need no correction"), result.pooled_unit),
        (_("A step after %(year)s fits") % {"year": step.last_year}, step.fit),
        (_("There is no step"), step.against_unit),
    ]
    if exponential:
        curves.append((_("Exponential"), exponential.fitted, SERIES[2]))
        tests += [(_("An exponential fits"), exponential.fit), (_("It has no slope"), exponential.against_constant)]
    title = _("True over certified deaths")
    fitted = [column(name, values, 3) for name, values, _colour in curves]
    table = table_of(title, column(_("Year"), years), column(title, result.ratio, 3), *fitted)
    traces = [plots.points(title, result.ratio), *(plots.limit_line(*curve) for curve in curves)]
    if is_significant(result.constant.fit.p):
        sentence = _("The correction changes over the years (%(p)s), so the certified trend may mislead.")
    else:
        sentence = _("One constant correction, %(gamma)s times the certified deaths, fits all years (%(p)s).")
    note = _("A small p speaks against the statement. With few autopsies, the weighted tests reject too often.")
    return Report(
        sentence % {"gamma": format_number(result.constant.gamma, 2), "p": p_text(result.constant.fit.p)},
        plots.by_row(title, years, traces, table),
        tables=[chi_square_table(tests, [note])],
    )


def cohort_incidence(calculation: Calculation) -> Report:
    result = calculation.result
    names = row_names(calculation, len(result.drop_out))
    title = _("Cumulative incidence per 1,000")
    running = [1000 * risk for risk in result.cumulative_risk]
    table = table_of(
        title,
        column(_("Examination"), names),
        column(title, running, 1),
        column(_("Cumulative share (%)"), result.cumulative_share, 1),
        column(_("Drop-out (%)"), (100 * share for share in result.drop_out), 1),
    )
    risk = with_interval(1000 * result.risk, [1000 * limit for limit in result.interval], 1, calculation.confidence)
    warnings = {
        _("The sum passes 1,000 per 1,000: too many children dropped out for this estimate."): result.exceeds_one,
        _("With under 20 cases, the interval misses the truth too often."): result.few_cases,
    }
    return Report(
        _("The incidence per 1,000 children is %(risk)s.") % {"risk": risk},
        plots.by_row(title, names, [plots.line(title, running)], table),
        [(_("Standard error"), format_number(1000 * result.se, 2)), (_("New cases"), format_number(result.cases))],
        warnings=[warning for warning, applies in warnings.items() if applies],
    )


def cohort_difference(calculation: Calculation) -> Report:
    result = calculation.result
    first, second = row_names(calculation, 2)
    sentence = _("The difference between %(first)s and %(second)s is %(difference)s (z = %(z)s, %(p)s).") % {
        "first": first,
        "second": second,
        "difference": format_significant(result.difference, 4),
        "z": format_number(result.z, 2),
        "p": p_text(result.p),
    }
    return Report(
        join_sentences(sentence, verdict(result.p)), facts=[(_("Standard error"), format_significant(result.se, 4))]
    )


REPORTS = {
    "misdiagnosis": misdiagnosis,
    "misdiagnosis-trend": correction_over_years,
    "cohort-incidence": cohort_incidence,
    "cohort-difference": cohort_difference,
}
