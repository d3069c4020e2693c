import csv

import numpy as np
import pytest
from scipy import stats

from apps.methods.defects import Case, defect_monitor, design_monitor, run_monitor, sets_design
from apps.methods.defects.baseline import variation
from apps.methods.errors import MethodError


def alarm_rows(result, steps):
    return {
        method: "".join(
            "!" if any((a.method, a.last) == (method, step) for a in result.alarms) else "." for step in steps
        )
        for method in ("z", "cusum", "sets")
    }


def test_thalidomide_alarms_in_its_first_year(shared):
    with (shared / "data/japan/answers/thalidomide_japan_by_birth_year.csv").open(encoding="utf-8") as file:
        years = list(csv.DictReader(file))[:6]
    series = {"cases": [int(y["total"]) for y in years], "births": [int(y["national_live_births"]) for y in years]}
    for baseline in ({"baseline_rate": 1e-7}, {"baseline_rate": 0}, {"baseline_cases": 0, "baseline_births": 8e6}):
        result = defect_monitor(**series, **baseline, step_months=12)
        assert {alarm.method for alarm in result.alarms if alarm.last == 0} == {"z", "cusum"}


def test_every_method_waits_for_the_third_case_and_no_longer():
    design = design_monitor(births=3000, baseline_rate=0, birth_order=True)
    cases = [0, 1, 0, 1, 0, 1, 0]
    result = run_monitor(design, cases=cases, births=[3000] * 7, records=[Case(step, 0.5) for step in (1, 3, 5)])
    assert design.period_months == 12
    assert alarm_rows(result, range(7)) == {"z": ".....!.", "cusum": ".....!.", "sets": ".....!."}
    assert {alarm.observed for alarm in result.alarms} == {3}


@pytest.mark.parametrize("rule", ["gallus", "chen"])
def test_counts_against_a_rate_of_zero_alarm_at_the_third_case(rule):
    result = defect_monitor(cases=[1, 0, 1, 1], births=[500] * 4, baseline_rate=0, rule=rule)
    assert [alarm.method for alarm in result.alarms][:2] == ["z", "cusum"]
    assert [one.length for one in result.sets] == [1, 0]


def test_each_step_is_judged_on_earlier_data_only():
    rng = np.random.default_rng(1)
    births = rng.poisson(1000, 72)
    cases = rng.poisson(births * np.where(np.arange(72) < 30, 0.001, 0.004))
    design = design_monitor(births=1000, baseline_cases=60, baseline_births=60000)
    whole = run_monitor(design, cases=cases, births=births).alarms
    assert {alarm.method for alarm in whole} == {"z", "cusum", "sets"}
    for end in range(1, 72):
        early = run_monitor(design, cases=cases[:end], births=births[:end]).alarms
        assert early == tuple(alarm for alarm in whole if alarm.last < end)


def test_unreported_months_add_nothing():
    result = defect_monitor(cases=[10, 40, None, 10], births=[1000, None, 1000, 1000], baseline_rate=0.01)
    assert not result.alarms
    assert [period.first for period in result.periods] == [0, 3]
    assert result.excess == (0, None, None, 0)


def test_a_typed_rate_gives_the_published_design_of_the_sets():
    design = design_monitor(births=400, baseline_rate=0.0003, increase=7, false_alarm_years=20 / 3, birth_order=True)
    published = sets_design(false_alarm_cases=28.8, increase=7, baseline_rate=0.0003)
    assert (design.sets.n, design.sets.threshold) == (published.n, int(published.threshold))


def test_a_small_centre_in_a_large_set_up_still_alarms_within_a_few_cases():
    design = design_monitor(
        births=150, baseline_cases=0, baseline_births=9000, false_alarm_years=1260, birth_order=True
    )
    assert (design.z.limit, design.cusum.h < 6, design.sets.n < 10) == (4, True, True)


def test_a_shorter_baseline_widens_every_limit():
    known, short = (
        design_monitor(births=2000, birth_order=True, **baseline)
        for baseline in ({"baseline_rate": 0.005}, {"baseline_cases": 30, "baseline_births": 6000})
    )
    assert short.z.limit > known.z.limit
    assert short.cusum.delay.months > known.cusum.delay.months
    assert short.sets_delay.months > known.sets_delay.months
    assert short.baseline.interval == pytest.approx(stats.chi2.ppf([0.025, 0.975], [60, 62]) / 12000)


@pytest.mark.parametrize(("births", "months"), [(10000, 1), (3500, 3), (800, 12), (10, 12)])
def test_the_suggested_period_holds_about_ten_cases(births, months):
    assert design_monitor(births=births, baseline_rate=0.001).suggested_months == months


@pytest.mark.parametrize("births", [2000, 1000])
def test_false_alarms_stay_within_an_estimated_design_even_when_births_halve(births):
    rng, alarms, trials, years = np.random.default_rng(2), 0, 40, 50
    for cases in rng.poisson(48, trials).tolist():
        design = design_monitor(births=2000, baseline_cases=cases, baseline_births=24000, false_alarm_years=5)
        series = {"cases": rng.poisson(0.002 * births, 12 * years), "births": [births] * 12 * years}
        alarms += len(run_monitor(design, **series).alarms)
    assert 0 < alarms <= trials * years / 5


def test_variation_beyond_poisson_is_measured():
    assert variation(cases=[10, 11, 9, 10], births=[1000] * 4).dispersion == 1
    wide = variation(cases=[2, 20, 3, 15], births=[1000] * 4)
    assert wide.dispersion == pytest.approx(23.8 / 3)
    assert wide.p < 0.001


@pytest.mark.parametrize(
    "change",
    [{"baseline_cases": 3}, {"increase": 1}, {"false_alarm_years": 0}, {"step_months": 2}, {"marked_rate": 0}],
)
def test_an_impossible_monitor_is_refused(change):
    with pytest.raises(MethodError):
        design_monitor(**{"births": 5000, "baseline_rate": 0.01} | change)
