"""What several declarations share."""

from django.utils.translation import gettext_lazy as _

from apps.calculators.inputs import Choice, Column, Number

CONFIDENCE = Number(_("Confidence level"), default=0.95)
SEED = Number(_("Random seed"), whole=True, largest=2**64 - 1, default=1)
AUTOMATIC = _("Empty: chosen automatically")
MADE_UP = _("Made-up numbers")

# Birth defects

CASES = Column(_("Cases"), gaps=True, help=_("Leave a period that was not reported empty."))
BIRTHS = Column(_("Births"), gaps=True)
BASELINE_RATE = Number(_("Baseline rate per birth"), help=_("0.001 for 10 in 10,000"))
INCREASE = Number(_("Rise to detect"), help=_("2 for a doubling"))
DISPERSION = Number(_("Variance over mean"), default=1)
SETS_RULE = Choice(_("Rule for sets"), {"gallus": _("Gallus"), "chen": _("Chen")}, default="gallus")
STEP_MONTHS = Number(_("Months in one row"), whole=True, default=1, help=_("1, 3 or 12"))

# Three made-up years of months, the last with a raised rate.
MONTHS = {
    "cases": [2, 4, 3, 1, 5, 3, 2, 4, 3, 2, 3, 4,
              3, 1, 4, 2, 3, 5, 2, 3, 4, 2, 3, 2,
              6, 7, 5, 8, 6, 9, 5, 7, 8, 6, 7, 9],
    "births": [3100 - 6 * month for month in range(36)],
}  # fmt: skip
