"""The worked examples of docs/methods say what the methods compute."""

import calendar
from datetime import date

import numpy as np
import pytest

from apps.calculators.catalogue import CALCULATORS
from apps.methods.deaths import expected_deaths, total_excess
from apps.methods.deaths.late_reports import nowcast
from apps.methods.weekly.local_excess import local_excess, local_scores
from apps.methods.weekly.waves import WaveSeries, find_waves
from tests.conftest import CHECKOUT


def calc(method, **given):
    return CALCULATORS[method].answer(given)


def page(name):
    """Its text, with line breaks as spaces."""
    return " ".join((CHECKOUT / f"docs/methods/{name}.md").read_text(encoding="utf-8").split())


def span(interval, digits=".0f"):
    return f"{interval[0]:{digits}} to {interval[1]:{digits}}"


def test_rates():
    text, town = page("indicators"), {"cases": [1, 14], "population": [700, 300]}
    smr = calc("smr", **town, reference_cases=[1, 30], reference_population=[1000, 1000])
    assert f"15/{smr['expected']:.1f} = {smr['smr']:.0f}. The interval, {span(smr['exact'])}," in text

    adjusted = calc("adjusted-rate", **town, standard=[80, 20], per=1000)
    assert f"= {adjusted['rate']:.1f} per 1,000. The crude rate, {adjusted['crude_rate']:.0f}," in text

    fit = calc("smoothed-smr", observed=[4, 30, 120, 65, 180], expected=[2, 40, 100, 80, 180])
    first, _, third, *_ = fit["smoothed"]
    assert f"(4 + {fit['alpha']:.1f})/(2 + {fit['beta']:.1f}) = {first:.0f}," in text
    assert f"the third's 120 becomes {third:.0f}." in text


def test_life_expectancies():
    table = calc("healthy-life-expectancy", ages=[0, 65], deaths=[1, 50], population=[1000, 1000], care=[0, 100])
    assert f"1/0.05 = {table['expectancy'][1]:.0f} years" in page("indicators")
    assert f"20 × 0.9 = {table['healthy_expectancy'][1]:.0f} years" in page("diagnosis")


def test_trends():
    fall = calc("percent-change", years=list(range(2020, 2025)), events=[1000, 950, 903, 857, 815], exposure=[1e5] * 5)
    most, least = fall["interval"]
    assert f"a fall of {-fall['percent']:.1f}% a year (interval {-least:.1f}% to {-most:.1f}%)" in page("indicators")

    deaths = [1000, 1100, 1210, 1331, 1464, 1318, 1186, 1067, 961]
    bent = calc("joinpoint", years=list(range(2016, 2025)), events=deaths, exposure=[1e5] * 9)
    (year,), (up, down) = bent["joinpoints"], bent["percent"]
    assert f"bends in {year}: +{up:.1f}% a year before, and −{-down:.1f}% after" in page("diagnosis")
    assert f"The average, −{-bent['average_percent']:.1f}%" in page("diagnosis")


def test_comparisons_of_areas():
    text = page("diagnosis")
    cases, expected = [150, 5, 150, 120, 80, 50, 5, 50], [100, 5, 100, 100, 100, 100, 5, 100]
    road = {"id_a": list("ABCDEFG"), "id_b": list("BCDEFGH")}
    fit = calc("spatial-smr", regions={"id": list("ABCDEFGH"), "cases": cases, "expected": expected}, adjacency=road)
    assert "| Smoothed | " + " | ".join(f"{value:.0f}" for value in fit["smoothed"]) in text

    areas = {"observed": [900, 920, 950, 1000, 1050, 1080, 1100, 1400], "expected": [1000] * 8}
    for overdispersed, outside in ((False, 5), (True, 1)):
        funnel = calc("funnel", **areas, overdispersed=overdispersed)
        assert f"limits are {funnel['lower'][0]:.0f} and {funnel['upper'][0]:.0f}" in text
        assert len(funnel["high"] + funnel["low"]) == outside

    smr = calc("smr", observed=10, expected=10)
    assert f"{smr['significant_from']} or more are significant" in text
    assert f"the smallest detectable SMR is {smr['detectable_smr']:.0f}" in text

    assert "become {:.2f}, {:.2f} and {:.2f}".format(*calc("holm", p=[0.01, 0.03, 0.04])["adjusted"]) in page(
        "indicators"
    )


def test_birth_defects():
    text = page("defects")
    z = calc("z-monitor", cases=[16], births=[10_000], baseline_rate=0.001)
    assert f"The limits are {z['lower'][0]} and {z['upper'][0]}, so 16 cases are {z['signal'][0]}" in text

    cases = [2, 4, 5, 4, 5]
    cusum = calc("cusum", cases=cases, k=3, h=5)
    assert "S = " + ", ".join(f"{total:.0f}" for total in cusum["statistic"]) in text
    assert cusum["alarms"] == [4]
    assert not any(calc("z-monitor", cases=cases, births=[2000] * 5, baseline_rate=0.001)["signal"])
    assert f"{calc('cusum-arl', mean=2, k=3, h=5)['arl']:.0f} months if nothing rises" in text

    assert calc("sets-monitor", sets=[4200, 610, 3900, 480, 230], n=2, threshold=762)["alarms"] == [4]

    trend = calc("rate-trend", cases=[8, 10, 12, 14, 21], births=[10_000] * 5, periods_per_year=1)["chi_square"]
    assert f"p = {trend['p']:.3f} for a trend. A year earlier it gave {trend['running_p'][3]:.2f}" in text


