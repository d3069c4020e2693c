"""Indicators of one count over another, from stored records to the API."""

import pytest
from pytest import approx
from scipy import stats

from apps.accounts.actors import SYSTEM
from apps.indicators.report_parts import AreaReport
from apps.registry.anomalies.actions import save_cases

COUNTS = {
    "population,{},2020,male,,": 9000,
    "population,{},2020,female,,": 11000,
    "births,{},2020,male,,": 110,
    "births,{},2020,female,,": 90,
    "births,{},2020,,,0-1499g": 2,
    "births,{},2020,,,1500-2499g": 16,
    "births,{},2020,,,0-999g": 1,  # listed again, inside 0-1499g
    "deaths,{},2020,,,": 260,
    "deaths,{},2020,,,02100": 70,
    "infant_deaths,{},2020,,,": 4,
    "neonatal_deaths,{},2020,,,": 3,
    "early_neonatal_deaths,{},2020,,,": 2,
    "stillbirths,{},2020,,,": 10,
    "late_stillbirths,{},2020,,,": 5,
    "marriages,{},2020,,,": 80,
    "divorces,{},2020,,,": 30,
    "anomalies,{},2020,,,": 7,
}


def test_every_definition(store, one):
    store(*(f"{key.format('40206')},{n}" for key, n in COUNTS.items()))
    wanted = {
        "birth-rate": 10,
        "death-rate": 13,
        "natural-increase": -3,
        "marriage-rate": 4,
        "divorce-rate": 1.5,
        "infant-mortality": 20,
        "neonatal-mortality": 15,
        "early-neonatal-mortality": 10,
        "stillbirth-rate": 1000 * 10 / 210,
        "perinatal-mortality": 1000 * 7 / 205,
        "low-birth-weight": 9,
        "birth-sex-ratio": 100 * 110 / 90,
        "population-sex-ratio": 100 * 9 / 11,
        "anomaly-prevalence": 10_000 * 7 / 210,
        "cause-death-rate": 350,
    }
    assert {key: one(key, cause="02100")["value"] for key in wanted} == approx(wanted)
    assert one("death-rate")["upper"] == approx(stats.chi2.ppf(0.975, 522) / 2 / 20)


def test_perinatal_deaths_were_over_live_births_before_1995(store, one):
    store("births,40206,1994,,,,200", "perinatal_deaths,40206,1994,,,,6")
    assert one("perinatal-mortality", year=1994)["value"] == approx(30)


@pytest.mark.parametrize(
    ("low", "births", "per_mille", "test", "p"),
    [(15, 112, 75, "normal", 0.028643185), (6, 38, 60, "f", 0.0491782976), (8, 60, 55, "poisson", 0.0395541823)],
)
def test_the_test_of_a_proportion_is_named(store, one, low, births, per_mille, test, p):
    town = (f"births,40206,2020,,,,{births}", f"births,40206,2020,,,0-2499g,{low}")
    store(*town, "births,00,2020,,,,1000", f"births,00,2020,,,0-2499g,{per_mille}")
    row = one("low-birth-weight")
    assert (row["test"], row["p"], row["verdict"]) == (test, approx(p), "high")


def test_total_fertility_takes_open_classes_at_the_ends(store_ages, one):
    ages = ["15-19", "20-24", "25-29", "30-34", "35-39", "40-44", "45-49"]
    women = dict(zip(ages, [11800, 12900, 12100, 13400, 15000, 16800, 19200], strict=True))
    births = dict(zip(["0-19", *ages[1:-1], "45+", "unknown"], [31, 260, 910, 1290, 790, 190, 6, 5], strict=True))
    store_ages("population,40206,2020,female,{},", women, "births,40206,2020,,{},", births)
    row = one("fertility-rate")
    assert (row["value"], row["count"], row["unknown_age"]) == (approx(1.29273058), 3477, 5)


