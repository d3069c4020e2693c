"""A count of 1-4 cannot be had back from anything else in the same result."""

import re

import pytest

TAGAWA = {"40206": 61, "40601": 3, "40602": 17, "40604": 0, "40605": 23, "40608": 29, "40609": 31, "40610": 37}
MAP = {"level": "municipality", "within": "4065", "first_year": 2020, "last_year": 2020}
NUMBERS = ("count", "denominator", "expected", "value", "lower", "upper", "p", "verdict")


@pytest.fixture
def tagawa(store):
    lines = ["deaths,00,2020,,0-64,,100", "deaths,00,2020,,65+,,900"]
    lines += ["population,00,2020,,0-64,,70000", "population,00,2020,,65+,,30000"]
    for town, deaths in TAGAWA.items():
        lines += [f"deaths,{town},2020,,,,{deaths}", f"births,{town},2020,,,,50"]
        lines += [f"population,{town},2020,,0-64,,700", f"population,{town},2020,,65+,,{300 + deaths}"]
    store(*lines)


def hidden(answer):
    rows = [row for row in answer["rows"] if row["hidden"]]
    assert all(row[name] is None for row in rows for name in NUMBERS)
    return {row["area"] for row in rows}


def test_who_sees_what(tagawa, ask, viewer, make_user):
    assert hidden(ask("areas", **MAP)) == set()
    assert hidden(ask("areas", make_user("epidemiologist", ["4065"]), **MAP)) == set()
    assert hidden(ask("areas", viewer, **MAP)) == {"40601", "40602"}
    assert hidden(ask("areas", make_user("epidemiologist", ["40602"]), **MAP)) == {"40601", "40605"}


def test_the_prior_of_a_smoothed_map_is_not_given_away(tagawa, ask, viewer):
    answer = ask("areas", viewer, indicator="smoothed-smr", **MAP)
    assert all(row["value"] == round(row["value"], 1) for row in answer["rows"] if not row["hidden"])
    assert "α" not in "".join(answer["notes"])


def test_natural_increase_goes_with_hidden_deaths(tagawa, ask, viewer):
    rows = [row for row in ask("summary", viewer, **MAP)["rows"] if row["area"] == "40602"]
    assert {row["indicator"] for row in rows if row["hidden"]} == {"death-rate", "natural-increase"}


def test_hidden_areas_stay_out_of_a_correlation(tagawa, ask, viewer):
    assert ask("scatter", viewer, x="old-age-share", y="death-rate", **MAP)["correlation"]["n"] == 6


def test_a_small_reference_is_hidden_too(tagawa, ask, viewer):
    row = ask("trend", viewer, indicator="death-rate", area="40206", reference="40601")["rows"][0]
    assert (row["count"], row["reference_value"], row["p"]) == (61, None, None)


def test_a_series_with_a_hidden_year_is_not_tested(tagawa, store, ask, viewer):
    store("deaths,40601,2019,,,,9", "population,40601,2019,,,,1000")
    tests = ask("trend", viewer, indicator="death-rate", area="40601")["tests"]
    assert (tests["overall"], tests["change"]) == (None, None)


def test_a_profiles_pooled_total_does_not_reveal_a_year(store_ages, ask, viewer):
    for year, deaths in {2018: 2, 2019: 9, 2020: 12}.items():
        for area, scale in (("40206", 1), ("00", 100)):
            store_ages(
                f"deaths,{area},{year},,{{}},", {"0-64": 0, "65+": deaths * scale},
                f"population,{area},{year},,{{}},", {"0-64": 700 * scale, "65+": 300 * scale},
            )  # fmt: skip
    rows = ask("profile", viewer, area="40206")["rows"]
    assert [row["count"] for row in rows if row["indicator"] == "adjusted-rate" and not row["sex"]] == [None, None, 12]


def test_deaths_by_cause_and_age_are_covered_both_ways(store_ages, ask, viewer):
    store_ages(
        "deaths,40206,2020,,{},02100", {"0-64": 2, "65+": 30},
        "deaths,40206,2020,,{},09200", {"0-64": 10, "65+": 40},
    )  # fmt: skip
    rows = ask("deaths", viewer, area="40206", causes=["02100", "09200"])["rows"]
    assert {(row["category"], row["age"]) for row in rows if row["hidden"]} == {
        (cause, age) for cause in ("02100", "09200") for age in ("0-64", "65+")
    }


def test_page_chart_and_download_hold_no_trace(tagawa, ask, client_of, viewer):
    secret = next(row for row in ask("areas", **MAP)["rows"] if row["area"] == "40601")
    for extra in ({}, {"download": "csv"}):
        text = client_of(viewer).get("/indicators/map/", MAP | extra).content.decode()
        assert "香春町" in text
        for name in ("value", "lower", "upper", "expected"):
            assert str(secret[name])[:8] not in text
        assert not re.search(rf"[>：]{secret['value']:.1f}\b", text)
