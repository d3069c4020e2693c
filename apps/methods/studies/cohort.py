"""Incidence in a cohort whose children miss examinations and may return (Fukutomi)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from apps.methods.distributions import normal_p
from apps.methods.errors import N_, MethodError
from apps.methods.inputs import counts, non_negative, refuse

# With fewer cases than this, risk ± 2·se covers the truth too seldom.
FEW_CASES = 20
Z_AT_5_PERCENT = 1.96
Z_AT_1_PERCENT = 2.576


@dataclass(frozen=True)
class CohortIncidence:
    risk: float
    se: float
    interval: tuple[float, float]
    cases: int
    cumulative_risk: tuple[float, ...]
    cumulative_share: tuple[float | None, ...]
    drop_out: tuple[float, ...]
    exceeds_one: bool
    few_cases: bool


@dataclass(frozen=True)
class CohortDifference:
    difference: float
    se: float
    z: float | None
    p: float | None
    significant: bool
    mark: str


def cohort_incidence(*, examined: ArrayLike, new_cases: ArrayLike) -> CohortIncidence:
    """risk = Σ m/n and se = √Σ (m/n²)·(1 − m/n), with n children seen at an examination and m of them newly ill.

    The interval is risk ± 2·se within 0 and 1. `cumulative_share` is in percent of the risk, and `drop_out` is the
    share missing from each examination, against the best attended one.
    """
    n = counts(examined, "examined")
    m = counts(new_cases, "new_cases", like=n)
    refuse(n == 0, N_("An examination needs at least one child."), "examined")
    refuse(m > n, N_("There are more cases than children."), "new_cases")
    shares = m / n
    running = np.cumsum(shares)
    risk = float(running[-1])
    se = float(np.sqrt(np.sum(shares * (1 - shares) / n)))
    lower, upper = np.clip([risk - 2 * se, risk + 2 * se], 0, 1).tolist()
    return CohortIncidence(
        risk=risk,
        se=se,
        interval=(lower, upper),
        cases=int(m.sum()),
        cumulative_risk=tuple(running.tolist()),
        cumulative_share=tuple((100 * (running / risk)).tolist()) if risk else (None,) * n.size,
        drop_out=tuple((1 - n / n.max()).tolist()),
        exceeds_one=risk > 1 + 1e-12,
        few_cases=bool(m.sum() < FEW_CASES),
    )


def cohort_difference(*, risk: ArrayLike, se: ArrayLike) -> CohortDifference:
    """z = (p₁ − p₂)/√(se₁² + se₂²), marked * at 5% and ** at 1%. Without any standard error there is no z."""
    risks = non_negative(risk, "risk")
    if risks.size != 2:
        raise MethodError(N_("Give exactly two groups."), field="risk")
    errors = non_negative(se, "se", like=risks)
    difference = float(risks[0] - risks[1])
    spread = float(np.sqrt(errors @ errors))
    if not spread:
        return CohortDifference(difference, spread, z=None, p=None, significant=False, mark="")
    z = difference / spread
    return CohortDifference(
        difference=difference,
        se=spread,
        z=z,
        p=normal_p(z),
        significant=abs(z) > Z_AT_5_PERCENT,
        mark="*" * ((abs(z) > Z_AT_5_PERCENT) + (abs(z) > Z_AT_1_PERCENT)),
    )