def test_excess_deaths():
    starts = [date(year, month, 1) for year in range(2014, 2020) for month in range(1, 13)]
    days = [calendar.monthrange(start.year, start.month)[1] for start in starts]
    deaths, august = [10 * length for length in days], starts.index(date(2019, 8, 1))
    deaths[august] = 380
    model = expected_deaths(deaths=deaths, starts=starts, days=days)
    month, excess = model.periods[august], total_excess(deaths, model, [august])
    assert f"expects {month.expected:.0f} in August. The 95% interval is {month.lower} to {month.upper}" in page(
        "deaths"
    )
    assert f"an excess of {excess.excess:.0f} (interval {span(excess.interval)})" in page("deaths")


def test_late_reports():
    delays = [{0: 50, 1: 30, 2: 20}] * 8 + [{0: 50, 1: 30}, {0: 50}]
    for week in nowcast(delays=delays, elapsed=range(10, 0, -1))[-2:]:
        assert f"{week.reported}/{week.share_reported:.1f} = {week.estimate:.0f}" in page("late-reports")


@pytest.mark.thorough
def test_the_scan():
    regions = {"id": ["a", "b", "c"], "x": [0, 1, 2], "y": [0, 0, 0], "cases": [2, 14, 5], "expected": [7, 7, 7]}
    row = {"id_a": ["a", "b"], "id_b": ["b", "c"]}
    (cluster,) = calc("scan", regions=regions, adjacency=row, max_regions=3)["clusters"]
    assert cluster["ids"] == ["b"]
    assert f"= {cluster['llr']:.2f}. Its rate is {cluster['relative_risk']:.0f} times" in page("scan")
    assert cluster["p"] < 0.02  # its digits follow NumPy's random numbers


def test_studies():
    table = {"deaths": [100, 1000], "autopsies": [20, 100], "found": [16, 5], "confirmed": [16, 90]}
    random, preferential = (calc("misdiagnosis", **table, model=model) for model in ("random", "preferential"))
    assert f"{random['estimate']:.0f} deaths, with an interval of {span(random['interval'])}" in page("misdiagnosis")
    assert f"it adds {preferential['by_category'][1]:.0f} deaths" in page("misdiagnosis")

    cohort = calc("cohort-incidence", examined=[1000, 800, 500], new_cases=[10, 16, 15])
    assert f"= {cohort['risk']:.1%}, with an interval of {span(cohort['interval'], '.1%')}" in page("cohorts")


def test_the_local_excess():
    for count, signals in ((60, False), (100, True)):
        counts = np.array([[10.0] * 52 + [count]] + [[10.0] * 52 + [50]] * 10)
        found = local_excess(local_scores(counts, np.ones_like(counts)), np.full(53, 0.001))
        assert f"expected to have {found.expected[0, -1]:.0f}." in page("weekly")
        assert f"it signals above {found.upper[0, -1]:.0f}." in page("weekly")
        assert found.alarm[0, -1] == signals


def test_the_wave():
    past_year = [1] * 20 + [4, 10, 21, 15, 6, 3] + [1] * 26
    rates = np.array(past_year * 3 + [1] * 20 + [3, 6, 9, 18, 24, 12, 7, 5, 3], dtype=float)
    sentinels, never = np.full(rates.size, 100.0), np.zeros(rates.size, dtype=bool)
    series = WaveSeries(
        counts=rates * sentinels,
        sentinels=sentinels,
        rest_counts=0.9 * rates * sentinels,
        rest_sentinels=0.9 * sentinels,
        years=np.arange(rates.size) // 52,
        left_out=never,
        season_start=np.full(rates.size, np.nan),
        declared=never,
    )
    waves = find_waves(series)
    assert f"1 + 0.35 × 20 = {waves.thresholds[-1]:.0f}." in page("weekly")
    assert [rates[week.at] for week in waves.weeks if week.at > 3 * 52] == [9, 18, 24, 12, 7, 5]


def test_levels_farrington_and_ears():
    text = page("weekly")
    levels = calc("sentinel-level", per_sentinel=[8, 14, 32, 19, 9], start=30, end=10, advisory=10)["level"]
    assert "give " + ", ".join(level or "nothing" for level in levels) in text

    farrington = calc("farrington", cases=[10] * 263 + [20], alpha=0.005)
    assert f"the limit is {farrington['upper'][0]}, so 20 cases alarm" in text
    ears = calc("ears", cases=[4, 6, 4, 6, 4, 6, 5, 9])
    assert f"the limit is {ears['upper'][0]:.2f} and 9 cases alarm" in text
    assert farrington["alarms"] and ears["alarms"]
