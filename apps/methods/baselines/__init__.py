"""Expected counts for a scan: from a baseline period, or standardised over strata."""

from apps.methods.baselines.calendar import TERMS, calendar_design
from apps.methods.baselines.regression import Baseline, fit_baseline
from apps.methods.baselines.standardise import person_time, standardised_expected

__all__ = ["TERMS", "Baseline", "calendar_design", "fit_baseline", "person_time", "standardised_expected"]
