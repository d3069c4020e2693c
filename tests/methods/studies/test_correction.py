import numpy as np
import pytest
from scipy.optimize import curve_fit

from apps.methods.errors import MethodError
from apps.methods.studies import correction_over_years

YEARS = np.array([1960, 1961, 1963, 1964, 1967, 1970])
CERTIFIED = np.array([700, 720, 760, 800, 850, 900])
VARIANCES = np.array([900.0, 1200, 800, 1500, 700, 1000])
NOISY = CERTIFIED * [1.4, 1.25, 1.3, 1.1, 1.08, 0.97]


def fit(estimates, **more):
    given = {"years": YEARS, "certified": CERTIFIED, "estimates": estimates, "variances": VARIANCES}
    return correction_over_years(**given | more)


def test_the_constant_correction_matches_numpy_least_squares():
    sd = np.sqrt(VARIANCES)
    (gamma,), (residual,), *_ = np.linalg.lstsq((CERTIFIED / sd)[:, None], NOISY / sd)
    result = fit(NOISY)
    assert (result.constant.gamma, result.constant.fit.chi2) == pytest.approx((gamma, residual))
    assert result.constant.fit.df == 5
    assert result.unit.chi2 + residual == pytest.approx(np.sum((NOISY - CERTIFIED) ** 2 / VARIANCES))
    assert result.pooled_unit.chi2 == pytest.approx(np.sum(NOISY - CERTIFIED) ** 2 / VARIANCES.sum())


def test_the_exponential_correction_matches_scipy_curve_fit():
    (gamma, slope), _ = curve_fit(
        lambda t, gamma, slope: gamma * np.exp(slope * t) * CERTIFIED, YEARS - 1960, NOISY, (1, 0), np.sqrt(VARIANCES)
    )
    result = fit(NOISY).exponential
    assert (result.gamma, result.percent_per_year) == pytest.approx((gamma, 100 * np.expm1(slope)), rel=1e-5)
    assert result.fit.df == 4


def test_a_step_is_found_and_its_search_is_paid_for():
    estimates = CERTIFIED * [1.1, 1.1, 1.1, 1, 1, 1]
    searched, given = fit(estimates).step, fit(estimates, step_year=1963).step
    assert (searched.last_year, searched.gamma, searched.fit.chi2) == pytest.approx((1963, 1.1, 0))
    assert searched.against_unit.p == pytest.approx(5 * given.against_unit.p)


def test_two_years_are_too_few_for_an_exponential():
    assert correction_over_years(years=[1, 2], certified=[5, 5], estimates=[6, 7], variances=[1, 1]).exponential is None


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"years": YEARS[::-1]}, "years"),
        ({"variances": VARIANCES * 0}, "variances"),
        ({"step_year": 1970}, "step_year"),
    ],
)
def test_refusals_name_their_field(change, field):
    with pytest.raises(MethodError) as refusal:
        fit(NOISY, **change)
    assert refusal.value.field == field
