import math
from collections.abc import Sequence

from django.utils.translation import gettext as _

from apps.calculators.calculator import Calculation
from apps.calculators.display import plots
from apps.calculators.display.parts import (
    Report,
    against_reference,
    chi_square_table,
    column,
    is_significant,
    row_names,
    table_of,
    trend_sentence,
)
from apps.common.charts import EXPECTED, Chart, label
from apps.common.numbers import (
    format_expected,
    format_interval,
    format_number,
    format_share,
    format_significant,
    interval_name,
    p_text,
    with_interval,
)
from apps.common.text import comma_list, join_sentences
from apps.common.traces import NO_HOVER, line, marks


def _percent_digits(share: float) -> int:
    """One decimal, and more under 1%, so that a rare event does not read as 0%."""
    return min(6, max(1, 1 - math.floor(math.log10(100 * share))))


def proportion_test(calculation: Calculation) -> Report:
    result, given = calculation.result, calculation.values
    tests = {"normal": _("Normal approximation"), "f": _("Exact binomial (F form)"), "poisson": _("Poisson")}
    digits = _percent_digits(result.proportion or given["reference"])
    sentence = _("The proportion is %(percent)s, against %(reference)s%% in the reference (%(p)s).") % {
        "percent": format_share(result.proportion, digits),
        "reference": format_significant(100 * given["reference"]),
        "p": p_text(result.p),
    }
    limits = [100 * limit for limit in result.exact]
    facts = [
        (interval_name(calculation.confidence), format_interval(limits, digits) + "%"),
        (_("Expected"), format_expected(result.expected)),
        (_("Test"), tests[result.test]),
        (_("Test statistic"), format_number(result.statistic, 2)),
    ]
    confidence = calculation.confidence
    verdict = against_reference(result.p, higher=result.proportion > given["reference"], confidence=confidence)
    holds_reference = result.exact[0] <= given["reference"] <= result.exact[1]
    if holds_reference == (result.p < 1 - confidence):
        verdict = _("It is on the border: this approximate test and the exact interval disagree.")
    return Report(join_sentences(sentence, verdict), facts=facts)


def _rate_chart(heading: str, *columns: Sequence[float], per: int, title: str) -> Chart:
    """From the columns of times, events and totals. In order of time, since tables often put the newest year first."""
    times, events, totals = zip(*sorted(zip(*columns, strict=True)), strict=True)
    names = [f"{time:g}" for time in times]
    rates = [per * part / total for part, total in zip(events, totals, strict=True)]
    table = table_of(
        title,
        column(heading, names),
        column(_("Events"), events, 0),
        column(_("Denominator"), totals, 0),
        column(title, rates, 1),
    )
    return plots.by_row(title, names, [plots.line(title, rates)], table)


def trend_test(calculation: Calculation) -> Report:
    result, given = calculation.result, calculation.values
    scores = given.get("scores", range(1, len(result.proportions) + 1))
    tests = [
        (_("Any difference"), result.overall),
        (_("Straight trend"), result.trend),
        (_("Departure from the line"), result.departure),
    ]
    bent = _("The proportions depart from a straight line, so one trend describes them poorly.")
    return Report(
        trend_sentence(result.trend.p, rising=result.slope > 0),
        _rate_chart(_("Year or score"), scores, given["events"], given["totals"], per=100, title=_("Proportion (%)")),
        tables=[chi_square_table(tests)],
        warnings=[bent] if is_significant(result.departure.p) else [],
    )


def percent_change(calculation: Calculation) -> Report:
    result, given = calculation.result, calculation.values
    change = with_interval(result.percent, result.interval, 1, calculation.confidence)
    sentence = _("The change a year, in percent, is %(change)s.") % {"change": change}
    return Report(
        join_sentences(sentence, trend_sentence(result.p, rising=result.slope > 0, confidence=calculation.confidence)),
        _rate_chart(
            _("Year"), given["years"], given["events"], given["exposure"], per=100_000, title=_("Rate per 100,000")
        ),
        [(_("Variance over mean"), format_number(result.dispersion, 2))],
    )


def correlation(calculation: Calculation) -> Report:
    result, x, y = calculation.result, calculation.values["x"], calculation.values["y"]
    names = row_names(calculation, result.n)
    ends = [min(x), max(x)]
    fitted = [result.intercept + result.slope * end for end in ends]
    data = [
        marks("", x, y) | {"hovertext": [label(name) for name in names], "hoverinfo": "text+x+y"},
        line("", ends, fitted, EXPECTED, dash="dot") | NO_HOVER,
    ]
    layout = {"showlegend": False, "xaxis": {"title": {"text": "x"}}, "yaxis": {"title": {"text": "y"}}}
    table = table_of(_("Scatter plot"), column(_("Area"), names), column("x", x), column("y", y))
    pearson, spearman = (
        comma_list([with_interval(found.r, found.interval, 2, calculation.confidence), p_text(found.p)])
        for found in (result.pearson, result.spearman)
    )
    sentence = _("Pearson's correlation over %(count)s pairs is %(value)s.") % {"count": result.n, "value": pearson}
    facts = [
        (_("Spearman's correlation"), spearman),
        (_("Least-squares line"), f"y = {result.slope:.4g}·x {result.intercept:+.4g}"),
    ]
    return Report(sentence, Chart(table.title, data, layout, table), facts)


def holm(calculation: Calculation) -> Report:
    given, adjusted = calculation.values["p"], calculation.result.adjusted
    table = table_of(
        _("Holm's adjustment"),
        column(_("Comparison"), row_names(calculation, len(given))),
        column(_("p-value"), given, kind="p"),
        column(_("Holm-adjusted p"), adjusted, kind="p"),
    )
    counts = {"before": sum(map(is_significant, given)), "after": sum(map(is_significant, adjusted))}
    return Report(_("Under 0.05: %(before)s before the adjustment, %(after)s after it.") % counts, tables=[table])


REPORTS = {
    "proportion-test": proportion_test,
    "trend-test": trend_test,
    "percent-change": percent_change,
    "correlation": correlation,
    "holm": holm,
}
