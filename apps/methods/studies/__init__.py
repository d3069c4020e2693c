"""Misdiagnosis in death statistics, and incidence in a cohort with drop-outs."""

from apps.methods.studies.cohort import CohortDifference, CohortIncidence, cohort_difference, cohort_incidence
from apps.methods.studies.correction import CorrectionOverYears, correction_over_years
from apps.methods.studies.holm import HolmAdjustment, holm
from apps.methods.studies.misdiagnosis import Misdiagnosis, impossible_cells, misdiagnosis

__all__ = [
    "CohortDifference",
    "CohortIncidence",
    "CorrectionOverYears",
    "HolmAdjustment",
    "Misdiagnosis",
    "cohort_difference",
    "cohort_incidence",
    "correction_over_years",
    "holm",
    "impossible_cells",
    "misdiagnosis",
]
