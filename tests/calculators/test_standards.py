import pytest

from apps.calculators.catalogue import CALCULATORS
from apps.calculators.catalogue.rates import STANDARDS
from apps.methods.errors import MethodError
from apps.methods.rates import STANDARD_POPULATIONS

TOWN = {"cases": [2, 30], "population": [1000, 500], "ages": [0, 65], "standard_name": "europe-2013"}


def rate(**given):
    return CALCULATORS["adjusted-rate"].answer(TOWN | given)["rate"]


def test_a_built_in_standard_is_merged_into_the_classes_given(english):
    assert rate() == pytest.approx(0.805 * 200 + 0.195 * 6000)
    assert rate(last_age=74) == pytest.approx((80_500 * 200 + 10_500 * 6000) / 91_000)
    assert {key: standard.name for key, standard in STANDARD_POPULATIONS.items()}.items() < STANDARDS.items()


@pytest.mark.parametrize(
    ("given", "field"),
    [
        ({"ages": [0, 62]}, "ages"),
        ({"ages": [65, 0]}, "ages"),
        ({"ages": None}, "ages"),
        ({"last_age": 75}, "last_age"),
        ({"standard": [1, 1]}, "standard"),
        ({"standard_name": None}, "standard"),
    ],
)
def test_classes_that_do_not_fit_the_standard_are_refused(given, field):
    with pytest.raises(MethodError) as refusal:
        rate(**given)
    assert refusal.value.field == field
