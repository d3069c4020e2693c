from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.calculators.calculator import Calculator, Example
from apps.calculators.catalogue.common import CONFIDENCE, MADE_UP
from apps.calculators.inputs import Choice, Column, Number
from apps.methods.examples import APLASTIC_ANAEMIA_1959, APLASTIC_ANAEMIA_CATEGORIES

MISDIAGNOSIS = Calculator(
    name="misdiagnosis",
    title=_("Deaths corrected for misdiagnosis"),
    purpose=_("The true number of deaths from a cause, estimated from autopsies."),
    function="apps.methods.studies.misdiagnosis",
    row_label=_("Certified cause"),
    inputs={
        "deaths": Column(_("Certified deaths"), help=_("The first row is the cause of interest.")),
        "autopsies": Column(_("Autopsies")),
        "found": Column(_("Cause of interest found")),
        "confirmed": Column(_("Certificate confirmed")),
        "discount": Column(_("Discount"), optional=True, help=_("Without discounts, they follow the autopsy rates.")),
        "model": Choice(
            _("Model"), {"random": _("Random autopsies"), "preferential": _("Preferential autopsies")}, default="random"
        ),
        "confidence": CONFIDENCE,
    },
    examples=[
        Example(
            _("Aplastic anaemia, 1959 (Yoshimura and Tanaka)"),
            {**APLASTIC_ANAEMIA_1959, "model": "preferential"},
            [_(name) for name in APLASTIC_ANAEMIA_CATEGORIES],
        )
    ],
    formulas=["τⱼ = π·y·x₀ / (π·n + (1 − π)·xⱼ)", "τ₀ = y·x₀ / (π·n + (1 − π)·x₀)", "χ² = (Στ − y₀)²/V"],
    explanation=_(
        "Of y certified deaths, n had an autopsy, which found the cause of interest in x₀ and confirmed the "
        "certificate in xⱼ. A rightly certified death is examined π times as often as a wrong one; π is 1 in the "
        "random model."
    ),
)

CORRECTION_OVER_YEARS = Calculator(
    name="misdiagnosis-trend",
    title=_("Misdiagnosis over the years"),
    purpose=_("Whether the ratio of true to certified deaths is constant, 1, stepped or exponential."),
    function="apps.methods.studies.correction_over_years",
    inputs={
        "years": Column(_("Year")),
        "certified": Column(_("Certified deaths")),
        "estimates": Column(_("Estimated true deaths")),
        "variances": Column(_("Variance")),
        "step_year": Number(_("Last year before the step"), whole=True, optional=True, help=_("Empty: the best fit")),
    },
    examples=[
        Example(
            MADE_UP,
            {
                "years": list(range(2015, 2023)),
                "certified": [700, 720, 760, 800, 850, 900, 910, 935],
                "estimates": [905, 890, 975, 990, 870, 880, 925, 940],
                "variances": [1800, 1700, 1900, 2000, 1500, 1450, 1500, 1550],
            },
        )
    ],
    formulas=["τ(t) = γ(t)·y₀(t)", "χ² = Σ (τ − γ·y₀)²/V"],
    explanation=_(
        "Each year's estimate τ is taken as normal with the known variance V, and γ is fitted by weighted least "
        "squares. When the year of the step is searched, its p is multiplied by the number of years tried."
    ),
)

COHORT_INCIDENCE = Calculator(
    name="cohort-incidence",
    title=_("Incidence in a cohort with drop-outs"),
    purpose=_("The share of children who fall ill, when not all come to every examination."),
    function="apps.methods.studies.cohort_incidence",
    row_label=_("Examination"),
    inputs={"examined": Column(_("Children examined")), "new_cases": Column(_("New cases"))},
    examples=[
        Example(
            MADE_UP,
            {"examined": [3000, 2700, 2350, 2480, 1400, 2050], "new_cases": [0, 2, 25, 170, 12, 84]},
            [
                pgettext_lazy("age", "Birth"),
                pgettext_lazy("age", "3 months"),
                pgettext_lazy("age", "1 year"),
                pgettext_lazy("age", "3 years"),
                pgettext_lazy("age", "4 years"),
                pgettext_lazy("age", "5 years"),
            ],
        )
    ],
    formulas=["p = Σ m/n", "SE = √(Σ (m/n²)·(1 − m/n))", "p ± 2·SE"],
    explanation=_(
        "Fukutomi's method. n children are seen at an examination, and m of them first had the disease since the one "
        "before. It assumes that children drop out at random and fall ill like the rest."
    ),
)

COHORT_DIFFERENCE = Calculator(
    name="cohort-difference",
    title=_("Difference between two incidences"),
    purpose=_("Whether two groups of a cohort differ, from each one's risk and standard error."),
    function="apps.methods.studies.cohort_difference",
    row_label=_("Group"),
    inputs={"risk": Column(_("Risk")), "se": Column(_("Standard error"))},
    examples=[
        Example(
            _("Diarrhoea by the age of five (Fukutomi)"),
            {"risk": [0.147, 0.105], "se": [0.0049, 0.0041]},
            [_("First births"), _("Later births")],
        )
    ],
    formulas=["z = (p₁ − p₂) / √(SE₁² + SE₂²)"],
    explanation=_("The difference is significant at the 0.05 level when z lies beyond ±1.96."),
)

CALCULATORS = [MISDIAGNOSIS, CORRECTION_OVER_YEARS, COHORT_INCIDENCE, COHORT_DIFFERENCE]
