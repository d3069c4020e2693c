from dataclasses import replace

from django.utils.translation import gettext_lazy as _

from apps.calculators.calculator import Calculator, Example
from apps.calculators.catalogue.common import (
    AUTOMATIC,
    BASELINE_RATE,
    DISPERSION,
    INCREASE,
    MADE_UP,
    SETS_RULE,
    STEP_MONTHS,
)
from apps.calculators.inputs import Flag, Number

DESIGN_INPUTS = {
    "baseline_rate": replace(BASELINE_RATE, optional=True),
    "baseline_cases": Number(_("Cases in the baseline years"), optional=True, help=_("Instead of the baseline rate")),
    "baseline_births": Number(_("Births in the baseline years"), optional=True),
    "increase": replace(INCREASE, default=2),
    "false_alarm_years": Number(_("Years between false alarms"), default=20),
    "step_months": STEP_MONTHS,
    "period_months": Number(_("Months in a period of the Z method"), whole=True, optional=True, help=AUTOMATIC),
    "rule": SETS_RULE,
    "marked_rate": Number(
        _("Rate that marks a period for sets"), optional=True, help=_("Per birth. Empty: chosen automatically")
    ),
    "dispersion": DISPERSION,
}
FURTHER_DESIGN = ["period_months", "rule", "marked_rate", "dispersion"]
HOSPITAL = {"false_alarm_cases": 28.8, "increase": 7, "baseline_rate": 0.0003}

SETS_DESIGN = Calculator(
    name="sets-design",
    title=_("Design of the sets method"),
    purpose=_("How many short intervals between cases should alarm, and how short is short."),
    function="apps.methods.defects.sets_design",
    inputs={
        "rule": SETS_RULE,
        "false_alarm_cases": Number(_("Cases between false alarms (D₀)")),
        "increase": INCREASE,
        "baseline_rate": replace(BASELINE_RATE, optional=True),
        "n": Number(_("Short sets in a row (n)"), whole=True, optional=True, help=_("Empty: the best fit")),
    },
    examples=[
        Example(_("Gallus' rule (Yasuda's hospital example)"), HOSPITAL | {"rule": "gallus"}),
        Example(_("Chen's rule (Yasuda's hospital example)"), HOSPITAL | {"rule": "chen"}, without=["n"]),
    ],
    formulas=[
        "p₀ = 1 − exp(−k),  p₁ = 1 − exp(−k·g)",
        "Chen: k = 4.61/g,  p₀ⁿ = 1/(D₀ − n + 1)",
        "Gallus: (1 − p₀)·p₀ⁿ/(1 − p₀ⁿ) = 1/D₀",
    ],
    explanation=_(
        "A set is the number of unaffected births between two cases. It is short when under k times its usual length. "
        "p₀ and p₁ are the chances of a short set before and after a g-fold rise."
    ),
)

CUSUM_ARL = Calculator(
    name="cusum-arl",
    title=_("Run length of a CUSUM"),
    purpose=_("How many periods pass until a CUSUM alarms, or the limit that gives a wanted number."),
    function="apps.methods.defects.cusum_arl",
    inputs={
        "mean": Number(_("Mean cases a period")),
        "k": Number(_("Reference value k")),
        "h": Number(_("Limit h"), optional=True),
        "target_arl": Number(_("Wanted run length"), optional=True),
    },
    examples=[
        Example(_("From the limit (made up)"), {"mean": 2, "k": 2.9, "h": 5}, without=["target_arl"]),
        Example(_("From the wanted run length (made up)"), {"mean": 2, "k": 2.9, "target_arl": 240}, without=["h"]),
    ],
    formulas=["S = max(0, S + x − k)", "(I − P)·L = 1"],
    explanation=_(
        "With Poisson counts x, the sum S is a Markov chain with transition matrix P. L is the average number of "
        "periods until S reaches h."
    ),
)

MONITOR_DESIGN = Calculator(
    name="monitor-design",
    title=_("Design of a birth-defect monitor"),
    purpose=_("Limits for the Z method, CUSUM and sets together, and how soon each would notice a rise."),
    function="apps.methods.defects.design_monitor",
    inputs={
        "births": Number(_("Births in one step")),
        **DESIGN_INPUTS,
        "step_months": replace(STEP_MONTHS, label=_("Months in one step")),
        "birth_order": Flag(_("The order of births is recorded"), default=False),
    },
    folded=FURTHER_DESIGN,
    examples=[Example(MADE_UP, {"births": 3000, "baseline_rate": 0.001})],
    formulas=["k = E·(g − 1)/ln g"],
    explanation=_(
        "Each of the three methods gets a third of the false alarms. E is the expected cases and g the rise to detect. "
        "A baseline given as cases and births is treated as uncertain."
    ),
)

CALCULATORS = [SETS_DESIGN, CUSUM_ARL, MONITOR_DESIGN]
