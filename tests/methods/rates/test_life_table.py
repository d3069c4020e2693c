import pytest
from pytest import approx

from apps.methods.errors import MethodError
from apps.methods.rates import life_table

# fmt: off
TOWN = {
    "ages": [0, 1, *range(5, 95, 5)],
    "deaths": [2, 2, 2, 0, 1, 6, 6, 10, 18, 17, 37, 44, 71, 120, 182, 349, 466, 646, 783, 1066],
    "population": [2100, 9000, 12600, 13200, 13800, 14700, 14400, 15300, 17700, 19800,
                   22800, 20100, 18000, 17700, 19800, 21900, 16500, 12600, 9000, 5700],
}
# fmt: on


def test_a_made_up_town_matches_phe_indicator_methods():
    table = life_table(**TOWN)
    assert (table.expectancy[0], table.expectancy[-1]) == approx((83.3876715176744, 5.34709193245779))
    assert (table.lower[0], table.lower[-1]) == approx((82.94035, 5.02611), abs=0.01)
    assert sum(table.person_years) / 100_000 == approx(table.expectancy[0])


def test_a_class_that_nobody_survives_leaves_every_number_finite():
    table = life_table(ages=[80, 85, 90], deaths=[1, 3, 1], population=[10, 4, 2])
    assert (table.probability[1], table.survivors[2]) == (1, 0)
    assert table.expectancy[1:] == approx((2.5, 2))


@pytest.mark.parametrize(
    ("change", "field"),
    [({"deaths": [1, 0]}, "deaths"), ({"ages": [5, 5]}, "ages"), ({"population": [0, 9]}, "population")],
)
def test_refuses(change, field):
    with pytest.raises(MethodError) as caught:
        life_table(**{"ages": [0, 5], "deaths": [1, 1], "population": [9, 9], **change})
    assert caught.value.field == field
