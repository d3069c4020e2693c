from datetime import date

from pytest import approx

from apps.accounts.actors import SYSTEM
from apps.areas.actions import assign_members
from tests.methods.rates.test_comparisons import BIRTHS, EVENTS, YEARS


def test_the_three_chi_squares_of_low_birth_weight(store, ask):
    lines = [f"births,40206,{year},,,,{n}" for year, n in zip(YEARS, BIRTHS, strict=True)]
    store(*lines, *(f"births,40206,{year},,,0-2499g,{n}" for year, n in zip(YEARS, EVENTS, strict=True)))
    answer = ask("trend", indicator="low-birth-weight", area="40206")
    tests = answer["tests"]
    assert [tests[name]["chi2"] for name in ("overall", "trend", "departure")] == approx(
        [33.269357, 6.4724217, 26.796935]
    )
    assert (len(answer["rows"]), answer["break_year"]) == (20, None)


def test_a_rate_that_halves_each_year(store_ages, ask):
    for year, deaths in {2018: 80, 2019: 40, 2020: 20}.items():
        people = {"0-64": 5000, "65+": 1000}
        store_ages(
            f"deaths,40,{year},,{{}},", {"0-64": deaths, "65+": 2 * deaths}, f"population,40,{year},,{{}},", people
        )
        store_ages(f"deaths,00,{year},,{{}},", {"0-64": 40, "65+": 80}, f"population,00,{year},,{{}},", people)
    for indicator in ("adjusted-rate", "death-rate", "smr", "indirect-rate"):
        assert ask("trend", indicator=indicator)["tests"]["change"]["percent"] == approx(-50)
    # Equal expected counts: Σ(O − mean)²/mean over 240, 120 and 60.
    assert ask("trend", indicator="smr")["tests"]["overall"]["chi2"] == approx(120, rel=1e-5)


def test_a_series_crosses_the_icd_break_with_the_earlier_lists_cause(store, ask):
    store(
        "deaths,40,1994,,,ICD9-310,30",
        "deaths,40,1995,,,02106,40",
        *(f"population,40,{y},,,,1000" for y in (1994, 1995)),
    )
    answer = ask("trend", indicator="cause-death-rate", cause="02106", earlier_cause="ICD9-310", first_year=1994)
    assert ([row["count"] for row in answer["rows"]], answer["break_year"]) == ([30, 40], 1995)


def test_a_series_runs_through_a_change_of_code(store, ask):
    store("population,40305,2017,,,,50000", "population,40231,2019,,,,50100")
    rows = ask("trend", indicator="population", area="40231", first_year=2017, last_year=2019)["rows"]
    assert [row["value"] for row in rows] == [50000, None, 50100]
    then = ask("trend", indicator="population", area="40231", first_year=2017, boundaries="then")["rows"][0]
    assert then["reason"] == "The area did not exist on the boundaries chosen."


def test_a_centre_on_todays_boundaries_or_those_of_the_time(store, ask):
    assign_members(actor=SYSTEM, container="4042", members=["40216"], valid_from=date(2020, 4, 1))
    store(*(f"population,{town},{year},,,,{n}" for year in (2019, 2020) for town, n in (("40203", 300), ("40216", 60))))

    def series(boundaries):
        return [
            row["value"] for row in ask("trend", indicator="population", area="4042", boundaries=boundaries)["rows"]
        ]

    assert (series("today"), series("then")) == ([360, 360], [300, 360])
