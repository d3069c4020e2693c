from statistics import mean, stdev

import pytest

from apps.methods.errors import MethodError
from apps.methods.weekly import ears

CASES = [4, 7, 5, 6, 3, 8, 5, 6, 4, 7, 5, 8, 9, 9, 5]
Z = 3.090232306


@pytest.mark.parametrize(("variant", "baseline"), [("C1", CASES[5:12]), ("C2", CASES[3:10])])
def test_the_limit_comes_from_seven_earlier_weeks(variant, baseline):
    assert ears(CASES, 12, variant).upper[0] == pytest.approx(mean(baseline) + Z * stdev(baseline))


def test_c3_adds_up_three_rises_that_c2_lets_pass():
    c2, c3 = ears(CASES, 11, "C2"), ears(CASES, 11, "C3")
    assert c3.score[2] == pytest.approx(sum(max(0, score - 1) for score in c2.score[:3]))
    assert (c2.alarms, c3.alarms) == ([], [13, 14])
    assert [week for week, upper in enumerate(c3.upper, 11) if CASES[week] > upper] == c3.alarms


def test_a_constant_baseline_alarms_at_any_rise_unless_the_deviation_has_a_floor():
    assert ears([0] * 8 + [1]).alarms == [8]
    assert ears([0] * 8 + [1]).score == [0, None]
    assert ears([0] * 8 + [1], min_sd=0.5).alarms == []


def test_more_sentinels_are_no_outbreak():
    cases = [*CASES[:7], 18]
    assert ears(cases).alarms == [7]
    assert ears(cases, sentinels=[5] * 7 + [15]).alarms == []


def test_unreported_weeks_are_not_zeros():
    assert ears([10, None, 12, 11, None, 10, 12, None]).expected == [11]
    assert ears([10, None, None, 11, None, 10, 12, 99]).upper == [None]


@pytest.mark.parametrize(
    ("options", "field"),
    [
        ({"first": 8, "variant": "C2"}, "first"),
        ({"first": 15}, "first"),
        ({"variant": "C4"}, "variant"),
        ({"alpha": 0}, "alpha"),
        ({"min_sd": -1}, "min_sd"),
        ({"sentinels": [1]}, "sentinels"),
        ({"sentinels": [0] * 15}, "sentinels"),
        ({"sentinels": [1e-300] * 15}, "sentinels"),
        ({"cases": [1.5] * 15}, "cases"),
        ({"cases": [1] * 7}, "cases"),
    ],
)
def test_bad_input_names_its_field(options, field):
    with pytest.raises(MethodError) as caught:
        ears(**{"cases": CASES, **options})
    assert caught.value.field == field
