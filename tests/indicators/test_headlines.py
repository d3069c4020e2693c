"""Headlines that could mislead: verdicts, references that hold the area, and what stands out."""

import pytest
from pytest import approx

PEOPLE = {"0-64": 70_000, "65+": 30_000}


def test_one_death_is_not_significantly_high(store_ages, one):
    store_ages("deaths,40206,2020,,{},", {"0-64": 1, "65+": 0}, "population,40206,2020,,{},", {"0-64": 700, "65+": 300})
    store_ages("deaths,00,2020,,{},", {"0-64": 7, "65+": 3}, "population,00,2020,,{},", PEOPLE)
    row = one("adjusted-rate")
    assert (row["verdict"], row["test"], row["p"]) == ("same", "gamma", approx(0.19, abs=0.02))


@pytest.mark.parametrize("significance", ["0.05", "0.01", "0.1"])
@pytest.mark.parametrize(
    ("indicator", "limits"),
    [("death-rate", "exact"), ("smr", "normal"), ("adjusted-rate", "normal"), ("adjusted-rate", "byar")],
)
def test_no_verdict_contradicts_its_interval(store, ask, indicator, limits, significance):
    lines = []
    for deaths, year in enumerate(range(1995, 2015), 1):
        for age, share in (("0-64", deaths // 2), ("65+", deaths - deaths // 2)):
            lines += [f"deaths,40206,{year},,{age},,{share}", f"population,40206,{year},,{age},,500"]
            lines += [f"deaths,00,{year},,{age},,350", f"population,00,{year},,{age},,50000"]
    store(*lines)
    rows = ask("trend", area="40206", indicator=indicator, limits=limits, significance=significance)["rows"]
    assert {"same", "high"} <= {row["verdict"] for row in rows}
    for row in rows:
        holds_reference = row["lower"] <= row["reference_value"] <= row["upper"]
        assert holds_reference == (row["verdict"] == "same") == (row["p"] >= float(significance))


@pytest.fixture
def falling(store_ages):
    """Fukuoka's mortality falls by 1% a year, and Japan's by 3%."""
    for at, year in enumerate(range(2010, 2020)):
        for area, fall in (("40", 0.99), ("00", 0.97)):
            died = {age: round(n * fall**at) for age, n in {"0-64": 2000, "65+": 9000}.items()}
            store_ages(f"deaths,{area},{year},,{{}},", died, f"population,{area},{year},,{{}},", PEOPLE)


def finding(client, page, **filters):
    return client.get(f"/indicators/{page}/", filters).context["document"].blocks[0].text


@pytest.fixture
def english_client(fukuoka, client_of, administrator):
    administrator.language = "en"
    administrator.save()
    return client_of(administrator)


def test_a_trend_opens_on_the_adjusted_rate_and_an_smr_says_what_it_is_relative_to(falling, english_client):
    assert "fell by 1.0% a year" in finding(english_client, "trend")
    assert "relative to Japan, rose by 2.1% a year" in finding(english_client, "trend", indicator="smr")


def test_the_apis_trend_keeps_the_smr_as_its_default(falling, ask):
    assert {row["indicator"] for row in ask("trend")["rows"]} == {"smr"}


def test_a_turn_is_said_drawn_and_in_the_api(store, ask, english_client):
    for year in range(2000, 2020):
        births = 5000 * (1.02 ** (year - 2008) if year <= 2008 else 0.96 ** (year - 2008))
        store(f"births,40,{year},,,,{round(births)}", f"population,40,{year},,,,500000")
    fitted = ask("trend", indicator="birth-rate")["tests"]["joinpoints"]
    assert (fitted["joinpoints"], [each["percent"] for each in fitted["segments"]]) == (
        [2008],
        approx([2, -4], abs=0.01),
    )
    assert ask("trend", indicator="birth-rate", joinpoints=0)["tests"]["joinpoints"]["joinpoints"] == []
    document = english_client.get("/indicators/trend/", {"indicator": "birth-rate"}).context["document"]
    assert "turned in 2008: up 2.0% a year in 2000–2008, down 4.0% a year in 2008–2019" in document.blocks[0].text
    assert "Joinpoint" in [trace["name"] for trace in document.charts()[0].data]


def test_the_rest_of_the_prefecture_leaves_the_area_out(store_ages, one, english_client):
    store_ages("deaths,40130,2020,,{},", {"0-64": 20, "65+": 180}, "population,40130,2020,,{},", PEOPLE)
    store_ages(
        "deaths,40,2020,,{},",
        {"0-64": 30, "65+": 270},
        "population,40,2020,,{},",
        {a: 2 * n for a, n in PEOPLE.items()},
    )
    assert one("smr", "40130", reference="40")["value"] == approx(100 * 200 / 150)
    assert one("smr", "40130", reference="rest-40")["value"] == approx(200)
    assert one("death-rate", "40130", reference="rest-40")["reference_value"] == approx(1)
    notice = (
        english_client.get("/indicators/profile/", {"area": "40130", "reference": "40"}).context["document"].blocks[1]
    )
    assert "includes the area itself" in notice.text
    assert "(the rest of Fukuoka" in english_client.get(notice.link.url).context["document"].blocks[0].text


def test_what_stands_out_is_large_certain_and_in_order(store_ages, ask):
    #        all causes: significant, but tiny; large; many deaths; significant only if tested alone
    causes = {"": (201_600, 200_000), "02106": (400, 200), "02100": (11_000, 10_000), "20200": (124, 100)}
    causes |= dict.fromkeys(["09200", "09300", "10200"], (500, 500))
    for cause, counts in causes.items():
        for area, count in zip(("40", "00"), counts, strict=True):
            store_ages(f"deaths,{area},2020,,{{}},{cause}", {"0-64": 0, "65+": count})
    for area in ("40", "00"):
        store_ages(f"population,{area},2020,,{{}},", {"0-64": 7_000_000, "65+": 3_000_000})
    profile = ask("profile", area="40")
    assert {row["category"] for row in profile["rows"] if row["indicator"] == "smr" and row["verdict"] == "high"} == {
        "",
        "02106",
        "02100",
        "20200",
    }
    assert [row["category"] for row in profile["stands_out"]] == ["02106", "02100"]


def test_an_smr_that_is_not_significant_says_what_it_could_have_shown(store_ages, one, english_client):
    for area, size in (("40206", 1), ("00", 100)):
        store_ages(f"deaths,{area},2020,,{{}},", {"0-64": size, "65+": 9 * size})
        store_ages(f"population,{area},2020,,{{}},", {"0-64": 700 * size, "65+": 300 * size})
    # With 10 expected, 18 deaths are significant, and a mean of 21.44 gives that many four times in five.
    assert one("smr")["detectable"] == approx(214.4, abs=0.05)
    assert "an SMR of 214 or more, which is 11 deaths in excess" in finding(english_client, "profile", area="40206")


def test_smoothed_maps_and_the_widened_funnel(towns, ask, english_client):
    filters = {"level": "municipality", "cause": ""}
    for indicator in ("smoothed-smr", "spatial-smr"):
        rows = [row for row in ask("areas", indicator=indicator, **filters)["rows"] if row["value"]]
        assert len(rows) == 5
        assert all(row["test"] == "posterior" and 0 <= row["probability_above"] <= 1 for row in rows)
    document = english_client.get("/indicators/map/", filters | {"indicator": "spatial-smr"}).context["document"]
    assert document.charts()[1].title.startswith("Probability of being above 100")
    assert ask("areas", funnel="overdispersed", **filters)["funnel"]["overdispersed"]


def test_the_sex_ratios_of_deaths_and_stillbirths(store, one):
    for kind, indicator in (("deaths", "death"), ("infant_deaths", "infant-death"), ("stillbirths", "stillbirth")):
        store(f"{kind},40206,2020,male,,,30", f"{kind},40206,2020,female,,,20")
        assert one(f"{indicator}-sex-ratio")["value"] == 150


def test_classes_that_do_not_make_up_the_total_are_used_and_said(store, store_ages, ask, one):
    store("deaths,40206,2020,,,,447")
    store_ages("deaths,40206,2020,,{},", {"0-64": 57, "65+": 400}, "population,40206,2020,,{},", PEOPLE)
    row = one("adjusted-rate")
    assert (row["count"], row["age_surplus"], row["reason"]) == (447, 10, "")
    assert "add up to 457, but the total is 447" in " ".join(ask("ages", area="40206")["notes"])


def test_a_source_is_taken_from_which_the_result_can_be_computed(store_ages, ask):
    store_ages("population,40206,2020,,{},", {"0-14": 5000}, source="census")
    store_ages("population,40206,2020,,{},", PEOPLE, source="register")
    store_ages("deaths,40206,2020,,{},", {"0-64": 57, "65+": 400})
    answer = ask("trend", indicator="adjusted-rate", area="40206")
    assert answer["rows"][0]["denominator"] == 100_000


def test_a_saved_picture_names_period_unit_reference_and_source(towns, english_client):
    for page in ("map", "trend", "profile", "ages"):
        for chart in english_client.get(f"/indicators/{page}/", {"area": "40203"}).context["document"].charts():
            said = " ".join(map(str, [chart.title, *chart.download_notes]))
            assert all(words in said for words in ("2020", "Unit:", "Reference:", "Sources:")), chart.title


def test_the_deaths_of_one_sex_are_not_announced_as_everyones(fukuoka, store, english_client):
    store("deaths,40,2020,male,,,30", "deaths,40,2020,female,,,20")
    assert finding(english_client, "deaths", sex="male").endswith("All causes, Male: 30 deaths.")
    assert finding(english_client, "deaths").endswith("All causes: 50 deaths.")


def test_the_ranked_plot_draws_no_one_areas_reference_for_all(fukuoka, store, english_client):
    for area, deaths in {"40": 100, "40202": 10, "40203": 40}.items():
        store(f"deaths,{area},2020,,,,{deaths}", f"population,{area},2020,,,,{5000 if area == '40' else 1000}")

    def lines(reference):
        page = english_client.get("/indicators/map/", {"indicator": "death-rate", "reference": reference})
        return [shape["y0"] for shape in list(page.context["document"].charts())[-1].layout["shapes"]]

    assert lines("40") == [20]
    assert lines("rest-40") == []


def test_a_cancer_of_one_sex_says_when_it_is_measured_over_both(fukuoka, store, ask, client_of, administrator):
    store("deaths,40,2020,female,,02113,10", "deaths,40,2020,male,,02113,0")
    store("population,40,2020,female,,,100000", "population,40,2020,male,,,100000")
    both, women = (ask("trend", indicator="cause-death-rate", cause="02113", sex=sex) for sex in ("", "female"))
    assert (both["rows"][0]["value"], women["rows"][0]["value"]) == (5, 10)
    assert any("both sexes" in note for note in both["notes"])
    assert not any("both sexes" in note for note in women["notes"])
    page = client_of(administrator).get("/indicators/trend/?indicator=cause-death-rate&cause=02113")
    _finding, notice, *_rest = page.context["document"].blocks
    assert "男女を合わせた人口" in notice.text


def test_a_scatter_plot_names_the_sources_of_both_axes(towns, ask):
    sources = ask("scatter", x="old-age-share", y="death-rate")["sources"]
    assert {used["kind"] for used in sources} == {"population", "deaths"}
