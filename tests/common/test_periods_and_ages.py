from datetime import date

import pytest

from apps.common.ages import parse_age, shared_classes
from apps.common.errors import InputError
from apps.common.periods import containing, parse_period, period_range


@pytest.mark.parametrize(
    ("text", "start", "end", "following"),
    [
        ("2020", "2020-01-01", "2020-12-31", "2021"),
        ("FY2020", "2020-04-01", "2021-03-31", "FY2021"),
        ("2020-Q4", "2020-10-01", "2020-12-31", "2021-Q1"),
        ("2020-02", "2020-02-01", "2020-02-29", "2020-03"),
        ("2020-W52", "2020-12-21", "2020-12-27", "2020-W53"),
        ("2026-W53", "2026-12-28", "2027-01-03", "2027-W01"),
        ("2021-12-31", "2021-12-31", "2021-12-31", "2022-01-01"),
        ("2018-2022", "2018-01-01", "2022-12-31", "2023-2027"),
    ],
)
def test_a_period_knows_its_days_and_its_successor(text, start, end, following):
    period = parse_period(text)
    assert (str(period.start), str(period.end), period.shift(1).text) == (start, end, following)


@pytest.mark.parametrize(
    "text", ["", "20", "2021-W53", "2020-13", "2020-00", "2021-02-29", "2022-2018", "0000", "２０２０"]
)
def test_what_is_no_period_is_refused(text):
    with pytest.raises(InputError):
        parse_period(text)


def test_new_years_day_may_lie_in_last_years_week():
    assert containing(date(2021, 1, 1), "week").text == "2020-W53"
    assert len(period_range(parse_period("2020-W01"), parse_period("2021-W01"))) == 54


def test_weeks_do_not_make_up_a_year():
    assert (len(parse_period("2020").split("month")), parse_period("2020").split("week")) == (12, [])


@pytest.mark.parametrize(
    ("layouts", "shared"),
    [
        (["0 1-4 5-79 80-84 85+", "0-4 5-79 80+"], "0-4 5-79 80+"),
        (["0-14 15-64 65+", "0-9 10-64 65+"], "0-64 65+"),
        (["0-4 5-9 15+", "0-4 5-9 10-14 15+"], "0-4 5-9 15+"),
        (["0-64", "0+"], ""),
    ],
)
def test_age_classes_merge_to_what_they_share(layouts, shared):
    merged = shared_classes([parse_age(age) for age in layout.split()] for layout in layouts)
    assert " ".join(map(str, merged)) == shared
