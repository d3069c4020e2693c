import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.areas.models import Area, Membership
from apps.clusters.models import SavedScan
from apps.jobs.runner import run_waiting_jobs
from tests.clusters.conftest import FILES, TOWNS


@pytest.fixture
def rare(home, store, run_scan):
    """A cluster of two towns, with 3 and 40 deaths."""
    figures = dict.fromkeys(TOWNS, (10_000, 10)) | {"40602": (10_000, 40), "40609": (100, 3)}
    store(
        *(
            f"{kind},{town},2020,,,,{n}"
            for town in TOWNS
            for kind, n in zip(("population", "deaths"), figures[town], strict=True)
        )
    )
    return run_scan(category="")


def uploads():
    return {field: SimpleUploadedFile(name, text.encode()) for field, (name, text) in FILES.items()}


def test_a_viewer_gets_no_figure_that_gives_a_count_back(rare, api_of, client_of, viewer, epidemiologist):
    [exact] = api_of(epidemiologist).get(f"/api/v1/scans/{rare.pk}/clusters/").json()
    assert {region["code"]: region["observed"] for region in exact["regions"]} == {"40602": 40, "40609": 3}
    result = api_of(viewer).get(f"/api/v1/scans/{rare.pk}/").json()["result"]
    [cluster] = result["clusters"]
    assert (cluster["observed"] in (40, 45), cluster["expected"], cluster["rounded"]) == (True, 15, True)
    assert [cluster[key] for key in ("relative_risk", "llr", "p_gumbel")] == [None] * 3
    assert {region["code"]: region["observed"] for region in cluster["regions"]} == {"40602": 40, "40609": None}
    assert (result["null_mean"], result["null_sd"]) == (None, None)

    client, url = client_of(viewer), rare.get_absolute_url()
    shown = [client.get(url).text, client.get(f"{url}geojson/").text, client.get(url, {"download": "csv"}).text]
    telling = [f"{exact[key]:.2f}"[:-1] for key in ("expected", "llr")]
    assert not any(re.search(rf"[^\d.]{re.escape(digits)}", text) for digits in telling for text in shown)
    assert "5の倍数" in shown[1]


@pytest.mark.parametrize(
    ("p", "bound", "cell"), [(0.001, 0.001, "≤ 0.001"), (0.013, 0.05, "≤ 0.05"), (0.437, 1, "> 0.05")]
)
def test_a_viewer_gets_only_a_bound_of_p(rare, api_of, client_of, viewer, p, bound, cell):
    rare.result["clusters"][0] |= {"p": p, "recurrence_interval": 1 / p}
    rare.save()
    [cluster] = api_of(viewer).get(f"/api/v1/scans/{rare.pk}/clusters/").json()
    assert (cluster["p"], cluster["recurrence_interval"]) == (bound, 1 / bound if bound < 1 else None)
    assert cell in client_of(viewer).get(rare.get_absolute_url(), {"download": "csv"}).text


def test_a_rounded_relative_risk_is_computed_from_the_rounded_figures(deaths, run_scan, api_of, viewer):
    scan = run_scan()
    [cluster] = api_of(viewer).get(f"/api/v1/scans/{scan.pk}/clusters/").json()
    observed, expected, total = cluster["observed"], cluster["expected"], scan.result["total_cases"]
    totals = [total - total % 5, total - total % 5 + 5]
    risks = [observed / expected * (rounded - expected) / (rounded - observed) for rounded in totals]
    assert (observed % 5, expected % 5) == (0, 0)
    assert cluster["relative_risk"] in [pytest.approx(risk) for risk in risks]


def test_expected_numbers_do_not_tell_an_editor_the_total_outside_their_scope(rare, api_of, make_user):
    editor = make_user("epidemiologist", scope=["40602", "40609"])
    [cluster] = api_of(editor).get(f"/api/v1/scans/{rare.pk}/clusters/").json()
    assert (cluster["observed"], cluster["expected"], cluster["llr"]) == (43, 15, None)


def test_a_small_cluster_hides_all_that_follows_from_its_count(rare, run_scan, api_of, viewer):
    scan = run_scan(category="", max_regions=1)
    small = next(c for c in api_of(viewer).get(f"/api/v1/scans/{scan.pk}/clusters/").json() if c["codes"] == ["40609"])
    assert small["hidden"]
    assert {small[key] for key in ("observed", "expected", "relative_risk", "llr", "p", "p_gumbel")} == {None}


def test_only_clusters_in_scope_are_shown(rare, api_of, make_user):
    url = f"/api/v1/scans/{rare.pk}/"
    assert api_of(make_user(scope=["41"])).get(url).status_code == 404
    assert api_of(make_user(scope=["40130"])).get(url).json()["result"]["clusters"] == []
    assert api_of(make_user("epidemiologist", scope=["40602"])).post(f"{url}repeat/").status_code == 403


def test_uploaded_files_are_private_and_their_names_stay_text(home, api_of, client_of, epidemiologist, make_user):
    url = api_of(epidemiologist).post("/api/v1/scans/files/", uploads(), format="multipart").json()["url"]
    run_waiting_jobs()
    page = client_of(epidemiologist).get(url)
    assert page.context["tabs"][0].codes == ["<b>a", "=b"]
    assert "<b>a" not in page.text and "\\u003Cb\\u003Ea" not in page.text
    assert client_of(make_user("epidemiologist", scope=["40"])).get(url).status_code == 404


def test_a_school_sees_the_scan_of_the_health_centre_that_serves_its_city(report_week, make_user):
    centre = Area.objects.create(code="4099", kind="centre", name="centre", parent_id="40").code
    Membership.objects.create(container_id=centre, member_id="40100")
    saved = SavedScan.objects.create(name="schools", kind="absences", area_id=centre)
    assert list(SavedScan.objects.visible_to(make_user(scope=["S00"]))) == [saved]
    assert not SavedScan.objects.visible_to(make_user(scope=["40602"]))


def test_a_list_does_not_say_no_cluster_where_there_is_one_out_of_scope(rare, client_of, make_user):
    [row] = client_of(make_user(scope=["40130"])).get("/clusters/").context["document"]["runs"].rows
    assert row["outcome"].value == "担当範囲に集積なし"
