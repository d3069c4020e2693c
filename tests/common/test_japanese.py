from datetime import date
from decimal import Decimal

import pytest

from apps.common.japanese import normalise, parse_date, parse_number, parse_year, squeeze


def test_widths_dashes_and_padding_are_evened_out():
    assert normalise("\ufeff　ＲＳｳｲﾙｽ　　０〜４歳 − ") == "RSウイルス 0~4歳 -"
    assert squeeze("全　国") == "全国"


@pytest.mark.parametrize(
    ("text", "number"),
    [("１，２３４", 1234), ("1 234 567", 1234567), ("△12", -12), ("0.25", Decimal("0.25")), ("007", 7)],
)
def test_numbers(text, number):
    assert parse_number(text) == number


@pytest.mark.parametrize("text", ["", "1,5", "12,34", "1e5", "123¹", "nan", "٣", "9" * 19])
def test_what_is_not_plainly_a_number_is_none(text):
    assert parse_number(text) is None


@pytest.mark.parametrize(
    ("text", "year"),
    [
        ("令和２年", 2020),
        ("令和元年", 2019),
        ("H30", 2018),
        ("平成32年", 2020),
        ("S.60", 1985),
        ("2020", 2020),
        ("R0", None),
    ],
)
def test_years(text, year):
    assert parse_year(text) == year


@pytest.mark.parametrize("text", ["R5.4.1", "令和５年４月１日", "2023/4/1", "2023-04-01", "2023年 4月 1日"])
def test_dates(text):
    assert parse_date(text) == date(2023, 4, 1)


@pytest.mark.parametrize("text", ["2023/2/29", "4/1/2023", "5.4.1"])
def test_impossible_or_ambiguous_dates_are_none(text):
    assert parse_date(text) is None
