import pytest
from django.template.loader import render_to_string

from apps.alerts.actions.review import close_alert
from apps.alerts.models import Alert
from apps.alerts.queries import attention
from apps.alerts.signals import Severity, Unchecked
from apps.areas.models import Area
from tests.alerts.builders import report, series_of, weeks_ago

pytestmark = pytest.mark.usefixtures("fukuoka", "clock")


def about(name, number=1, **fields):
    return weeks_ago(number, topic=f"reports:{name}", what=name, **fields)


@pytest.mark.parametrize(
    ("query", "listed"),
    [
        ({}, "strong large small"),
        ({"order": "size"}, "large small strong"),
        ({"show": "all"}, "strong large small old"),
        ({"severity": 3}, "strong"),
        ({"area": "4059"}, "large"),
        ({"topic": "reports:small"}, "small"),
        ({"source": "weekly:2"}, ""),
    ],
)
def test_the_list_filters_and_ranks(viewer, client_of, query, listed):
    strong, large = about("strong", observed=12, severity=Severity.STRONG), about("large", observed=90, areas=("4059",))
    report(about("small"), strong, large, about("old", 30, severity=Severity.STRONG))
    rows = client_of(viewer).get("/alerts/", query).context["alerts"].rows
    assert " ".join(row["alert"].value.split("：")[0] for row in rows) == listed


def test_a_longer_list_takes_no_more_queries(viewer, client_of, django_assert_max_num_queries):
    report(*(about(f"disease {number}", series=series_of(1, 30)) for number in range(30)))
    client = client_of(viewer)
    with django_assert_max_num_queries(26):
        assert len(client.get("/alerts/").context["alerts"].rows) == 30


@pytest.mark.parametrize("areas", [("40206", "40205"), ("4065",), ("40", "41"), ("40131",), ("school",), ("00",)])
def test_the_page_opens_for_any_kind_of_place(administrator, client_of, areas):
    Area.objects.create(code="school", kind="site", name="<b>第一小学校", parent_id="40206", lat=33.6, lon=130.8)
    report(about("<b>flu", areas=areas, series=series_of(None, 2, 30)))
    page = client_of(administrator).get(Alert.objects.get().get_absolute_url())
    assert (page.context["map"] is None) == (areas == ("00",))
    assert "<b>" not in page.text


def test_statistics_count_tests_once_and_closings_by_month(epidemiologist, client_of, api_of, clock):
    signals = about("a"), about("b", 9)
    report(*signals)
    report(*signals)
    close_alert(actor=epidemiologist, alert=Alert.objects.get(topic="reports:a"), reason="chance")
    answer = api_of(epidemiologist).get("/api/v1/alerts/statistics/").json()
    assert answer["weeks"] == [{"week": "2026-W52", "tests": 20, "alarms": 1, "expected_alarms": 0.2}]
    assert answer["closed"]["2026-12"]["chance"] == 1
    assert client_of(epidemiologist).get("/alerts/statistics/").context["closures"].table.rows[0]["chance"] == 1


def test_a_week_without_a_run_is_not_left_out_of_the_statistics(viewer, api_of, clock):
    report()
    clock.advance(weeks=2)
    report()
    weeks = api_of(viewer).get("/api/v1/alerts/statistics/").json()["weeks"]
    assert [(week["week"], week["tests"]) for week in weeks] == [("2026-W52", 20), ("2026-W53", 0), ("2027-W01", 20)]


def test_the_first_page_lists_a_missing_centre_once_and_only_in_scope(make_user, english):
    gaps = (Unchecked("4065", "Not reported yet"), Unchecked("4059", "Not reported yet"))
    for number in range(5):
        report(about("mumps"), source=f"weekly:{number}", unchecked=gaps)
    found = attention(make_user(scope=["4065"]))
    assert [gap.where for gap in found.coverage.gaps] == [found.alerts[0].lead.where]
    assert "1 new, 0 growing" in render_to_string("alerts/_attention.html", {"attention": found})


@pytest.mark.parametrize("path", ["", "statistics/", "subscription/", "subscription/preview/", "outbox/"])
def test_an_empty_installation_has_every_page(viewer, client_of, path):
    assert client_of(viewer).get(f"/alerts/{path}").status_code == 200
