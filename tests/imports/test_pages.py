import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from apps.common.periods import current
from apps.imports import demo
from apps.imports.models import Import, Match
from tests.imports.files import obstacles, stored

REPORT = "福岡県 保健所別 報告数\n,水痘\n田川,3\n<b>ちくし,4\n"


def file(text, name="a.csv"):
    return SimpleUploadedFile(name, text.encode())


@pytest.fixture
def client(fukuoka, client_of, make_user):
    return client_of(make_user("epidemiologist", scope=["40"], language="en"))


@pytest.fixture
def api(fukuoka, api_of, epidemiologist):
    return api_of(epidemiologist)


def test_from_upload_through_the_questions_to_undo(client):
    page = client.post(reverse("imports:upload"), {"files": [file(REPORT)]}, follow=True)
    assert "Give the period" in page.text
    batch = Import.objects.get()
    number = batch.files.get().pk

    page = client.post(
        reverse("imports:answer_file", args=[batch.pk, number]), {f"file{number}-period": "2024年5週"}, follow=True
    )
    assert "&lt;b&gt;ちくし" in page.text
    page = client.post(reverse("imports:answer", args=[batch.pk]), {"match-0": "4059"}, follow=True)
    assert "Ready to store" in page.text
    client.post(reverse("imports:store", args=[batch.pk]))
    assert stored() == {"reports,4065,2024-W05,,,水痘,3", "reports,4059,2024-W05,,,水痘,4"}
    assert client.get(reverse("imports:original", args=[batch.pk, number])).content == REPORT.encode()

    assert "4059" in client.get(reverse("imports:matches")).text
    client.post(reverse("imports:forget_match", args=[Match.objects.get().pk]))
    client.post(reverse("imports:undo", args=[batch.pk]))
    client.post(reverse("imports:discard", args=[batch.pk]))
    assert (stored(), Match.objects.count(), Import.objects.count()) == (set(), 0, 0)


def test_a_doubt_about_whom_a_table_counts_stands_above_the_store_button(client):
    table = "2020年 離島在住者\n市町村,出生数\n田川市,2\n"

    page = client.post(reverse("imports:upload"), {"files": [file(table)]}, follow=True).text

    assert page.index("“離島在住者” in the title") < page.index('<button form="store">')


def test_an_import_is_seen_only_by_its_sender(send, client, client_of, viewer):
    batch = send(REPORT)

    assert client.get(batch.get_absolute_url()).status_code == 404
    assert client.get(reverse("imports:original", args=[batch.pk, batch.files.get().pk])).status_code == 404
    assert client_of(viewer).get(reverse("imports:upload")).status_code == 403


def test_typing_a_week(client, store):
    week = current("week").shift(-1)
    store(f"sentinels,4065,{week.shift(-1)},,,水痘,3")
    url = reverse("imports:type_week") + "?area=4065"
    assert client.get(url).context["form"]["sentinels:水痘"].value() == "3"

    page = client.post(url, {"reports:水痘": "1.5", "reports:手足口病": "7"})
    assert "whole number" in page.text
    assert 'value="7"' in page.text
    client.post(
        url, {"reports:水痘": "１２", "sentinels:水痘": "3", "reports:手足口病": "…", "sentinels:ヘルパンギーナ": "3"}
    )

    assert {line for line in stored() if week.text in line} == {
        f"reports,4065,{week},,,水痘,12",
        f"sentinels,4065,{week},,,水痘,3",
        f"reports,4065,{week},,,手足口病,",
    }
    assert "cannot be emptied" in client.post(url, {"reports:水痘": "1"}).text


def test_typing_a_month(client):
    client.post(reverse("imports:type_month") + "?area=4065", {"births:": "50", "anomalies:anencephaly": "0"})

    month = current("month").shift(-1)
    assert stored() == {f"births,4065,{month},,,,50", f"anomalies,4065,{month},,,anencephaly,0"}


def test_a_quarter_stored_under_a_group_s_name_is_corrected_in_place(client, store):
    quarter = current("quarter").shift(-1)
    store(f"anomalies,4065,{quarter},,,無脳症,1")

    client.post(reverse("imports:type_month") + f"?area=4065&period={quarter}", {"anomalies:無脳症": "2"})

    assert stored() == {f"anomalies,4065,{quarter},,,無脳症,2"}


