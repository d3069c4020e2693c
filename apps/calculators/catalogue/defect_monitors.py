from dataclasses import replace

from django.utils.translation import gettext_lazy as _

from apps.calculators.calculator import Calculator, Example
from apps.calculators.catalogue.common import (
    BASELINE_RATE,
    BIRTHS,
    CASES,
    CONFIDENCE,
    DISPERSION,
    INCREASE,
    MADE_UP,
    MONTHS,
    SETS_RULE,
)
from apps.calculators.catalogue.defect_design import DESIGN_INPUTS, FURTHER_DESIGN
from apps.calculators.inputs import Column, Number, NumberOrColumn

Z_MONITOR = Calculator(
    name="z-monitor",
    title=_("Z method"),
    purpose=_("Which periods have more or fewer cases than the baseline allows."),
    function="apps.methods.defects.z_monitor",
    row_label=_("Period"),
    inputs={
        "cases": CASES,
        "births": BIRTHS,
        "baseline_rate": BASELINE_RATE,
        "confidence": replace(CONFIDENCE, default=0.9),
        "min_cases": Number(_("Fewest cases for a signal"), whole=True, default=3),
        "dispersion": DISPERSION,
    },
    examples=[
        Example(
            MADE_UP,
            {
                "cases": [9, 12, 8, 11, 7, 10, 18, 13],
                "births": [10200, 10050, 9900, 9800, 9650, 9500, 9300, 9200],
                "baseline_rate": 0.001,
            },
        )
    ],
    formulas=["E = π₀·n"],
    explanation=_(
        "The limits are quantiles of the Poisson distribution with mean E, the baseline rate π₀ times the period's n "
        "births. The method works best with about 10 expected cases a period, and poorly under 5."
    ),
)

CUSUM = Calculator(
    name="cusum",
    title=_("Cumulative sum (CUSUM)"),
    purpose=_("Finds a small rise that lasts."),
    function="apps.methods.defects.cusum",
    row_label=_("Period"),
    inputs={
        "cases": CASES,
        "births": replace(BIRTHS, optional=True),
        "k": NumberOrColumn(_("Reference value k"), optional=True),
        "h": Number(_("Limit h")),
        "baseline_rate": replace(BASELINE_RATE, optional=True),
        "increase": replace(INCREASE, optional=True),
    },
    examples=[
        Example(
            _("From births and a baseline (made up)"),
            MONTHS | {"baseline_rate": 0.001, "increase": 2, "h": 7},
            without=["k"],
            needs=["births"],
        ),
        Example(
            _("From a reference value (made up)"),
            {"cases": [2, 1, 3, 2, 4, 5, 4, 6, 3, 2], "k": 2.9, "h": 5},
            without=["births", "baseline_rate", "increase"],
        ),
    ],
    formulas=["S = max(0, S + x − k)", "k = E·(g − 1)/ln g"],
    explanation=_(
        "x is a period's cases, E its expected cases and g the rise to detect. The sum S alarms when it reaches h, and "
        "then starts again at 0."
    ),
)

SETS_MONITOR = Calculator(
    name="sets-monitor",
    title=_("Sets method"),
    purpose=_("Finds cases of a rare anomaly that follow each other too closely."),
    function="apps.methods.defects.sets_monitor",
    row_label=_("Case"),
    inputs={
        "sets": Column(_("Unaffected births since the last case")),
        "rule": SETS_RULE,
        "n": Number(_("Short sets in a row (n)"), whole=True),
        "threshold": Number(_("A set is short under")),
    },
    examples=[Example(MADE_UP, {"sets": [4200, 2800, 610, 3900, 5100, 480, 230, 1900, 700], "n": 2, "threshold": 762})],
    formulas=["max(X₁, …, Xₙ) < T"],
    explanation=_(
        "A set X is short under the threshold T. "
        "n short sets in a row alarm. Under Gallus' rule the run then starts again; under Chen's, every further short "
        "set alarms too."
    ),
)

DEFECT_MONITOR = Calculator(
    name="defect-monitor",
    is_heavy=lambda values: len(values["cases"]) > 600,
    title=_("Z, CUSUM and sets together"),
    purpose=_("Designs all three methods for a series and runs them side by side."),
    function="apps.methods.defects.defect_monitor",
    row_label=_("Period"),
    inputs={"cases": CASES, "births": BIRTHS, **DESIGN_INPUTS},
    folded=FURTHER_DESIGN,
    examples=[Example(MADE_UP, MONTHS | {"baseline_rate": 0.001})],
    formulas=["Z: x > U", "CUSUM: S = max(0, S + x − k) ≥ h", "max(X₁, …, Xₙ) < T"],
    explanation=_(
        "x is a period's cases and X the length of a set. "
        "The limits are designed for the births of the first year, so that the three methods together keep to the "
        "wanted time between false alarms. An alarm asks for a review; it is not a finding."
    ),
)

CALCULATORS = [Z_MONITOR, CUSUM, SETS_MONITOR, DEFECT_MONITOR]
