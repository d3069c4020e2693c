import io
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.urls import reverse
from python_calamine import CalamineWorkbook

from apps.clusters.models import SavedScan, Scan
from apps.jobs.runner import run_waiting_jobs
from tests.clusters.conftest import TOWNS

FILES = {
    "coordinates": ("a.coo", "<b>a 35.8 139.7\n=b 35.82 139.68\nc 35.81 139.67\nd 35.9 139.6"),
    "matrix": ("a.mtr", "<b>a =b\n=b c\nc d"),
    "cases": ("a.cas", "<b>a 30 10\n=b 25 10\nc 5 20\nd 10 30"),
}


def uploads():
    return {field: SimpleUploadedFile(name, text.encode()) for field, (name, text) in FILES.items()}


def as_shown(form):
    """What a browser sends of a form that nobody has touched."""
    return {field.name: field.value() for field in form if field.value() not in (None, False)}


def test_the_untouched_form_runs_a_flexible_scan_of_cancer(deaths, client_of, epidemiologist):
    client = client_of(epidemiologist)
    sent = as_shown(client.get("/clusters/new/").context["form"])
    assert "8" in client.post("/clusters/new/", sent | {"estimate": "1"}).context["summary"]
    page = client.post("/clusters/new/", sent, follow=True)
    assert "<progress" in page.text
    run_waiting_jobs()
    scan = Scan.objects.get()
    assert (scan.category, scan.shape, scan.last_period) == ("02100", "flexible", "2020")
    assert all("添田町" in client.get(url).text for url in (scan.get_absolute_url(), "/clusters/"))
    assert client.get(f"/clusters/new/?like={scan.pk}").context["form"]["level"].value() == "municipality"


def test_an_empty_installation_says_what_to_import(home, client_of, administrator):
    assert 'class="empty"' in client_of(administrator).get("/clusters/new/").text


def test_saving_editing_replaying_and_sliding(report_week, client_of, epidemiologist):
    client = client_of(epidemiologist)
    sent = as_shown(client.get("/clusters/new/").context["form"]) | {"baseline": "previous", "replicates": 99}
    assert client.post("/clusters/new/", sent | {"save": ""}).context["form"].errors.keys() == {"name"}
    client.post("/clusters/new/", sent | {"save": "", "name": "schools"})
    run_waiting_jobs()
    report_week(2, S00=50, S01=50)
    saved = SavedScan.objects.get()
    edit = reverse("clusters:edit", args=[saved.pk])
    client.post(edit, as_shown(client.get(edit).context["form"]) | {"max_regions": 5})
    replay = reverse("clusters:replay", args=[saved.pk])
    client.post(replay, {"periods": 2, "duration": 1, "trials": 1})
    run_waiting_jobs()
    assert "S01" in client.get(saved.get_absolute_url()).context["findings"].sentence
    assert len(client.get(replay).context["replay"].episodes) == 1
    quiet, latest = (client.get(f"/clusters/saved/{saved.pk}/run/?position={n}", follow=True).context for n in (0, 1))
    assert (len(quiet["findings"].significant), len(latest["findings"].significant)) == (0, 1)
    assert (len(latest["run_periods"]), latest["scan"].max_regions) == (2, 5)


def test_exports_hold_the_clusters(deaths, run_scan, client_of, epidemiologist):
    url, client = run_scan().get_absolute_url(), client_of(epidemiologist)
    features = json.loads(client.get(f"{url}geojson/").content)["features"]
    assert {(f["properties"]["code"], f["properties"]["cluster_observed"]) for f in features} == {
        ("40602", 174),
        ("40609", 174),
    }
    assert ",174," in client.get(url, {"download": "csv"}).content.decode()
    book = CalamineWorkbook.from_filelike(io.BytesIO(client.get(url, {"download": "xlsx"}).content))
    assert 174 in book.get_sheet_by_index(0).to_python()[1]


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


def test_a_viewer_cannot_work_out_a_small_count(rare, api_of, client_of, viewer, epidemiologist):
    def regions(user):
        [cluster] = api_of(user).get(f"/api/v1/scans/{rare.pk}/clusters/").json()
        return cluster["observed"], {region["code"]: region["observed"] for region in cluster["regions"]}

    assert regions(epidemiologist) == (43, {"40602": 40, "40609": 3})
    assert regions(viewer) == (43, {"40602": None, "40609": None})
    chart = client_of(viewer).get(rare.get_absolute_url()).context["map"]
    assert not any(" 3<" in text or " 40<" in text for trace in chart.data for text in trace.get("hovertext", ()))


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


def test_the_api_runs_a_scan_as_a_job(deaths, api_of, epidemiologist):
    api, asked = api_of(epidemiologist), {"kind": "deaths", "category": "02100"}
    assert api.post("/api/v1/scans/estimate/", asked).json()["regions"] == 8
    accepted = api.post("/api/v1/scans/", asked)
    assert (accepted.status_code, accepted.json()["result"]) == (202, None)
    run_waiting_jobs()
    [scan] = api.get("/api/v1/scans/").json()["results"]
    assert (scan["area"], scan["result"]["clusters"][0]["observed"]) == ("40", 174)


def test_too_large_a_k_is_refused_with_advice(home, store, api_of, administrator):
    store(*(f"{kind},{n:02d},2020,,,,100" for n in range(1, 48) for kind in ("population", "deaths")))
    refusal = api_of(administrator).post("/api/v1/scans/", {"kind": "deaths", "max_regions": 47})
    assert "restricted" in refusal.json()["error"]["message"]


def test_the_api_keeps_saved_scans(report_week, api_of, epidemiologist):
    api = api_of(epidemiologist)
    asked = {"name": "s", "kind": "absences", "preset": "schools", "baseline": "previous", "active": False}
    url = f"/api/v1/saved-scans/{api.post('/api/v1/saved-scans/', asked).json()['id']}/"
    assert api.patch(url, {"replicates": 19}).status_code == 400
    assert api.patch(url, {"active": True}).json()["alpha"] == 0.02
    assert api.post(f"{url}replay/", {"periods": 2}).status_code == 202
    run_waiting_jobs()
    assert api.get(f"{url}replay/").json()["result"]["methods"][0]["periods"] == 2
    assert (api.delete(url).status_code, Scan.objects.count()) == (204, 1)


def test_uploaded_files_are_private_and_their_names_stay_text(home, api_of, client_of, epidemiologist, make_user):
    url = api_of(epidemiologist).post("/api/v1/scans/files/", uploads(), format="multipart").json()["url"]
    run_waiting_jobs()
    page = client_of(epidemiologist).get(url)
    assert page.context["findings"].significant[0].codes == ["<b>a", "=b"]
    assert "<b>a" not in page.text and "\\u003Cb\\u003Ea" not in page.text
    assert client_of(make_user("epidemiologist", scope=["40"])).get(url).status_code == 404


@pytest.fixture
def paths(tmp_path):
    for name, text in FILES.values():
        (tmp_path / name).write_text(text, encoding="utf-8")
    return sorted(map(str, tmp_path.iterdir()))


def test_the_command_scans_files_without_a_database(paths, capsys):
    call_command("scan", *paths, "--format", "json", "--max-regions", "3")
    printed, messages = capsys.readouterr()
    assert json.loads(printed)["clusters"][0]["observed"] == 55
    assert "999/999" in messages


@pytest.mark.parametrize(("flags", "message"), [(["--replicates", "x"], "--replicates"), (["a.txt"], "a.txt")])
def test_the_command_names_what_it_refuses(paths, flags, message):
    with pytest.raises(CommandError, match=message):
        call_command("scan", *paths, *flags)
