"""The cumulative sum: Yasuda's chart of observed less expected, and the form that alarms."""

import math
from dataclasses import dataclass

import numpy as np

from apps.methods import inputs
from apps.methods.arrays import Floats
from apps.methods.defects import series
from apps.methods.defects.series import Series
from apps.methods.errors import N_, MethodError
from apps.methods.inputs import Numbers

TOLERANCE = 1e-9


@dataclass(frozen=True)
class Cusum:
    statistic: tuple[float | None, ...]  # None where the period was not reported
    alarms: tuple[int, ...]
    k: tuple[float, ...]
    excess: tuple[float | None, ...] | None  # Yasuda's chart in cases; it needs births and a baseline rate
    excess_rate: tuple[float | None, ...] | None  # the same per 10,000 births


def reference_ratio(increase: float) -> float:
    """k over the expected count: the count at which a g-fold rise and no rise are equally likely."""
    return (increase - 1) / math.log(increase)


def cusum(
    *,
    cases: Series,
    h: float,
    k: float | Numbers | None = None,
    births: Series | None = None,
    baseline_rate: float | None = None,
    increase: float | None = None,
) -> Cusum:
    """S = max(0, S + x − k), which alarms at S ≥ h, is reported, and then restarts at 0 (Page 1954; Lucas 1985).

    Give `k`, once or for each period, or let it follow from each period's births as E·(g − 1)/ln g.
    A period that was not reported leaves S as it was.
    """
    limit = inputs.positive(h, "h")
    events = series.reported_counts(cases, "cases")
    expected = excess = excess_rate = None
    if births is not None or baseline_rate is not None:
        if births is None or baseline_rate is None:
            field = "births" if births is None else "baseline_rate"
            raise MethodError(N_("Give both the births and the baseline rate, or neither."), field=field)
        counted, sizes = series.cases_and_births(cases, births)
        events = np.where(sizes > 0, counted, np.nan)
        expected = series.between(baseline_rate, "baseline_rate", 0, 1) * sizes
        excess, excess_rate = running_excess(counted, expected, sizes)

    if k is not None and increase is None:
        references = inputs.amounts(np.full(events.size, k) if np.ndim(k) == 0 else np.asarray(k), "k", like=events)
    elif k is None and increase is not None and expected is not None:
        references = expected * reference_ratio(series.rise(increase))
    else:
        raise MethodError(N_("Give either k, or the births, the baseline rate and the rise to detect."), field="k")
    statistic, alarms = accumulate(events - references, limit)
    return Cusum(statistic, alarms, tuple(references.tolist()), excess, excess_rate)


def running_excess(
    cases: Floats, expected: Floats, births: Floats
) -> tuple[tuple[float | None, ...], tuple[float | None, ...]]:
    """The running sum of observed less expected, in cases and per 10,000 births."""
    excess = cases - expected
    per_10000 = 10_000 * excess / np.maximum(births, 1)
    return series.where_reported(excess.cumsum(), births), series.where_reported(per_10000.cumsum(), births)


def accumulate(increments: Floats, h: float) -> tuple[tuple[float | None, ...], tuple[int, ...]]:
    """S and its alarms, passing over increments that are NaN."""
    statistic: list[float | None] = []
    alarms, total = [], 0.0
    for position, increment in enumerate(increments.tolist()):
        if math.isnan(increment):
            statistic.append(None)
            continue
        total = total + increment if total + increment > TOLERANCE else 0.0
        statistic.append(total)
        if total > 0 and total >= h - TOLERANCE:
            alarms.append(position)
            total = 0.0
    return tuple(statistic), tuple(alarms)
