from datetime import date

import pytest

from apps.alerts.display.wording import rarity_sentence, span_text
from apps.common.numbers import format_expected

pytestmark = pytest.mark.usefixtures("english")


@pytest.mark.parametrize(
    ("start", "end", "period_days", "text"),
    [
        ("2020-12-28", "2021-01-03", 7, "2020 week 53"),
        ("2026-12-28", "2027-01-10", 7, "2026 week 53 to 2027 week 1"),
        ("2021-02-01", "2021-02-28", 7, "2021 week 5 to week 8"),
        ("2021-02-01", "2021-02-28", 31, "2021-02"),
        ("1995-01-01", "1999-12-31", 365, "1995 to 1999"),
        ("2020-04-01", "2021-03-31", 365, "FY2020"),
        ("2021-02-03", "2021-03-09", 31, "2021-02-03 to 2021-03-09"),
    ],
)
def test_a_span_is_told_in_its_own_unit(start, end, period_days, text):
    assert span_text(date.fromisoformat(start), date.fromisoformat(end), period_days) == text


@pytest.mark.parametrize(
    ("p", "days", "words"),
    [
        (0.004, None, "1 of 250 tests (p = 0.004)"),
        (0.0, None, "fewer than 1 of 10,000"),
        (0.02, 350, "once in 11 months"),
        (0.001, 7000, "once in 19 years"),
        (0.0, 1e30, "less than once in 1,000 years"),
    ],
)
def test_rarity_is_told_in_words(p, days, words):
    assert words in rarity_sentence(p, days)


def test_a_small_expected_count_does_not_read_as_zero():
    assert [format_expected(value) for value in (1234.25, 0.039, 1e-7)] == ["1,234.3", "0.039", "<0.001"]
