"""Results whose sentence or chart could mislead."""

import pytest

from apps.calculators.calculator import Calculation
from apps.calculators.catalogue import CALCULATORS
from apps.calculators.display import REPORTS

pytestmark = pytest.mark.usefixtures("english")


def report(name, row_names=(), **given):
    values = CALCULATORS[name].clean(given)
    return REPORTS[name](Calculation(values, CALCULATORS[name].run(values), list(row_names)))


def test_what_cannot_be_tested_is_not_put_down_to_chance():
    assert "allow no test" in report("cohort-difference", risk=[1, 0], se=[0, 0]).sentence
    reference = {"reference_cases": [0], "reference_population": [1000]}
    assert "allow no test" in report("adjusted-rate", cases=[50], population=[100], standard=[1], **reference).sentence


def test_the_peak_of_a_fiscal_year_goes_by_the_months_typed():
    months = ["Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec", "Jan", "Feb", "Mar"]
    cases = [90, 60, *[20] * 9, 60]
    assert "peak in Apr" in report("seasonality", months, cases=cases).sentence
    assert "peak in Apr" in report("seasonality", months, cases=cases, first_month=4).sentence
    assert "peak in Apr" in report("seasonality", cases=cases, first_month=4).sentence
    assert "peak in Jan" in report("seasonality", cases=cases).sentence


def test_a_rise_is_drawn_rising_when_the_newest_year_comes_first():
    shown = report("percent-change", years=[2022, 2021, 2020], events=[4000, 2000, 1000], exposure=[100_000] * 3)
    assert "The rise is significant" in shown.sentence
    assert shown.chart.data[0]["y"] == [1000, 2000, 4000]


def test_the_z_method_names_periods_with_too_few_cases():
    shown = report("z-monitor", cases=[10, 0], births=[10_000] * 2, baseline_rate=0.001)
    assert "Below the lower limit: 2." in shown.sentence


def test_an_adjusted_rate_says_which_ages_it_covers_and_keeps_its_digits():
    classes = {"ages": [40], "last_age": 74, "standard_name": "japan-2015"}
    shown = report("adjusted-rate", cases=[12], population=[100_000], per=1, **classes)
    assert "is 0.000120 " in shown.sentence
    assert ("Age", "Age 40–74") in shown.facts


@pytest.mark.parametrize(
    ("events", "total", "reference", "percent", "interval"),
    [(19, 140, 0.075, "13.6%", "8.4 – 20.4%"), (10, 2400, 0.001, "0.42%", "0.20 – 0.76%")],
)
def test_a_proportion_has_the_digits_of_its_interval(events, total, reference, percent, interval):
    shown = report("proportion-test", events=events, total=total, reference=reference)
    assert shown.sentence.startswith(f"The proportion is {percent},")
    assert shown.facts[0][1] == interval
