"""The trace of a count that a result has added up."""

import pytest

from apps.areas.hierarchy import load_hierarchy
from apps.areas.scope import policy_for
from apps.common.disclosure import using
from apps.registry.queries import Term, as_spans, reporting_parts, sum_url
from tests.traces import linked_counts, traced_count, untrue_links

WEEKS = Term("reports", ["40"], ["2024-W52/2025-W02"], "水痘", boundaries="then", as_reported=True)


@pytest.fixture
def client(epidemiologist, client_of):
    return client_of(epidemiologist)


def parts_at(client, url):
    return linked_counts(client.get(url).context["document"])["parts", "value"]


def test_a_difference_lists_its_parts_and_each_leads_to_its_own_trace(store, client):
    store("births,40203,2020,,,,30", "deaths,40203,2020,,,,45")
    births = Term("births", ["40203"], ["2020"])
    url = sum_url([births, births._replace(kind="deaths", subtracted=True)])
    assert traced_count(client, url) == "-15"
    assert [(part.value, part.url) for part in parts_at(client, url)] == [
        (30, "/registry/trace/births/2020/40203/?source=vital"),
        (45, "/registry/trace/deaths/2020/40203/?source=vital"),
    ]


def test_many_areas_in_many_periods_are_listed_by_area_first(store, client):
    store("deaths,40203,2020-01,,,,1", "deaths,40203,2020-02,,,,2", "deaths,40205,2020-02,,,,4")
    url = sum_url([Term("deaths", ["40203", "40205"], ["2020-01/2020-02"])])
    parts = parts_at(client, url)
    assert (traced_count(client, url), [part.value for part in parts]) == ("7", [3, 4])
    assert not untrue_links(client, parts)


def test_a_week_without_a_total_is_the_sum_of_the_centres_that_reported(fukuoka, store, client):
    first, second, *_late = reporting_parts("40", load_hierarchy())
    store("reports,40,2024-W52,,,水痘,20", f"reports,{first},2024-W52,,,水痘,7")
    store(f"reports,{first},2025-W02,,,水痘,3", f"reports,{second},2025-W02,,,水痘,4")
    given, partial = parts_at(client, sum_url([WEEKS]))
    assert (traced_count(client, sum_url([WEEKS])), given.value, partial.value) == ("27", 20, 7)
    assert [part.value for part in parts_at(client, partial.url)] == [3, 4]


def test_a_stored_result_leads_to_its_own_source_and_is_told_of_a_later_change(store, client):
    store("deaths,40203,2020,,,,45")
    store("deaths,40203,2020,,,,47", source="other")

    def page_for(shown):
        return client.get(sum_url([Term("deaths", ["40203"], ["2020"])], shown), follow=True)

    assert page_for(47).context["trace"].source == "other"
    assert "notice warning" not in page_for(45).text
    assert "元の結果の値は44です" in page_for(44).text


def test_a_sum_is_only_for_those_who_get_every_part_exactly(store, epidemiologist, viewer, client, client_of):
    store("deaths,40203,2020,,,,3", "deaths,41,2020,,,,3")
    across = [Term("deaths", ["40203"], ["2020"]), Term("deaths", ["41"], ["2020"])]
    assert client.get(sum_url(across)).status_code == 403
    assert client_of(viewer).get(sum_url([WEEKS])).status_code == 403
    with using(policy_for(epidemiologist)):
        assert sum_url(across) == ""


@pytest.mark.parametrize(
    "query",
    [
        "area=40",
        "kind=deaths&area=40",
        "kind=deaths&period=2020",
        "kind=deaths&area=99&period=2020",
        "kind=deaths&area=40&period=2021/2020",
        "kind=deaths&area=40&period=2020-01/2020-W09",
        "kind=deaths&area=40&period=1900-01-01/2200-01-01",
        "kind=deaths&area=40&period=2020&source=x",
        "kind=deaths&area=40&period=2020&age=x",
    ],
)
def test_an_address_that_names_no_sum_is_refused(fukuoka, client, query):
    assert client.get(f"/registry/trace/sum/?{query}").status_code == 404


def test_only_unbroken_periods_become_a_span():
    assert as_spans(["2020-11", "2020-12", "2021-01", "2021-03"]) == ["2020-11/2021-01", "2021-03"]
