from dataclasses import replace

from django.utils.translation import gettext_lazy as _

from apps.calculators.calculator import Calculator, Example
from apps.calculators.catalogue.common import AUTOMATIC, BIRTHS, CASES, MADE_UP, MONTHS, SEED, STEP_MONTHS
from apps.calculators.inputs import Number

REPLICATES = Number(_("Monte Carlo replicates"), whole=True, default=999)
SIMULATION = ["replicates", "seed"]

RATE_TREND = Calculator(
    name="rate-trend",
    title=_("Trend in a birth prevalence"),
    purpose=_("Three tests of a trend, and the period in which it became evident."),
    function="apps.methods.defects.rate_trend",
    row_label=_("Period"),
    inputs={"cases": CASES, "births": BIRTHS, "periods_per_year": Number(_("Periods in a year"), default=1)},
    examples=[Example(MADE_UP, MONTHS | {"periods_per_year": 12})],
    formulas=["ln E[x] = ln n + a + b·t", "S = Σ sgn(rⱼ − rᵢ),  i < j"],
    explanation=_(
        "The χ² for trend, the slope b of a Poisson regression, and Mann–Kendall's S on the rates r. Each is repeated "
        "period by period; those p-values date a trend but do not prove it."
    ),
)

SEASONALITY = Calculator(
    name="seasonality",
    title=_("Seasonality"),
    purpose=_("Whether cases gather in one season of the year."),
    function="apps.methods.defects.seasonality",
    row_label=_("Month"),
    inputs={
        "cases": replace(
            CASES,
            help=_("Twelve months, or several years of them. Without births, the days of each month are allowed for."),
        ),
        "births": replace(BIRTHS, optional=True),
        "first_month": Number(_("Month of the first row"), whole=True, default=1, help=_("4 for a fiscal year")),
        "replicates": replace(REPLICATES, default=9999),
        "seed": replace(SEED, default=0),
    },
    examples=[
        Example(
            MADE_UP,
            {
                "cases": [28, 31, 26, 24, 19, 16, 14, 15, 19, 21, 24, 29],
                "births": [8400, 7700, 8300, 8200, 8600, 8300, 8900, 8900, 8700, 8600, 8100, 8400],
            },
        )
    ],
    folded=SIMULATION,
    formulas=["θ = 2π·(i + ½)/12", "Edwards: χ² = 8·N·d²", "Roger: χ² = 2·((Σ x·sin θ)² + (Σ x·cos θ)²)/N"],
    explanation=_(
        "Month i stands at the angle θ with x of the N cases; d is how far their centre lies from the middle. With few "
        "cases the χ² tests reject too often, so read the simulated p."
    ),
)

AUTOCORRELATION = Calculator(
    name="autocorrelation",
    title=_("Autocorrelation"),
    purpose=_("Whether high periods follow each other or recur at a fixed distance."),
    function="apps.methods.defects.autocorrelation",
    row_label=_("Period"),
    inputs={
        "cases": CASES,
        "births": BIRTHS,
        "lags": Number(_("Longest lag"), whole=True, optional=True, help=AUTOMATIC),
        "replicates": REPLICATES,
        "seed": replace(SEED, default=0),
    },
    examples=[Example(MADE_UP, MONTHS)],
    folded=SIMULATION,
    formulas=["Q = n·(n + 2)·Σ r(k)²/(n − k)"],
    explanation=_(
        "Ljung and Box's test. r(k) is the correlation of the n periods' residuals with those k periods later."
    ),
)

RATE_PATTERN = Calculator(
    name="rate-pattern",
    title=_("Pattern of a rise"),
    purpose=_("Whether a series looks like a spike, a step, a drift or a season."),
    function="apps.methods.defects.classify_pattern",
    row_label=_("Period"),
    inputs={"cases": CASES, "births": BIRTHS, "step_months": STEP_MONTHS, "seed": replace(SEED, default=0)},
    examples=[Example(MADE_UP, MONTHS)],
    folded=["seed"],
    formulas=["D = 2·Σ x·ln(μ/μ₀)"],
    explanation=_(
        "D is what a shape's expected counts μ gain over those of one constant rate, μ₀, for the cases x. "
        "Each shape is fitted to the rate and compared with simulated series at one constant rate. Of the shapes that "
        "chance does not explain, the best fit is named."
    ),
)

CALCULATORS = [RATE_TREND, SEASONALITY, AUTOCORRELATION, RATE_PATTERN]
