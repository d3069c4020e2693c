"""The sets method: an alarm when several cases in a row follow each other closely (Chen 1978; Gallus et al. 1986)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from apps.methods import inputs
from apps.methods.arrays import Floats
from apps.methods.defects import series
from apps.methods.errors import N_, MethodError
from apps.methods.inputs import Numbers

RULES = ("gallus", "chen")
CHEN_CONSTANT = 4.61  # −ln 0.01, as Chen rounds it
CHEN_CHANCE = 0.99
LONGEST_RUN = 5000


@dataclass(frozen=True)
class SetsDesign:
    n: int  # short sets in a row that alarm
    k: float  # a set is short under k times its mean length at baseline
    p0: float
    p1: float
    cases_to_alarm: float
    threshold: float | None  # these three need the baseline rate
    births_to_alarm: float | None
    births_in_alarm_run: float | None


@dataclass(frozen=True)
class SetsMonitor:
    short: tuple[bool, ...]
    run: tuple[int, ...]  # short sets in a row so far
    alarms: tuple[int, ...]


def sets_design(
    *,
    rule: str = "gallus",
    false_alarm_cases: float,
    increase: float,
    baseline_rate: float | None = None,
    n: int | None = None,
) -> SetsDesign:
    """n and k for one false alarm in D₀ cases and a g-fold rise, with p₀ = 1 − e^(−k) and p₁ = 1 − e^(−kg).

    Chen fixes p₁ at 0.99 and rounds the least root of p₀ⁿ = 1/(D₀ − n + 1). Gallus solves
    (1 − p₀)·p₀ⁿ/(1 − p₀ⁿ) = 1/D₀ for each n and takes the n with the least delay, unless `n` is given.
    """
    g = series.rise(increase)
    if not 1 < false_alarm_cases <= 1e12:
        message = N_("The cases between two false alarms must be more than 1, and at most 10¹².")
        raise MethodError(message, field="false_alarm_cases")
    if series.one_of(rule, "rule", RULES) == "gallus":
        n, k = _gallus(false_alarm_cases, g, n)
        p1 = -math.expm1(-k * g)
    elif n is None:
        k, p1 = CHEN_CONSTANT / g, CHEN_CHANCE
        n = _chen_run(false_alarm_cases, -math.expm1(-k))
    else:
        raise MethodError(N_("Chen's rule derives n. Leave it out, or choose Gallus' rule."), field="n")

    delay = float(sets_to_alarm(p1, n))
    if baseline_rate is None:
        return SetsDesign(n, k, -math.expm1(-k), p1, delay, None, None, None)
    if not inputs.SMALLEST <= baseline_rate < 1 / g:
        message = N_("The baseline rate must be above 0, and stay under 1 after the rise.")
        raise MethodError(message, field="baseline_rate")
    mean_set = (1 - baseline_rate) / baseline_rate
    short_set = mean_set / g * (1 - g * k * math.exp(-g * k) / -math.expm1(-g * k))
    return SetsDesign(n, k, -math.expm1(-k), p1, delay, k * mean_set, delay / (g * baseline_rate), n * short_set)


def sets_monitor(*, rule: str = "gallus", sets: Numbers, n: int, threshold: float) -> SetsMonitor:
    """Alarm on n sets in a row under the threshold. Gallus' run then restarts; Chen's goes on alarming."""
    restarts = series.one_of(rule, "rule", RULES) == "gallus"
    needed = series.whole_between(n, "n", 1, LONGEST_RUN)
    short = (inputs.amounts(sets, "sets") < inputs.positive(threshold, "threshold")).tolist()
    runs, run = [], 0
    for is_short in short:
        if restarts and run == needed:
            run = 0
        run = run + 1 if is_short else 0
        runs.append(run)
    return SetsMonitor(tuple(short), tuple(runs), tuple(index for index, run in enumerate(runs) if run >= needed))


def sets_to_alarm(short_chance: ArrayLike, n: ArrayLike) -> Floats:
    """The mean number of sets until n in a row are short: (1 − pⁿ)/(pⁿ·(1 − p)), which tends to n as p tends to 1."""
    p = np.clip(short_chance, 1e-300, 1 - 1e-15)
    return np.asarray(np.expm1(np.minimum(-np.log(p) * n, 600)) / (1 - p))


def _gallus(false_alarm_cases: float, increase: float, n: int | None) -> tuple[int, float]:
    if n is None:
        runs = np.arange(1, min(math.ceil(false_alarm_cases), LONGEST_RUN + 1))
    elif series.whole_between(n, "n", 1, LONGEST_RUN) < false_alarm_cases:
        runs = np.array([int(n)])
    else:
        raise MethodError(N_("n must be less than the cases between two false alarms."), field="n")
    low, high = np.full(runs.size, math.log(1e-14)), np.full(runs.size, math.log(40))
    for _ in range(55):
        middle = (low + high) / 2
        rare_enough = sets_to_alarm(-np.expm1(-np.exp(middle)), runs) >= false_alarm_cases
        low, high = np.where(rare_enough, middle, low), np.where(rare_enough, high, middle)
    k = np.exp(low)
    best = int(sets_to_alarm(-np.expm1(-k * increase), runs).argmin())
    if n is None and runs[best] == LONGEST_RUN:
        raise MethodError(N_("So small a rise would need too long a run of sets."), field="increase")
    return int(runs[best]), float(k[best])


def _chen_run(false_alarm_cases: float, p0: float) -> int:
    """n·ln p₀ + ln(D₀ − n + 1) falls as n grows, from above 0 at n = 0 to below it at D₀."""
    low, high = 0.0, false_alarm_cases
    while high - low > 1e-12 * high:
        n = (low + high) / 2
        low, high = (n, high) if n * math.log(p0) + math.log(false_alarm_cases - n + 1) > 0 else (low, n)
    return max(1, math.floor(high + 0.5))
