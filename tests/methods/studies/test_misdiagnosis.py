import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import multinomial

from apps.methods.errors import MethodError
from apps.methods.examples import APLASTIC_ANAEMIA_1959 as TABLE_4
from apps.methods.studies import misdiagnosis

SMALL = {"deaths": [100, 50], "autopsies": [12, 5], "found": [9, 1], "confirmed": [9, 3]}


def test_the_random_model_gives_the_papers_table():
    result = misdiagnosis(**TABLE_4, model="random")
    assert result.by_category == pytest.approx([504, 53, 106, 77, 0, 23, 55, 132], abs=1)
    assert result.variance_by_category == pytest.approx([1528, 1122, 3134, 1293, 0, 149, 1448, 17196], rel=0.02)
    assert (result.estimate, result.variance) == pytest.approx((949.15576, 25782.486))
    assert result.statistic == pytest.approx(2.23, abs=0.02)
    assert (result.error_rate, result.error_rate_corrected) == pytest.approx((-0.2519668, -0.2733746))


def test_the_preferential_model_gives_the_papers_table():
    result = misdiagnosis(**TABLE_4, model="preferential")
    assert result.discount == pytest.approx([0.660, 0.286, 0.213, 0.391, 0.988, 1, 0.277, 0.057], abs=0.001)
    # The last row is printed as 11 with variance 134, but its own counts give 12.3 and 152.
    assert result.by_category[:-1] == pytest.approx([559, 44, 41, 42, 0, 23, 18], abs=1)
    assert result.variance_by_category[:-1] == pytest.approx([1107, 911, 622, 440, 0, 172, 165], rel=0.03)
    assert (result.estimate, result.variance) == pytest.approx((738.84642, 3558.042))
    assert result.statistic == pytest.approx(0.22, abs=0.02)


def test_one_finding_among_all_other_deaths_makes_the_random_estimate_fragile():
    result = misdiagnosis(**TABLE_4)
    assert result.largest_step == pytest.approx(591494 / 4505)
    assert result.fragile
    assert result.gamma_interval[1] > result.interval[1]


def test_categories_with_ten_autopsies_or_fewer_are_named():
    assert misdiagnosis(**SMALL | {"autopsies": [11, 10]}).few_autopsies == (1,)


def test_a_full_count_has_no_error_and_no_test():
    result = misdiagnosis(**SMALL | {"deaths": [12, 5]})
    assert (result.estimate, result.gamma_interval, result.p, result.fragile) == (10, (10, 10), None, False)


def test_a_cause_never_found_has_no_error_rate():
    result = misdiagnosis(**SMALL | {"found": [0, 0], "confirmed": [0, 3]})
    assert (result.estimate, result.error_rate, result.fragile) == (0, None, True)


@pytest.mark.parametrize(
    ("change", "field", "index"),
    [
        ({"autopsies": [12, 51]}, "autopsies", 1),
        ({"autopsies": [12, 0], "found": [9, 0], "confirmed": [9, 0]}, "autopsies", 1),
        ({"found": [9, 6]}, "found", 1),
        ({"found": [9, 3]}, "confirmed", 1),
        ({"confirmed": [8, 3]}, "confirmed", 0),
        ({"deaths": [100, math.nan]}, "deaths", 1),
        ({"deaths": [100.5, 50]}, "deaths", 0),
        ({"found": [9]}, "found", None),
        ({"model": "preferential", "discount": [1, 0]}, "discount", 1),
        ({"discount": [1, 1]}, "discount", None),
    ],
)
def test_impossible_input_names_its_cell(change, field, index):
    with pytest.raises(MethodError) as refusal:
        misdiagnosis(**SMALL | change)
    assert (refusal.value.field, refusal.value.index) == (field, index)


@st.composite
def tables(draw):
    rows = []
    for category in range(draw(st.integers(1, 4))):
        deaths = draw(st.integers(1, 10**6))
        autopsies = draw(st.integers(1, deaths))
        found = draw(st.integers(0, autopsies))
        rows.append((deaths, autopsies, found, draw(st.integers(0, autopsies - found)) if category else found))
    return dict(zip(TABLE_4, zip(*rows, strict=True), strict=True))


@given(tables())
@settings(deadline=None, max_examples=60)
def test_without_discounts_the_models_agree_and_no_category_gives_more_than_its_deaths(table):
    undiscounted = misdiagnosis(**table, model="preferential", discount=[1] * len(table["deaths"]))
    assert undiscounted.estimate == pytest.approx(misdiagnosis(**table).estimate)
    result = misdiagnosis(**table, model="preferential")
    assert all(0 <= part <= y * (1 + 1e-9) for part, y in zip(result.by_category, table["deaths"], strict=True))
    assert math.isfinite(result.gamma_interval[1])


def test_the_bias_and_variance_match_the_papers_multinomial_model_summed_exactly():
    deaths, autopsies, discount = 4000, 400, 0.4
    right, missed = 2400, 400
    chances = np.array([missed, discount * right, deaths - right - missed])
    found, confirmed = (grid.ravel() for grid in np.mgrid[0:150, 100:220])
    outcomes = np.column_stack([found, confirmed, autopsies - found - confirmed])
    weights = multinomial.pmf(outcomes, autopsies, chances / chances.sum())
    estimates = discount * deaths * found / (discount * autopsies + (1 - discount) * confirmed)
    mean = weights @ estimates

    # At these counts, the estimates equal the truth above, to rounding.
    result = misdiagnosis(
        deaths=[1, deaths],
        autopsies=[1, autopsies],
        found=[1, 62],
        confirmed=[1, 150],
        model="preferential",
        discount=[1, discount],
    )
    assert result.bias == pytest.approx(mean - missed, rel=0.02)
    assert result.variance == pytest.approx(weights @ (estimates - mean) ** 2, rel=0.02)
