import numpy as np
import pytest

from apps.common.numbers import format_number, format_share, format_signed, format_significant, p_text, with_interval
from apps.common.tables import HIDDEN
from apps.common.text import comma_list
from apps.common.traces import error_bars


@pytest.mark.parametrize(
    ("value", "digits", "text"),
    [(1234.5, 0, "1,235"), (0.25, 1, "0.3"), (-0.04, 1, "0.0"), (0, 0, "0"), (None, 0, "…"), (HIDDEN, 1, "X")],
)
def test_numbers_round_half_up_and_tell_zero_from_missing_from_hidden(value, digits, text):
    assert format_number(value, digits) == text


@pytest.mark.parametrize(
    ("value", "text"),
    [(1234.5, "1,235"), (100, "100"), (2.5, "2.5"), (9.999, "10"), (-1.2345e-5, "-0.0000123"), (1.5e20, "1.5e+20")],
)
def test_significant_figures_keep_whole_digits_and_drop_idle_zeros(value, text):
    assert format_significant(value, 3) == text


def test_a_change_that_rounds_to_zero_has_no_sign():
    assert [format_signed(value, 1) for value in (2.55, -2.55, 0.04, None)] == ["+2.6", "-2.6", "0.0", "…"]


def test_shares_p_values_and_intervals(english):
    assert [format_share(share) for share in (0.125, None, np.nan)] == ["12.5%", "…", "…"]
    assert [p_text(p) for p in (0.0009, 0.001, 0.0125)] == ["p < 0.001", "p = 0.001", "p = 0.013"]
    assert with_interval(108.07, (105.84, 110.34), 1, 0.9) == "108.1 (90% interval 105.8 – 110.3)"


def test_a_long_list_counts_the_rest_unless_that_is_one():
    assert [comma_list(names, 2) for names in ("ABC", "ABCD")] == ["A、B、C", "A、Bほか2件"]
    assert comma_list("ABCD", 2, areas=True) == "A、Bほか2地域"


def test_a_missing_value_or_interval_has_no_error_bar():
    bars = error_bars([2, None, 5], [(1, 4), (1, 4), None])
    assert (bars["arrayminus"], bars["array"]) == ([1, None, None], [2, None, None])