def test_coverage_tells_in_missing_late_and_withheld_apart(client, api, store):
    assert "holds no counts" in client.get(reverse("imports:coverage")).text
    weeks = [current("week").shift(-back) for back in (6, 5, 4, 3)]
    store(f"reports,4065,{weeks[0]},,,水痘,0", f"reports,4065,{weeks[2]},,,水痘,")

    table = client.get(reverse("imports:coverage")).context["document"]["by-area"]

    row = next(row for row in table.rows if "Tagawa" in row["area"] or "田川" in row["area"])
    assert [str(row[week.text].value) for week in weeks] == ["In", "Missing", "Withheld", "Late"]
    (series,) = api.get("/api/v1/coverage/").json()
    assert (series["gaps"], series["is_late"]) == ([weeks[1].text], True)


def test_templates_download(client):
    assert reverse("imports:template", args=["deaths", "xlsx"]) in client.get(reverse("imports:templates")).text
    assert client.get(reverse("imports:template", args=["deaths", "csv"])).text.count("\n") == 121


def test_the_api_stores_or_refuses_with_the_cell(api):
    good = api.post("/api/v1/imports/", {"files": file("area,deaths\n40,5\n"), "period": "2020"}, format="multipart")
    bad = api.post("/api/v1/imports/", {"files": file("area,year,deaths\n40,2021,-5\n")}, format="multipart")

    assert (good.status_code, good.json()["status"], stored()) == (201, "stored", {"deaths,40,2020,,,,5"})
    (detail,) = bad.json()["error"]["details"]
    assert (bad.status_code, detail["file"], detail["row"], detail["column"]) == (400, "a.csv", 2, 3)
    assert len(api.get("/api/v1/imports/").json()["results"]) == 1


def test_the_api_previews_asks_stores_and_undoes(api):
    batch = api.post("/api/v1/imports/", {"files": file(REPORT), "dry_run": True}, format="multipart").json()
    url, (sent,) = f"/api/v1/imports/{batch['id']}/", batch["files"]
    assert sent["preview"]["problems"][0]["asks"] == "period"

    batch = api.post(f"{url}answer/", {"files": [{"id": sent["id"], "period": "2024-W05"}]}).json()
    (unknown,) = batch["files"][0]["preview"]["unknown"]
    assert api.post(f"{url}answer/", {"matches": [{**unknown, "code": "41"}]}).status_code == 403
    api.post(f"{url}answer/", {"matches": [{**unknown, "code": ""}]})

    assert api.post(f"{url}store/").json()["new"] == 1
    assert api.post(f"{url}undo/").json()["status"] == "undone"
    assert api.delete(url).status_code == 204


def test_the_demo_has_a_stored_import_and_a_question(fukuoka, make_user):
    make_user("epidemiologist", scope=["40"], username="epi")

    demo.load()

    assert list(Import.objects.values_list("status", flat=True)) == ["blocked", "blocked", "stored"]


def test_exported_counts_import_again_unchanged(api, api_of, viewer, store):
    store("deaths,40206,2020,male,85+,02100,3", "deaths,40,2018-2022,,,,", "births,40,2020-04,,,2500g+,70")
    store("population,40,2021-01-01,,0-4,,900", source="register")

    for reader, visible in [(api, 4), (api_of(viewer), 3)]:
        exported = SimpleUploadedFile("counts.csv", reader.get("/api/v1/counts/?format=csv").content)
        batch = api.post("/api/v1/imports/", {"files": exported}, format="multipart").json()
        assert (batch["new"], batch["changed"], batch["unchanged"]) == (0, 0, visible)


@pytest.mark.parametrize(("language", "file_type"), [("ja", "xlsx"), ("en", "csv")])
def test_exported_case_records_import_again_unchanged(send, client_of, make_user, language, file_type):
    rows = [f"A{area},2024-04-01,{area},stillbirth,Q00.0 Q21.0\n" for area in ("40206", "4065", "40131", "40")]
    send("key,born_on,area,outcome,codes\n" + "".join(rows), store=True)
    client = client_of(make_user("administrator", language=language))

    batch = send(client.get(reverse("registry:cases") + f"?download={file_type}").content)

    assert (obstacles(batch), batch.unchanged) == ("", 4)


@pytest.mark.parametrize(
    ("record", "links"),
    [
        ("deaths,40203,2020,,,,30", ["/indicators/map/?level=centre"]),
        ("reports,4065,2024-W05,,,水痘,3", ["/weekly/"]),
        ("deaths,40,2020,,,,30", []),
    ],
)
def test_a_stored_import_leads_to_its_figures_by_health_centre(client, record, links):
    client.post(reverse("imports:upload"), {"files": [file(f"kind,area,period,sex,age,category,value\n{record}\n")]})
    page = client.post(reverse("imports:store", args=[Import.objects.get().pk]), follow=True)
    assert re.findall(r'href="([^"]+)">See the (?:map|weekly)', page.text) == links
