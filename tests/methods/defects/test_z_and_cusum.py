import numpy as np
import pytest
from scipy import stats

from apps.methods.count_laws import upper_limit
from apps.methods.defects import cusum, cusum_arl, z_monitor
from apps.methods.errors import MethodError


def test_limits_follow_the_births():
    result = z_monitor(cases=[15, 16, 4, 5, 10], births=[10000] * 3 + [5000] * 2, baseline_rate=0.001)
    assert (result.lower, result.upper) == ((5, 5, 5, 2, 2), (15, 15, 15, 9, 9))
    assert result.signal == (None, "high", "low", None, "high")


def test_an_anomaly_never_seen_before_is_high_at_its_third_case():
    assert z_monitor(cases=[2, 3], births=[9000, 9000], baseline_rate=0).signal == (None, "high")


def test_a_period_without_births_is_not_low():
    result = z_monitor(cases=[0, None, 0], births=[None, 10000, 10000], baseline_rate=0.001)
    assert (result.signal, result.expected) == ((None, None, "low"), (None, None, 10))


@pytest.mark.parametrize("tail", [0.95, 0.05, 1e-6])
def test_quantiles_agree_with_scipy(tail):
    means = np.geomspace(0.001, 5000, 60)
    assert np.array_equal(upper_limit(tail, means), stats.poisson.ppf(1 - tail, means))
    assert np.array_equal(upper_limit(tail, means, 2.5), stats.nbinom.ppf(1 - tail, means / 1.5, 0.4))


@pytest.mark.parametrize("cases", [[12], [-1], [1.5], [float("nan")], [], [1, 1]])
def test_bad_counts_are_refused(cases):
    with pytest.raises(MethodError):
        z_monitor(cases=cases, births=[10], baseline_rate=0.001)


def test_cusum_alarms_at_h_and_restarts():
    result = cusum(cases=[2, 5, None, 6, 1, 4, 9], k=3, h=5)
    assert (result.statistic, result.alarms) == ((0, 2, None, 5, 0, 1, 7), (3, 6))
    assert cusum(cases=[2, 4, 1, 0, 4], k=1.4, h=4).alarms == (4,)


def test_k_and_yasudas_chart_follow_each_periods_births():
    result = cusum(cases=[3, 0], births=[2000, 1000], baseline_rate=0.001, increase=2, h=5)
    assert result.k == pytest.approx((2 / np.log(2), 1 / np.log(2)))
    assert (result.excess, result.excess_rate) == ((1, 0), (5, -5))


@pytest.mark.parametrize(
    ("mean", "k", "h", "arl"),
    [(0.5, 0.7, 4, 148.941708623437), (4, 5.8, 6.5, 530.835702299725), (20, 12, 15, 2.46171552296888)],
)
def test_run_lengths_of_r_surveillance_arlcusum(mean, k, h, arl):
    assert cusum_arl(mean=mean, k=k, h=h).arl == pytest.approx(arl, rel=1e-9)


@pytest.mark.parametrize(("mean", "k", "h"), [(1, 1.25, 3.3), (0.02, 0.05, 2), (2, 0, 5), (3, 9, 0.5), (2, 3, 1)])
def test_run_length_equals_the_plain_markov_chain(mean, k, h):
    states, counts = round(h * 20), np.arange(80)
    chain = np.zeros((states, states + 1))
    for state in range(states):
        np.add.at(
            chain[state], np.clip(state + 20 * counts - round(20 * k), 0, states), stats.poisson.pmf(counts, mean)
        )
    plain = np.linalg.solve(np.eye(states) - chain[:, :-1], np.ones(states))[0]
    assert cusum_arl(mean=mean, k=k, h=h).arl == pytest.approx(plain, rel=1e-8)


def test_h_is_the_least_that_reaches_the_run_length():
    found = cusum_arl(mean=4, k=5.8, target_arl=500)
    assert cusum_arl(mean=4, k=5.8, h=found.h - 0.1).arl < 500 <= found.arl


def test_no_births_are_limits_of_zero_and_not_a_missing_report():
    result = z_monitor(cases=[0, None], births=[0, 100], baseline_rate=0.001)
    assert (result.expected, result.upper, result.rate) == ((0, None), (0, None), (None, None))
