import pytest

from apps.methods.errors import MethodError
from apps.methods.thresholds import Thresholds
from apps.methods.weekly import sentinel_level
from apps.methods.weekly.levels import dated_levels

MARKS = {None: ".", "advisory": "a", "warning": "W"}


def marks(levels):
    return "".join(MARKS[level] for level in levels)


@pytest.mark.parametrize(
    ("values", "advisory", "expected"),
    [
        ([9.99, 10, 30, 10, 9.99, 29.99], 10, ".aWW.a"),
        ([29, 31, 11, 9], None, ".WW."),
        ([35, None, 12, 5, None, 12], 10, "W.W..a"),
        ([35, 9, 5], 8, "Wa."),
    ],
)
def test_a_warning_lasts_until_a_reported_week_under_its_end(values, advisory, expected):
    assert marks(sentinel_level(values, 30, 10, advisory).level) == expected


def test_each_week_is_judged_by_the_thresholds_of_its_time():
    before, after = Thresholds(7, 4, 4), Thresholds(2, 1, 1)
    assert marks(dated_levels([3, 3, 3, 1.5], [None, before, after, after])) == "..WW"


@pytest.mark.parametrize(
    ("arguments", "field"),
    [
        (([], 30, 10), "per_sentinel"),
        (([-1], 30, 10), "per_sentinel"),
        (([float("nan")], 30, 10), "per_sentinel"),
        (([1], 10, 30), "end"),
        (([1], 0, 0), "start"),
        (([1], 30, 10, 31), "advisory"),
    ],
)
def test_bad_input_names_its_field(arguments, field):
    with pytest.raises(MethodError) as caught:
        sentinel_level(*arguments)
    assert caught.value.field == field