def test_pooling_years_does_not_narrow_a_share_of_the_same_people(store_ages, ask):
    for year in (2019, 2020):
        store_ages(f"population,40206,{year},,{{}},", {"0-64": 700, "65+": 300})

    def row(first):
        rows = ask("areas", indicator="old-age-share", level="municipality", first_year=first, last_year=2020)["rows"]
        return next((row["value"], row["lower"]) for row in rows if row["area"] == "40206")

    assert row(2019) == row(2020)


def test_each_row_gives_its_own_reason(store, ask):
    population = [f"population,40206,{year},,,,1000" for year in (2016, 2018, 2019, 2020)]
    deaths = ["deaths,40206,2016,,,,0", "deaths,40206,2017,,,,9", "deaths,40206,2018,,,,", "deaths,40206,2020,,,,12"]
    store(*population, *deaths, "deaths,00,2016,,,,100", "population,00,2016,,,,9000")
    rows = ask("trend", indicator="death-rate", area="40206", first_year=2016, last_year=2020)["rows"]
    assert [(row["count"], row["value"], row["reason"]) for row in rows] == [
        (0, 0, ""),
        (9, None, "Population: not reported for 2017."),
        (None, None, "Deaths: a cell is withheld or unknown in the source."),
        (None, None, "Deaths: not reported for 2019."),
        (12, 12, ""),
    ]
    assert rows[-1]["remark"] == "Not tested. Reference (Japan): Deaths: not reported for 2020."


def test_a_population_is_interpolated_only_on_request_and_never_extrapolated(store, ask):
    deaths = [f"deaths,40206,{year},,,,12" for year in (2016, 2020, 2021)]
    store(*deaths, "population,40206,2015,,,,1250", "population,40206,2020,,,,1000")
    question = {"indicator": "death-rate", "area": "40206", "first_year": 2016, "last_year": 2021}
    assert ask("trend", **question)["rows"][0]["value"] is None
    first, *_, census, last = ask("trend", **question, population="interpolated")["rows"]
    assert (first["value"], first["estimated_population"], census["estimated_population"]) == (10, True, False)
    assert last["value"] is None


def test_a_pooled_table_can_take_the_population_of_its_middle_year(store, ask):
    store("deaths,40206,2018-2022,,,,60", "population,40206,2020,,,,1000")
    rows = ask("areas", indicator="death-rate", level="municipality", population="middle-year")["rows"]
    row = next(row for row in rows if row["area"] == "40206")
    assert (row["period"], row["value"], row["estimated_population"]) == ("2018-2022", 12, True)


def test_two_sources_are_kept_apart_and_named(store, ask):
    store("deaths,40206,2020,,,,12", "population,40206,2020,,,,1000")
    store("population,40206,2020,,,,1200", source="register")
    answer = ask("trend", indicator="death-rate", area="40206", population_source="register")
    assert answer["rows"][0]["value"] == 10
    assert {"kind": "population", "source": "register", "of_reference": False} in answer["sources"]


def test_case_records_count_in_the_prevalence_of_anomalies(store, ask, english):
    case = {"born_on": "2020-04-01", "area": "40206", "outcome": "live", "codes": ["Q00.0"]}
    days = ["2020-01-01", "2020-07-01", "2020-12-31"]
    save_cases(actor=SYSTEM, rows=[case | {"key": day, "born_on": day} for day in days])
    store("births,4065,2020,,,,990", "stillbirths,4065,2020,,,,10")
    [row] = [row for row in ask("areas", indicator="anomaly-prevalence", last_year=2020)["rows"] if row["value"]]
    assert (row["area"], row["category"], row["count"], row["value"]) == ("4065", "all_anomalies", 3, 30)
    table = AreaReport("4065", 2020).birth_defects()["anomalies"]
    assert [row["count"].value for row in table.rows] == [3, 3]
    assert any(note.startswith("There was no case of: ") for note in map(str, table.notes))
