"""Expected counts for a scan: from a baseline period, or from the population at risk."""

from apps.methods.baselines.calendar import calendar_design
from apps.methods.baselines.population import person_time
from apps.methods.baselines.regression import Baseline, fit_baseline

__all__ = ["Baseline", "calendar_design", "fit_baseline", "person_time"]
