"""Three tests of a trend in a rate, each also as it stood after every period."""

from dataclasses import dataclass

import numpy as np

from apps.methods.arrays import Floats
from apps.methods.defects import series
from apps.methods.defects.series import Series
from apps.methods.distributions import normal_p
from apps.methods.errors import N_, MethodError
from apps.methods.inputs import Interval
from apps.methods.rates import percent_change, trend_test

LEVEL = 0.05
FEWEST_PERIODS = 3
MOST_PERIODS = 600
# Below these, simulation shows that a test may not hold its level.
FEWEST_CASES = 10
FEWEST_CASES_A_PERIOD_FOR_RANKS = 5


@dataclass(frozen=True)
class TrendResult:
    statistic: float | None  # None where the counts do not allow the test
    p: float | None
    reliable: bool
    running_p: tuple[float | None, ...]  # on the periods up to each one
    evident_from: int | None  # the period since which p has stayed under 0.05


@dataclass(frozen=True)
class RateTrend:
    chi_square: TrendResult  # Cochran–Armitage's χ²
    regression: TrendResult  # the slope over its standard error
    mann_kendall: TrendResult  # S
    percent_a_year: float | None
    percent_interval: Interval | None


Outcome = tuple[float, float] | tuple[None, None]


def rate_trend(*, cases: Series, births: Series, periods_per_year: float = 1.0) -> RateTrend:
    """Cochran–Armitage's χ², the slope of a Poisson regression, and Mann–Kendall's test on the rates.

    The running p values are not corrected for being looked at again and again: they date a trend, not prove it.
    """
    events, sizes = series.cases_and_births(cases, births)
    years = np.arange(events.size) / series.between(periods_per_year, "periods_per_year", 0.01, 366)
    reported = np.flatnonzero(sizes)
    if not FEWEST_PERIODS <= reported.size <= MOST_PERIODS:
        message = N_("A trend needs from %(least)s to %(most)s reported periods.")
        raise MethodError(message, field="cases", least=FEWEST_PERIODS, most=MOST_PERIODS)
    x, n, t = events[reported], sizes[reported], years[reported]
    ends = range(FEWEST_PERIODS, reported.size + 1)

    def result(outcomes: list[Outcome], *, reliable: bool) -> TrendResult:
        by_period = dict(zip(reported[FEWEST_PERIODS - 1 :].tolist(), (p for _, p in outcomes), strict=True))
        evident_from = None
        for period, p in reversed(by_period.items()):
            if p is None or p >= LEVEL:
                break
            evident_from = period
        running = tuple(by_period.get(period) for period in range(events.size))
        statistic, p = outcomes[-1]
        return TrendResult(statistic, p, reliable and p is not None, running, evident_from)

    enough = bool(x.sum() >= FEWEST_CASES)
    regression = result([_regression(x[:end], n[:end], t[:end]) for end in ends], reliable=enough)
    change = None if regression.p is None else percent_change(events=x, exposure=n, years=t)
    return RateTrend(
        chi_square=result([_chi_square(x[:end], n[:end], t[:end]) for end in ends], reliable=enough),
        regression=regression,
        mann_kendall=result(
            [mann_kendall(x[:end] / n[:end]) for end in ends],
            reliable=bool(x.mean() >= FEWEST_CASES_A_PERIOD_FOR_RANKS),
        ),
        percent_a_year=change.percent if change else None,
        percent_interval=change.interval if change else None,
    )


def mann_kendall(values: Floats) -> Outcome:
    """S, the rising pairs less the falling ones, and its normal p with corrections for ties and continuity."""
    score = float(np.triu(np.sign(values[None, :] - values[:, None])).sum())
    groups = np.append(np.unique(values, return_counts=True)[1], values.size)
    terms = groups * (groups - 1) * (2 * groups + 5) / 18
    variance = terms[-1] - terms[:-1].sum()
    if variance <= 0:
        return None, None
    return score, normal_p(max(0, abs(score) - 1) / np.sqrt(variance))


def _chi_square(cases: Floats, births: Floats, years: Floats) -> Outcome:
    if not 0 < cases.sum() < births.sum():
        return None, None
    trend = trend_test(events=cases, totals=births, scores=years).trend
    return (None, None) if trend.p is None else (trend.chi2, trend.p)


def _regression(cases: Floats, births: Floats, years: Floats) -> Outcome:
    try:
        change = percent_change(events=cases, exposure=births, years=years)
    except MethodError:  # no cases, or all at one end: the slope has no finite estimate
        return None, None
    return change.slope / change.se, change.p
