"""How often a test alarms when nothing has changed."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np

from apps.methods.weekly import ears
from apps.methods.weekly.series import MAX_WEEKS
from apps.monitoring.weekly.detection import Week
from apps.monitoring.weekly.inputs import Settings

SCATTER_WEEKS = 52
LEAST_MEAN, MOST_MEAN = 1 / 16, 4096
MOST_DISPERSION = 64


def false_alarm_chance(weeks: Sequence[Week], settings: Settings) -> float:
    """For the test of the last of these weeks.

    EARS does not keep to its α, least of all with small or scattered counts. So its chance is simulated, on steady
    counts of about this series' level and scatter.
    """
    verdict = weeks[-1].verdict
    if verdict is None:
        return 0.0
    if verdict.method == "farrington":
        return settings.farrington_alpha
    mean = _rounded(verdict.expected, LEAST_MEAN, MOST_MEAN)
    usual = [None if _is_outbreak(week) else week.count for week in weeks[-SCATTER_WEEKS - 1 : -1]]
    dispersion = _rounded(_dispersion(usual), 1, MOST_DISPERSION)
    return _simulated(mean, dispersion, settings.ears_variant, settings.ears_alpha, settings.min_sd)


def _is_outbreak(week: Week) -> bool:
    """Far past the limit, which is no part of the usual scatter."""
    return week.verdict is not None and (week.count or 0) > 3 * week.verdict.upper > 0


def _dispersion(counts: Sequence[int | None]) -> float:
    """Variance over mean, from the steps between neighbouring weeks, which a season hardly affects."""
    pairs = [(one, other) for one, other in pairwise(counts) if one is not None and other is not None]
    return sum((one - other) ** 2 for one, other in pairs) / (sum(map(sum, pairs)) or 1)


def _rounded(value: float, least: float, most: float) -> float:
    """To a power of two, so that many series share a simulation."""
    return 2.0 ** round(math.log2(min(max(value, least), most)))


@lru_cache(maxsize=1024)
def _simulated(mean: float, dispersion: float, variant: str, alpha: float, min_sd: float) -> float:
    rng, extra = np.random.default_rng(0), dispersion - 1
    counts = rng.poisson(rng.gamma(mean / extra, extra, MAX_WEEKS) if extra else mean, MAX_WEEKS)
    result = ears(counts.tolist(), variant=variant, alpha=alpha, min_sd=min_sd)
    return len(result.alarms) / len(result.upper)
