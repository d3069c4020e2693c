import csv
import io

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from python_calamine import CalamineWorkbook

from apps.areas.hierarchy import load_hierarchy
from apps.indicators.measuring.catalogue import INDICATORS

PAGES = ["map", "trend", "profile", "ages", "summary", "deaths", "scatter"]


def test_an_empty_installation_says_what_is_missing(fukuoka, client_of, administrator):
    for page in PAGES:
        assert (
            "人口動態のデータがまだありません" in client_of(administrator).get(f"/indicators/{page}/").content.decode()
        )


def test_every_page_opens_on_a_result_and_downloads_it(towns, client_of, viewer):
    client = client_of(viewer)
    for page in PAGES:
        filters = {} if page in ("map", "summary", "scatter") else {"area": "40203"}
        assert client.get(f"/indicators/{page}/", filters).context["answer"].has_values
        content = client.get(f"/indicators/{page}/", filters | {"download": "xlsx"}).content
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for name in book.sheet_names:
            assert any("出典" in str(row[0]) for row in book.get_sheet_by_name(name).to_python()), (page, name)


def test_every_indicator_draws(towns, client_of, viewer):
    client = client_of(viewer)
    for key in INDICATORS:
        assert client.get(
            "/indicators/map/", {"indicator": key, "within": "4077", "level": "municipality", "cause": ""}
        ).context["answer"]
        assert client.get("/indicators/trend/", {"indicator": key, "area": "40448"}).status_code == 200


def test_percentages_are_rounded_on_the_page_and_exact_in_the_file(towns, client_of, administrator):
    client, filters = client_of(administrator), {"indicator": "low-birth-weight", "first_year": 2019, "last_year": 2019}
    response = client.get("/indicators/map/", filters)
    shown = {row["code"]: row["value"].text for row in response.context["document"]["areas"].rows}
    assert (shown["40204"], shown["40448"]) == ("11%", "3/20")
    assert (
        "40448"
        in next(t for t in response.context["document"].charts()[0].data if "40206" in t.get("locations", ()))[
            "locations"
        ]
    )
    content = client.get("/indicators/map/", filters | {"download": "csv"}).content
    row = next(row for row in csv.reader(io.StringIO(content.decode("utf-8-sig"))) if row[1:2] == ["40204"])
    assert float(row[4]) == 100 * 13 / 120


def test_the_map_opens_on_a_choice_that_can_be_computed(fukuoka, store, store_ages, client_of, viewer):
    store("deaths,40202,2024,,,,900", "deaths,40,2024,,,,50000")  # no population to go with them
    for area in ("00", "40"):
        store_ages(
            f"deaths,{area},2020,,{{}},02100",
            {"0-64": 9, "65+": 50},
            f"population,{area},2020,,{{}},",
            {"0-64": 900, "65+": 500},
        )
    form = client_of(viewer).get("/indicators/map/").context["form"]
    assert [form.cleaned_data[name] for name in ("level", "cause", "last_year")] == ["prefecture", "02100", 2020]


@pytest.mark.parametrize(
    "filters",
    [
        {"area": "99"},
        {"first_year": 2021, "last_year": 2020},
        {"sex": "x"},
        {"first_age": 9, "last_age": 4},
        {"standard": "x"},
    ],
)
def test_a_bad_filter_is_an_error_on_its_field(towns, client_of, api_of, viewer, filters):
    field = list(filters)[-1]
    assert list(client_of(viewer).get("/indicators/trend/", filters).context["form"].errors) == [field]
    assert api_of(viewer).get("/api/v1/indicators/trend/", filters).json()["error"]["details"][0]["field"] == field


def test_the_api_refuses_a_filter_that_it_does_not_know(fukuoka, api_of, viewer):
    assert api_of(viewer).get("/api/v1/smrs/", {"year": 2020}).status_code == 400


def test_queries_do_not_grow_with_the_areas(towns, client_of, viewer):
    client = client_of(viewer)

    def queries(within):
        with CaptureQueriesContext(connection) as captured:
            client.get("/indicators/map/", {"within": within, "level": "municipality", "cause": ""})
        return len(captured)

    queries("40")  # a session's first request also writes to it
    assert queries("40") == queries("4077")


@pytest.mark.parametrize("page", ["trend", "profile"])
def test_an_area_of_more_towns_takes_no_more_queries(fukuoka, store_ages, client_of, viewer, page):
    for area in ("00", *(node.code for node in load_hierarchy().areas_in("40", "municipality"))):
        for sex in ("male", "female"):
            people, died = {"0-64": 9000, "65+": 3000}, {"0-64": 10, "65+": 90}
            store_ages(f"population,{area},2020,{sex},{{}},", people, f"deaths,{area},2020,{sex},{{}},", died)
    client = client_of(viewer)

    def queries(area):
        with CaptureQueriesContext(connection) as captured:
            assert client.get(f"/indicators/{page}/", {"area": area}).context["answer"].has_values
        return len(captured)

    queries("40203")
    assert queries("40") <= queries("4058") == queries("40203")


def test_pooled_deaths_with_one_population_open_on_the_middle_year(fukuoka, store, client_of, api_of, administrator):
    lines = ["population,40206,2020,,0-64,,600", "population,40206,2020,,65+,,400", "deaths,40206,2018-2022,,,,138"]
    for year in range(2018, 2023):
        for age, deaths in (("0-64", 100), ("65+", 5000)):
            lines += [f"population,00,{year},,{age},,100000", f"deaths,00,{year},,{age},,{deaths}"]
    store(*lines)
    client = client_of(administrator)

    page = client.get("/indicators/profile/", {"area": "40206"})
    assert page.context["answer"].focus.computed.value == pytest.approx(100 * 138 / (5 * (0.6 + 20)))
    assert page.context["form"].folds()[0].is_open
    asked = {"level": "municipality", "cause": "", "indicator": "smr"}
    assert "population=middle-year" in client.get("/indicators/map/", asked | {"population": "reported"}).text
    assert "middle-year" not in api_of(administrator).get("/api/v1/indicators/areas/", asked).text
