import math

from django.utils.translation import gettext as _

from apps.calculators.calculator import Calculation
from apps.calculators.catalogue.rates import STANDARDS
from apps.calculators.display import plots
from apps.calculators.display.parts import Report, against_reference, column, row_names, table_of
from apps.calculators.inputs import Json
from apps.common.ages import OPEN_END, AgeClass, age_label
from apps.common.charts import EXPECTED
from apps.common.numbers import (
    format_expected,
    format_interval,
    format_number,
    format_significant,
    interval_name,
    p_text,
    with_interval,
)
from apps.common.text import join_sentences, with_details
from apps.common.traces import error_bars


def _rate_digits(per: float) -> int:
    """One decimal per 100,000, and as fine in any other unit."""
    return min(6, max(1, 6 - round(math.log10(per))))


def _ages_covered(given: Json) -> str:
    return age_label(AgeClass(int(given["ages"][0]), given.get("last_age", OPEN_END - 1) + 1))


def adjusted_rate(calculation: Calculation) -> Report:
    result, per = calculation.result, calculation.values["per"]
    digits = _rate_digits(per)
    rate = with_interval(result.rate, result.gamma, digits, calculation.confidence)
    sentence = _("The age-adjusted rate is %(rate)s per %(per)s.") % {"rate": rate, "per": format_number(per)}
    facts = [
        (_("Standard population"), str(STANDARDS[calculation.values["standard_name"]])),
        (_("Deaths"), format_number(result.cases)),
        (_("Crude rate"), format_number(result.crude_rate, digits)),
        (_("Gamma interval"), format_interval(result.gamma, digits)),
        (_("Dobson's interval"), format_interval(result.dobson, digits)),
        (_("Normal interval"), format_interval(result.normal, digits)),
    ]
    if calculation.values["standard_name"] != "typed":
        facts.insert(1, (_("Age"), _ages_covered(calculation.values)))
    if result.reference_rate is not None:
        sentence = join_sentences(
            sentence,
            against_reference(result.p, higher=result.rate > result.reference_rate, confidence=calculation.confidence),
        )
        facts += [
            (_("Adjusted rate of the reference"), format_number(result.reference_rate, digits)),
            (_("Test by the gamma interval"), p_text(result.p)),
            ("z", with_details(format_number(result.z, 2), p_text(result.p_normal))),
            (_("z with the area's own variance"), format_number(result.z_own_variance, 2)),
            (_("Indirectly adjusted rate"), format_number(result.indirect_rate, digits)),
        ]
    warnings = [_("An age class has no population; its rate was taken as 0.")] if result.empty_classes else []
    return Report(sentence, facts=facts, warnings=warnings)


def smr(calculation: Calculation) -> Report:
    result = calculation.result
    sentence = _("%(observed)s deaths against %(expected)s expected: the SMR is %(smr)s.") % {
        "observed": format_number(result.observed),
        "expected": format_expected(result.expected),
        "smr": with_interval(result.smr, result.exact, 1, calculation.confidence),
    }
    facts = [
        (_("Exact interval"), format_interval(result.exact, 1)),
        (_("Byar's interval"), format_interval(result.byar, 1)),
        (_("Normal interval"), format_interval(result.normal, 1)),
        ("z", format_number(result.z, 2)),
        (_("Poisson tail (one-sided)"), p_text(result.p_tail)),
        (_("Significantly high from (deaths)"), format_number(result.significant_from)),
        (_("Smallest SMR that would be found 4 times in 5"), format_number(result.detectable_smr, 1)),
    ]
    if result.indirect_rate is not None:
        per = calculation.values["per"]
        name = with_details(_("Indirectly adjusted rate"), _("per %(per)s") % {"per": format_number(per)})
        facts.append((name, format_number(result.indirect_rate, _rate_digits(per))))
    return Report(
        join_sentences(
            sentence, against_reference(2 * result.p_tail, higher=result.smr > 100, confidence=calculation.confidence)
        ),
        facts=facts,
    )


def smoothed_smr(calculation: Calculation) -> Report:
    result, given = calculation.result, calculation.values
    names = row_names(calculation, len(result.smr))
    intervals = [None] * len(names) if result.no_spread else list(zip(result.lower, result.upper, strict=True))
    table = table_of(
        _("SMR before and after smoothing"),
        column(_("Area"), names),
        column(_("Observed"), given["observed"], 0),
        column(_("Expected"), given["expected"], 1),
        column("SMR", result.smr, 1),
        column(_("Smoothed SMR"), result.smoothed, 1),
        column(interval_name(calculation.confidence), intervals, 1, "interval"),
    )
    plain = plots.points("SMR", result.smr, EXPECTED, symbol="x-thin-open")
    smoothed = plots.points(_("Smoothed SMR"), result.smoothed) | {"error_y": error_bars(result.smoothed, intervals)}
    chart = plots.by_row(table.title, names, [plain, smoothed], table)
    warnings = []
    if None in result.smr:
        warnings.append(_("An area that expects no cases has no SMR of its own, and gets the mean of the others."))
    if result.no_spread:
        sentence = _("The areas differ by no more than chance, so each gets the overall SMR, %(mean)s.")
        return Report(sentence % {"mean": format_number(result.mean, 1)}, chart, warnings=warnings)
    known = [ratio for ratio in result.smr if ratio is not None]
    sentence = _("The SMRs span %(plain)s; after smoothing, they span %(smoothed)s.") % {
        "plain": format_interval((min(known), max(known)), 1),
        "smoothed": format_interval((min(result.smoothed), max(result.smoothed)), 1),
    }
    facts = [
        (_("Overall SMR"), format_number(result.mean, 1)),
        ("α", format_significant(result.alpha, 4)),
        ("β", format_significant(result.beta, 4)),
    ]
    return Report(sentence, chart, facts, warnings=warnings)


def life_table(calculation: Calculation) -> Report:
    result = calculation.result
    ages = [f"{age:g}" for age in result.ages]
    intervals = list(zip(result.lower, result.upper, strict=True))
    table = table_of(
        _("Life table"),
        column(_("Age"), ages),
        column(_("Probability of dying"), result.probability, 5),
        column(_("Survivors"), result.survivors, 0),
        column(_("Life expectancy"), result.expectancy, 2),
        column(interval_name(calculation.confidence), intervals, 2, "interval"),
    )
    years = with_interval(result.expectancy[0], intervals[0], 2, calculation.confidence)
    sentence = _("Life expectancy at age %(age)s, in years, is %(years)s.") % {"age": ages[0], "years": years}
    return Report(sentence, tables=[table])


def fertility_rate(calculation: Calculation) -> Report:
    result = calculation.result
    names = row_names(calculation, len(result.age_specific))
    title = _("Births per woman and year")
    table = table_of(title, column(_("Age class"), names), column(title, result.age_specific, 4))
    rate = with_interval(result.rate, result.gamma, 2, calculation.confidence)
    chart = plots.by_row(title, names, [plots.bars(title, result.age_specific)], table)
    return Report(_("The total fertility rate is %(rate)s.") % {"rate": rate}, chart)


REPORTS = {
    "adjusted-rate": adjusted_rate,
    "smr": smr,
    "smoothed-smr": smoothed_smr,
    "life-table": life_table,
    "fertility-rate": fertility_rate,
}
