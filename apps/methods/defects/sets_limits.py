"""n and the threshold of a monitor's sets, allowing for an estimated baseline.

A trial is a birth, and an event a case. Where only counts exist, a trial is a step of the series, and an event
is a marked step: one whose rate is above a chosen rate. Either way a set is the trials between two events.
"""

import math
from dataclasses import dataclass

import numpy as np

from apps.methods.arrays import Floats
from apps.methods.count_laws import chance_above
from apps.methods.defects.baseline import Baseline
from apps.methods.defects.sets import CHEN_CONSTANT, sets_to_alarm
from apps.methods.defects.z import MIN_CASES
from apps.methods.errors import N_, MethodError

RUNS = np.unique(np.geomspace(MIN_CASES - 1, 2000, 90).round())  # every n up to 16, then ever wider steps
HEADROOM = 1.1  # marked steps are designed for a tenth more births than usual, as months differ in length
# However rare the anomaly, a run must itself be unusual: at most one false alarm in ten events.
FEWEST_EVENTS = 10
LONGEST_SET = 1e12


@dataclass(frozen=True)
class SetsLimits:
    rule: str  # Gallus' where Chen's fixed threshold cannot keep false alarms down
    n: int
    threshold: int  # a set of fewer trials is short
    k: float  # the threshold over the mean set at baseline
    marked_rate: float | None = None  # these two are None where sets are counted in births
    marked_chance: float | None = None  # the most that a step may risk being marked with no rise

    def steps_to_alarm(self, rate: float, births: float) -> float:
        """The mean delay at this rate per birth, with so many births a step."""
        if self.marked_rate is None:
            chance, trials_a_step = rate, births
        else:
            chance, trials_a_step = float(chance_above(math.floor(self.marked_rate * births), rate * births)), 1
        short = -math.expm1(-self.threshold * float(_hazard(chance)))
        # One event more than sets, since the first set begins with the first event.
        return min(float(1 + sets_to_alarm(short, self.n)), 1e100) / max(chance, 1e-100) / trials_a_step


def limits_in_births(baseline: Baseline, allowed: float, risen_rate: float, rule: str) -> SetsLimits:
    rates, weights = baseline.plausible_rates()
    rule, n, threshold = _choose(rates, weights, allowed, risen_rate, rule)
    return SetsLimits(rule, n, threshold, threshold * baseline.rate / (1 - baseline.rate))


def limits_in_periods(
    baseline: Baseline, births: float, marked_rate: float, allowed: float, risen_rate: float, rule: str
) -> SetsLimits:
    rates, weights = baseline.plausible_rates()
    cut = math.floor(marked_rate * births)
    usual = float(chance_above(cut, baseline.rate * births))
    if usual > 0.9:
        raise MethodError(N_("Nearly every period would be above this rate. Choose a higher one."), field="marked_rate")
    chances = chance_above(cut, rates * births * HEADROOM)
    risen = float(chance_above(cut, risen_rate * births))
    rule, n, threshold = _choose(chances, weights, allowed, risen, rule)
    ceiling = float(chance_above(cut, baseline.cautious_rate * births * HEADROOM))
    return SetsLimits(rule, n, threshold, threshold * usual / (1 - usual), marked_rate, ceiling)


def best_limits_in_periods(
    baseline: Baseline, births: float, least_rate: float, allowed: float, risen_rate: float, rule: str
) -> SetsLimits:
    """Try a few rates to mark by. Of the nearly quickest, take the least n, which sees a larger rise soonest."""
    cut = math.floor(least_rate * births)
    stride = max(1, round(math.sqrt(cut) / 2))
    rates = [least_rate, *((cut + step * stride + 0.5) / births for step in (1, 2, 3))]
    tried = [limits_in_periods(baseline, births, rate, allowed, risen_rate, rule) for rate in rates]
    delays = {limits: limits.steps_to_alarm(risen_rate, births) for limits in tried}
    return min((limits for limits in tried if delays[limits] <= 1.15 * min(delays.values())), key=lambda one: one.n)


def _hazard(chance: Floats | float) -> Floats:
    """A set is under t trials with chance 1 − e^(−t × this)."""
    return np.asarray(-np.log1p(-np.clip(chance, 1e-100, 1 - 1e-15)))


def _choose(chances: Floats, weights: Floats, allowed: float, risen: float, rule: str) -> tuple[str, int, int]:
    """The n and threshold with the least delay among those within `allowed` false alarms a trial."""
    hazards, risen_hazard = _hazard(chances), float(_hazard(risen))
    allowed = min(allowed, float(chances @ weights) / FEWEST_EVENTS)

    def within_bounds(thresholds: Floats) -> Floats:
        short, runs = -np.expm1(-np.outer(thresholds, hazards)), RUNS[:, None]
        alarms_an_event = short**runs if rule == "chen" else 1 / sets_to_alarm(short, runs)
        return np.asarray(alarms_an_event @ (chances * weights) <= allowed)

    if rule == "chen":
        thresholds = np.full(RUNS.size, np.clip(np.rint(CHEN_CONSTANT / risen_hazard), 1, LONGEST_SET))
    else:
        low, high = np.zeros(RUNS.size), np.full(RUNS.size, math.log(min(2 + 10 / risen_hazard, LONGEST_SET)))
        for _ in range(22):
            middle = (low + high) / 2
            holds = within_bounds(np.exp(middle))
            low, high = np.where(holds, middle, low), np.where(holds, high, middle)
        thresholds = np.floor(np.exp(low))
    holds = within_bounds(thresholds)
    if not holds.any() and rule == "chen":
        return _choose(chances, weights, allowed, risen, "gallus")
    if not holds.any():
        message = N_("The baseline is too uncertain for so few false alarms. Take more years, or type a rate.")
        raise MethodError(message, field="false_alarm_years")
    delays = sets_to_alarm(-np.expm1(-thresholds * risen_hazard), RUNS)
    best = int(np.where(holds, delays, np.inf).argmin())
    return rule, int(RUNS[best]), int(thresholds[best])
