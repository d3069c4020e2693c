"""Farrington's algorithm as improved by Noufaily."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from apps.methods.arrays import Floats, ratio
from apps.methods.count_laws import NEARLY_POISSON, chance_above, upper_limit
from apps.methods.scalars import require_whole
from apps.methods.weekly.seasonal_fit import Fit, SeasonalDesign, fit
from apps.methods.weekly.series import Weeks, check_alpha, counts_and_sentinels, first_tested, listed

YEAR = 52
OTHER_LEVELS = 9
RECENT_WEEKS = 26
OUTLIER_RESIDUAL = 2.58
TREND_YEARS = 3
MIN_CASES, MIN_CASES_WEEKS = 5, 4
MAX_YEARS, MAX_HALF_WINDOW = 20, 21
CELLS_AT_ONCE = 300_000  # weeks tested times weeks fitted; a fit needs about 130 bytes for each


@dataclass(frozen=True)
class FarringtonResult:
    """The lists run from position `first`, with None where too few weeks were reported; `alarms` are positions.

    `p` is the chance of at least the week's count under the fitted model.
    """

    first: int
    expected: list[float | None]
    upper: list[int | None]
    dispersion: list[float | None]
    trend: list[bool]
    p: list[float | None]
    alarms: list[int]


def history_needed(years: int, half_window: int) -> int:
    return YEAR * years + half_window


def farrington(
    cases: Weeks,
    first: int | None = None,
    years: int = 5,
    half_window: int = 3,
    alpha: float = 0.01,
    sentinels: Weeks | None = None,
) -> FarringtonResult:
    """Test each week from `first` against a seasonal quasi-Poisson model of the years before it.

    The same week of each earlier year, with `half_window` weeks on either side, is one level, and the weeks between
    are 9 more; the last 26 weeks are left out. The model of level and linear trend is fitted twice, the second time
    with past outbreaks (Anscombe residual s > 2.58) weighted 1/s². The trend is dropped with under 3 years, where it
    has no finite estimate, or where it predicts more than any count fitted. `upper` is the 1 - alpha quantile of the
    negative binomial with the predicted mean and variance dispersion·mean. A count above it alarms, unless the last
    4 weeks hold fewer than 5 cases.

    `sentinels` enter as an offset. Unreported weeks are left out of the fit, which needs half of all its weeks and
    half of those of the tested season. Reference: Noufaily et al. (2013), Statistics in Medicine 32, 1206-1222.
    """
    counts, exposure = counts_and_sentinels(cases, sentinels)
    require_whole(years, "years", 1, MAX_YEARS)
    require_whole(half_window, "half_window", 0, MAX_HALF_WINDOW)
    check_alpha(alpha)
    first = first_tested(first, history_needed(years, half_window), len(counts))

    weeks = np.arange(first, len(counts))
    batches = np.array_split(weeks, 1 + len(weeks) * years * YEAR // CELLS_AT_ONCE)
    predicted = [_predict(counts, exposure, batch, years, half_window) for batch in batches]
    expected, dispersion, trend = (np.concatenate(parts) for parts in zip(*predicted, strict=True))
    upper, p = limit_and_tail(counts[first:], expected, dispersion, alpha)
    recent = np.convolve(np.nan_to_num(counts), np.ones(MIN_CASES_WEEKS))[first : len(counts)]
    return FarringtonResult(
        first=first,
        expected=listed(expected),
        upper=[None if limit is None else int(limit) for limit in listed(upper)],
        dispersion=listed(dispersion),
        trend=trend.tolist(),
        p=listed(p),
        alarms=(first + np.flatnonzero((counts[first:] > upper) & (recent >= MIN_CASES))).tolist(),
    )


@cache
def seasonal_window(years: int, half_window: int) -> tuple[NDArray[np.intp], SeasonalDesign]:
    """The weeks fitted, as offsets from the week tested, and their design."""
    season = 2 * half_window + 1
    between = np.array_split(np.arange(YEAR - season), OTHER_LEVELS)
    levels_of_year = np.repeat(np.arange(OTHER_LEVELS + 1), [season, *map(len, between)])
    offsets = np.arange(-history_needed(years, half_window), -RECENT_WEEKS)
    return offsets, SeasonalDesign(level=levels_of_year[(offsets + half_window) % YEAR], time=offsets / (YEAR * years))


def _predict(
    counts: Floats, exposure: Floats, weeks: NDArray[np.intp], years: int, half_window: int
) -> tuple[Floats, Floats, NDArray[np.bool_]]:
    """The expected count of each week, its dispersion, and whether the trend was kept."""
    offsets, design = seasonal_window(years, half_window)
    windows = weeks[:, None] + offsets
    reported = np.isfinite(counts[windows])
    history = np.nan_to_num(counts[windows])
    testable = (reported.mean(axis=1) >= 0.5) & (reported[:, design.level == 0].mean(axis=1) >= 0.5)
    expected, dispersion = np.full((2, len(weeks)), np.nan)
    trend = np.zeros(len(weeks), dtype=bool)

    def fit_rows(rows: NDArray[np.bool_], *, with_trend: bool) -> NDArray[np.bool_]:
        model = fit_without_outbreaks(design, history[rows], exposure[windows[rows]], reported[rows], with_trend)
        expected[rows], dispersion[rows] = model.rate * exposure[weeks[rows]], model.dispersion
        highest_rate = (history[rows] / exposure[windows[rows]]).max(axis=1)
        return model.converged & (model.rate <= highest_rate)

    if years >= TREND_YEARS:
        trend[testable] = fit_rows(testable, with_trend=True)
    if (level := testable & ~trend).any():
        fit_rows(level, with_trend=False)
    return expected, dispersion, trend


def fit_without_outbreaks(
    design: SeasonalDesign, counts: Floats, exposure: Floats, reported: NDArray[np.bool_], trend: bool
) -> Fit:
    """Fit twice, the second time with the weeks that lay far above the first fit weighted down."""
    plain = fit(design, counts, exposure, reported.astype(float), trend=trend)
    deviation = 1.5 * (ratio(counts ** (2 / 3), plain.fitted ** (1 / 6)) - np.sqrt(plain.fitted))
    # A week alone in its level has leverage 1 and a residual of nothing but rounding error.
    freedom = np.where(plain.leverage < 1 - 1e-9, 1 - plain.leverage, 0)
    residual = ratio(deviation, np.sqrt(plain.dispersion[:, None] * freedom))
    weights = reported / np.where(residual > OUTLIER_RESIDUAL, residual**2, 1)
    weights *= (reported.sum(axis=1) / weights.sum(axis=1))[:, None]
    return fit(design, counts, exposure, weights, trend=trend)


def limit_and_tail(counts: Floats, mean: Floats, dispersion: Floats, alpha: float) -> tuple[Floats, Floats]:
    """Each week's upper limit, and the chance of at least its count."""
    upper, tail = np.full((2, len(counts)), np.nan)
    fitted, over = np.isfinite(mean * dispersion), dispersion > 1 + NEARLY_POISSON
    for weeks in (fitted & over, fitted & ~over):
        if weeks.any():
            upper[weeks] = upper_limit(alpha, mean[weeks], dispersion[weeks])
            tail[weeks] = chance_above(counts[weeks] - 1, mean[weeks], dispersion[weeks])
    return upper, np.where(np.isnan(counts), np.nan, tail)
