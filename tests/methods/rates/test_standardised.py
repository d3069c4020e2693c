"""Adjusted rates and SMRs. Kataoka (1999) works the Fukuoka and area A examples; the rest are from R."""

import math

import numpy as np
import pytest
from pytest import approx

from apps.methods.distributions import funnel_limits, poisson_tail
from apps.methods.errors import MethodError
from apps.methods.rates import STANDARD_POPULATIONS, adjusted_rate, fertility_rate, smr, smr_by_age

FUKUOKA_1995 = {
    "cases": [892, 5026, 31239],
    "population": [1881839, 2000449, 1014163],
    "reference_cases": [22504, 126596, 772402],
    "reference_population": [46739063, 51919607, 25640277],
}
MODEL_1985 = [0.428, 0.421, 0.151]


def test_kataoka_adjusted_rate_of_fukuoka():
    result = adjusted_rate(**FUKUOKA_1995, standard=MODEL_1985, per=1000)
    assert (result.rate, result.reference_rate, *result.normal) == approx((5.912, 5.781, 5.851, 5.973), abs=5e-4)
    assert (result.z_own_variance, result.z) == approx((4.206, 4.253), abs=5e-4)


def test_kataoka_area_a():
    result = adjusted_rate(cases=[40, 260, 1200], population=[135000, 90000, 75000], standard=MODEL_1985, per=1000)
    assert (result.rate, result.normal[1] - result.rate) == approx((3.759, 0.205), abs=5e-4)


def test_kataoka_smr_of_fukuoka():
    result = smr_by_age(**FUKUOKA_1995, per=1000)
    assert (result.observed, round(result.expected), round(result.smr, 1)) == (37157, 36335, 102.3)
    assert (round(result.z, 1), result.significant_at) == (4.3, 0.01)
    assert result.indirect_rate == approx(1000 * 921502 / 124298947 * 37157 / result.expected)


def test_kataoka_older_area_with_the_same_rates_has_smr_100():
    reference = {"reference_cases": [40, 260, 1200], "reference_population": [135000, 90000, 75000]}
    result = smr_by_age(cases=[22, 260, 2160], population=[75000, 90000, 135000], **reference)
    assert (round(result.expected), round(result.smr)) == (2442, 100)


def test_gamma_and_dobson_limits_match_epitools_and_phe():
    standard = [3321677, 992312, 1438509, 6528556]
    result = adjusted_rate(cases=[8, 6, 8, 0], population=[4885, 1705, 2197, 9293], standard=standard)
    assert (*result.gamma, *result.dobson) == approx((72.23709296, 175.4909017, 72.20195202, 174.8062677))


def test_no_cases_still_have_an_upper_limit():
    result = adjusted_rate(cases=[0, 0], population=[1000, 0], standard=[1, 1], per=1000)
    assert result.gamma == approx((0, -math.log(0.025) / 2))
    assert (result.dobson, result.empty_classes) == (None, 1)


def test_exact_and_byar_limits_match_r():
    result = smr(observed=5, expected=2.2)
    assert (*result.exact, *result.byar) == approx((73.79483591, 530.3787309, 73.24307799, 530.3710965))
    assert (result.p_tail, result.significant_at) == (approx(0.07249630886), None)
    assert smr(observed=1, expected=2).normal[0] == 0


def test_unknown_ages_count_as_observed_only():
    plain, more = smr_by_age(**FUKUOKA_1995), smr_by_age(**FUKUOKA_1995, unknown_age=7)
    assert (more.observed, more.expected) == (plain.observed + 7, plain.expected)


def test_the_funnel_holds_exactly_the_counts_that_are_not_significant():
    expected = np.array([0.5, 3.0, 12.88, 80.0])
    for mean, lower, upper in zip(expected, *funnel_limits(expected, 0.025), strict=True):
        for observed in range(130):
            assert (lower <= 100 * observed / mean <= upper) == (poisson_tail(observed, mean) >= 0.025)


def test_total_fertility():
    women = [11800, 12900, 12100, 13400, 15000, 16800, 19200]
    assert fertility_rate(births=[31, 260, 910, 1290, 790, 190, 6], women=women).rate == approx(1.29273058)
    assert fertility_rate(births=[10, 20], women=[100, 100], width=[5, 10]).rate == approx(2.5)


def test_standard_populations_sum_to_their_published_totals():
    totals = {key: sum(standard.weights) for key, standard in STANDARD_POPULATIONS.items()}
    assert totals == {"japan-1985": 120287, "japan-2015": 125319, "who-2000": 100035, "europe-2013": 100000}
    assert all(len(standard.ages) == len(standard.weights) for standard in STANDARD_POPULATIONS.values())


@pytest.mark.parametrize(
    ("change", "field", "index"),
    [
        ({"population": [0, 100]}, "population", 0),
        ({"population": [100]}, "population", None),
        ({"cases": [1, -2]}, "cases", 1),
        ({"cases": [math.nan, 2]}, "cases", 0),
        ({"cases": []}, "cases", None),
        ({"standard": [0, 0]}, "standard", None),
        ({"confidence": 95}, "confidence", None),
        ({"reference_cases": [1, 2]}, "reference_population", None),
    ],
)
def test_bad_input_names_its_cell(change, field, index):
    with pytest.raises(MethodError) as caught:
        adjusted_rate(**{"cases": [1, 2], "population": [50, 100], "standard": [1, 1], **change})
    assert (caught.value.field, caught.value.index) == (field, index)


@pytest.mark.parametrize(("observed", "expected"), [(-1, 3), (2, 0), (1.5, 2), (math.inf, 2), (2, math.nan)])
def test_smr_refuses(observed, expected):
    with pytest.raises(MethodError):
        smr(observed=observed, expected=expected)
