from django.utils.translation import gettext_lazy as _

from apps.calculators.calculator import Calculator, Example
from apps.calculators.catalogue.common import CONFIDENCE, MADE_UP
from apps.calculators.inputs import Column, Flag, Number

YEARS = list(range(2015, 2025))
EVENTS = [61, 58, 70, 66, 72, 69, 78, 71, 80, 79]
BIRTHS = [820, 805, 811, 790, 772, 760, 741, 722, 705, 690]
POPULATION = [104_000 - 900 * year for year in range(10)]

PROPORTION_TEST = Calculator(
    name="proportion-test",
    title=_("A proportion against a reference"),
    purpose=_("Whether a local proportion, such as low birth weight, differs from the national one."),
    function="apps.methods.rates.proportion_test",
    inputs={
        "events": Number(_("Events")),
        "total": Number(_("Denominator")),
        "reference": Number(_("Reference proportion"), help=_("0.075 for 7.5 percent")),
        "confidence": CONFIDENCE,
    },
    examples=[Example(MADE_UP, {"events": 19, "total": 140, "reference": 0.075})],
    formulas=["z = max(0, |x − n·P| − ½) / √(n·P·(1 − P))"],
    explanation=_(
        "x events among n are compared with the proportion P. With under 5 expected, the exact binomial tail (F form) "
        "is used for n under 50, and the Poisson tail otherwise. p is twice the tail."
    ),
)

TREND_TEST = Calculator(
    name="trend-test",
    title=_("Trend in proportions"),
    purpose=_("Whether a proportion rises or falls over the years (Cochran–Armitage)."),
    function="apps.methods.rates.trend_test",
    inputs={
        "scores": Column(_("Year or score"), optional=True),
        "events": Column(_("Events")),
        "totals": Column(_("Denominator")),
    },
    examples=[Example(MADE_UP, {"scores": YEARS, "events": EVENTS, "totals": BIRTHS})],
    formulas=["χ²₁ = Σ (x − n·P)²/(n·P·(1 − P))", "χ²₂ = (Σ t·(x − n·P))² / (P·(1 − P)·Σ n·t²)", "χ²₃ = χ²₁ − χ²₂"],
    explanation=_(
        "x events among n in each row; P is the pooled proportion and t the score less its mean. The first χ² tests "
        "any difference, the second a straight trend, and the third a departure from that line."
    ),
)

PERCENT_CHANGE = Calculator(
    name="percent-change",
    title=_("Percent change a year"),
    purpose=_("How fast a rate changes, by Poisson regression."),
    function="apps.methods.rates.percent_change",
    inputs={
        "years": Column(_("Year")),
        "events": Column(_("Events")),
        "exposure": Column(_("Population or births")),
        "overdispersed": Flag(_("Allow for variation beyond chance"), default=True),
        "confidence": CONFIDENCE,
    },
    examples=[Example(MADE_UP, {"years": YEARS, "events": EVENTS, "exposure": POPULATION})],
    formulas=["ln E[x] = ln n + a + b·t", "100·(exp(b) − 1)"],
    explanation=_("x events among n in year t. Where the years scatter more than chance allows, the interval widens."),
)

CORRELATION = Calculator(
    name="correlation",
    title=_("Correlation"),
    purpose=_("Whether two indicators move together across areas."),
    function="apps.methods.rates.correlation",
    row_label=_("Area"),
    inputs={"x": Column("x"), "y": Column("y"), "confidence": CONFIDENCE},
    examples=[
        Example(
            MADE_UP,
            {"x": [14.2, 16.8, 17.5, 18.1, 19.9, 20.4, 22, 23.7], "y": [88, 97, 93, 104, 99, 112, 106, 121]},
            "ABCDEFGH",
        )
    ],
    formulas=["r = Σ (x − x̄)·(y − ȳ) / √(Σ (x − x̄)²·Σ (y − ȳ)²)"],
    explanation=_(
        "Spearman's coefficient is the same on ranks. A correlation between areas does not show a cause, nor that the "
        "same holds between people."
    ),
)

HOLM = Calculator(
    name="holm",
    title=_("Holm's adjustment"),
    purpose=_("Adjusts p-values when many comparisons are made at once."),
    function="apps.methods.studies.holm",
    row_label=_("Comparison"),
    inputs={"p": Column(_("p-value"))},
    examples=[Example(MADE_UP, {"p": [0.001, 0.008, 0.021, 0.04, 0.19, 0.62]}, "ABCDEF")],
    formulas=["p′(i) = min(1, max(p′(i − 1), (k − i + 1)·p(i)))"],
    explanation=_("p(i) is the i-th smallest of k p-values. The chance of any false finding stays within the level."),
)

CALCULATORS = [PROPORTION_TEST, TREND_TEST, PERCENT_CHANGE, CORRELATION, HOLM]
