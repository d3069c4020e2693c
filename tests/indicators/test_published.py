"""The National Cancer Center's deaths and populations give its published rates."""

import csv

import pytest
from pytest import approx
from python_calamine import CalamineWorkbook

SEXES = {"男": "male", "女": "female"}


@pytest.fixture
def tidy(shared, fukuoka, store):
    for name in ("population", "cancer_deaths"):
        with (shared / "data" / "japan" / "tidy" / f"{name}.csv").open(encoding="utf-8", newline="") as file:
            store(*(",".join(row) for row in list(csv.reader(file))[1:]))


def test_published_rates_and_the_pages_that_open_on_them(tidy, shared, ask, api_of, client_of, administrator):
    book = CalamineWorkbook.from_path(shared / "data" / "japan" / "vital" / "pref_AllCancer_mortality_1995-2024.xls")
    heading, *rows = book.get_sheet_by_name("asr75").to_python()
    published = {
        (f"{int(row[0]):02d}", SEXES[row[2]], str(int(year))): rate
        for row in rows
        if row[2] in SEXES
        for year, rate in zip(heading[3:], row[3:], strict=True)
    }
    computed = {}
    for year, sex in {(key[2], key[1]) for key in published}:
        question = {"indicator": "adjusted-rate", "standard": "japan-1985", "last_age": 74, "cause": "02100"}
        answer = ask("areas", **question, level="prefecture", sex=sex, first_year=year, last_year=year)
        computed |= {(row["area"], sex, year): row["value"] for row in [*answer["rows"], answer["whole"]]}
    assert len(published) == 48 * 2 * 30
    assert computed == approx(published, rel=1e-8)

    api = api_of(administrator)
    for area, year, sex, wanted in [
        ("40", 2020, "male", (8889, 8224.89, 108.07)),
        ("02", 2024, "female", (2178, 1881.28, 115.77)),
        ("20", 2010, "male", (3544, 4244.43, 83.50)),
    ]:
        rows = api.get("/api/v1/smrs/", {"last_year": year, "sex": sex}).json()["rows"]
        row = next(row for row in rows if row["area"] == area)
        assert (row["count"], row["expected"], row["value"]) == approx(wanted, abs=0.005)

    client = client_of(administrator)
    assert sum(row.shown is not None for row in client.get("/indicators/map/").context["answer"].rows) == 47
    trend = client.get("/indicators/trend/").context["answer"]
    assert (trend.area, [row.span.first for row in trend.rows if row.shown]) == ("40", list(range(1995, 2025)))
