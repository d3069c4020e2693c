"""The Z method: each period's count against quantiles of what its births lead one to expect."""

from dataclasses import dataclass

import numpy as np

from apps.methods import inputs
from apps.methods.count_laws import upper_limit
from apps.methods.defects import series
from apps.methods.defects.series import Series

MIN_CASES = 3
YASUDA_CONFIDENCE = 0.9


@dataclass(frozen=True)
class ZMonitor:
    """One entry a period, None where it was not reported. Rates are per 10,000 births, and None without any."""

    expected: tuple[float | None, ...]
    lower: tuple[int | None, ...]
    upper: tuple[int | None, ...]
    signal: tuple[str | None, ...]  # "high", "low" or None
    rate: tuple[float | None, ...]
    lower_rate: tuple[float | None, ...]
    upper_rate: tuple[float | None, ...]


def z_monitor(
    *,
    cases: Series,
    births: Series,
    baseline_rate: float,
    confidence: float = YASUDA_CONFIDENCE,
    min_cases: int = MIN_CASES,
    dispersion: float = 1.0,
) -> ZMonitor:
    """Poisson limits of E = baseline rate × births; negative binomial with variance `dispersion` × E above 1.

    A period is high above the upper limit with at least `min_cases` cases, and low below the lower one (Yasuda).
    """
    events, sizes = series.cases_and_births(cases, births)
    expected = series.between(baseline_rate, "baseline_rate", 0, 1) * sizes
    tail = inputs.tail_of(confidence)
    least = inputs.count(min_cases, "min_cases")
    spread = series.between(dispersion, "dispersion", 1, 1000)
    lower, upper = upper_limit(1 - tail, expected, spread), upper_limit(tail, expected, spread)
    high, low = (events > upper) & (events >= least), events < lower
    per_10000 = 10_000 / np.maximum(sizes, 1)
    reported = np.array([None not in pair for pair in zip(cases, births, strict=True)], dtype=float)
    return ZMonitor(
        expected=series.where_reported(expected, reported),
        lower=tuple(int(limit) if known else None for limit, known in zip(lower, reported, strict=True)),
        upper=tuple(int(limit) if known else None for limit, known in zip(upper, reported, strict=True)),
        signal=tuple("high" if up else "low" if down else None for up, down in zip(high, low, strict=True)),
        rate=series.where_reported(events * per_10000, sizes),
        lower_rate=series.where_reported(lower * per_10000, sizes),
        upper_rate=series.where_reported(upper * per_10000, sizes),
    )
