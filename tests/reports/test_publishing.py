import io
import zipfile

import docx
import pytest
from django.utils import timezone

from apps.jobs.runner import run_waiting_jobs
from apps.reports.mail import bulletin
from apps.reports.models import Edition
from tests.reports.conftest import table_in, text_of

API = "/api/v1/reports/"
WEEK = API + "weekly/?area=40&week=2024-W05"
BULLETIN = {"kind": "weekly", "area": "40", "period": "2024-W05"}
COMMENTARY = "/reports/weekly/40/2024-W05/commentary/"


@pytest.fixture
def api(api_of, epidemiologist):
    return api_of(epidemiologist)


def test_an_edition_is_rounded_stays_as_issued_and_shows_what_changed(influenza, store, api, client_of, viewer):
    edition = api.post(API + "editions/", BULLETIN).json()
    address = f"{API}editions/{edition['id']}/"
    issued = api.get(address).json()["document"]
    assert "X" in [row["of-インフルエンザ"] for row in table_in(issued, "counts")["rows"]]
    assert api.get(address + "changes/").json() == []
    assert api.post(API + "editions/", BULLETIN).json()["id"] == edition["id"]

    store("reports,4065,2024-W05,,,インフルエンザ,300")
    assert api.get(address).json()["document"] == issued
    changes = [(change["issued"], change["today"]) for change in api.get(address + "changes/").json()]
    assert {("■240", "■300"), ("■40.00", "■50.00")} <= set(changes)
    assert api.post(API + "editions/", BULLETIN).json()["number"] == 2
    page = client_of(viewer).get(f"/reports/editions/{edition['id']}/")
    assert "■40.00" in page.text and page.context["later"].number == 2


def test_a_figure_that_the_edition_lacked_is_a_change(influenza, store, api):
    edition = api.post(API + "editions/", BULLETIN).json()
    store("reports,40,2024-W05,,,水痘,50", "sentinels,40,2024-W05,,,水痘,100")
    changes = api.get(f"{API}editions/{edition['id']}/changes/").json()
    (added,) = [change for change in changes if change["today"] == "This figure would be added."]
    assert added["where"].endswith("reports per sentinel, by week")


def test_a_report_without_data_is_not_issued(fukuoka, api):
    assert "nothing to issue" in api.post(API + "editions/", BULLETIN).json()["error"]["message"]


def test_the_offices_parts_order_name_and_notes_are_kept(influenza, api, client_of, epidemiologist):
    layout = {"name": "県週報 <b>", "notes": "問合せ先", "use_recent": "on", "use_notifiable": "on"}
    client_of(epidemiologist).post("/reports/weekly/layout/", layout | {"place_recent": 2, "place_notifiable": 2})
    report = api.get(WEEK).json()
    assert [block["key"] for block in report["blocks"]] == ["notifiable", "recent", "notes"]
    assert (report["title"], text_of(report).count("問合せ先")) == ("県週報 <b>", 1)
    assert "県週報 &lt;b&gt;" in client_of(epidemiologist).get("/reports/weekly/").text
    assert api.put(API + "weekly/layout/", {"parts": ["smrs"]}).status_code == 400


def test_an_edited_commentary_replaces_the_draft_and_knows_when_it_is_old(
    influenza, store, api, client_of, epidemiologist
):
    client = client_of(epidemiologist)
    assert "インフルエンザ" in client.get(COMMENTARY).context["form"].initial["text"]
    client.post(COMMENTARY, {"text": "手洗いを。\n<i>以上</i>"})
    assert text_of(api.get(WEEK).json()).startswith(" 手洗いを。 <i>以上</i>")
    assert not client.get("/reports/weekly/").context["commentary_is_old"]
    store("reports,4065,2024-W05,,,インフルエンザ,300")
    assert client.get("/reports/weekly/").context["commentary_is_old"]

    refused = client.post(COMMENTARY, {"text": "古い画面から"})  # opened before the first was saved
    assert refused.status_code == 200 and "古い画面から" in refused.text and "手洗いを。" in refused.text
    client.post(COMMENTARY, {"use_draft": "yes", "replaces": refused.context["form"]["replaces"].value()})
    assert "per sentinel" in text_of(api.get(WEEK).json())


def test_the_mail_takes_the_issued_edition_only_if_the_office_wants_it(influenza, api, viewer):
    assert list(bulletin(viewer)) == []
    api.put(API + "weekly/layout/", {"parts": ["commentary"], "with_mail": True})
    api.post(API + "editions/", BULLETIN)
    (attachment,) = bulletin(viewer)
    paragraphs = [paragraph.text for paragraph in docx.Document(io.BytesIO(attachment.content)).paragraphs]
    assert f"Edition 1, issued on {timezone.localdate(Edition.objects.get().issued_at)}" in paragraphs


def test_a_yearly_report_begins_with_what_stands_out_and_ends_with_its_sources(cancer, api):
    report = api.get(API + "yearly/?area=4065&year=2024").json()
    keys = [block["key"] for block in report["blocks"]]
    assert (keys[0], keys[-2:]) == ("stands_out", ["sources", "notes"])
    assert "150.0" in str(table_in(report, "smrs-both")["texts"][0].values())
    assert {"defects", "infections", "own"} <= {part["part"] for part in report["left_out"]}


def test_all_centres_come_in_one_zip_that_only_its_owner_gets(cancer, api, api_of, make_user):
    address = f"{API}bundles/{api.post(API + 'bundles/', {'year': 2024}).json()['id']}/"
    assert api.get(address + "file/").status_code == 404
    assert api.post(API + "bundles/", {"year": 2024}).status_code == 400
    run_waiting_jobs()
    assert api.get(address).json()["status"] == "done"
    with zipfile.ZipFile(io.BytesIO(api.get(address + "file/").content)) as archive:
        assert len(archive.namelist()) == 2 * len({name[:4] for name in archive.namelist()}) > 20
        own = next(name for name in archive.namelist() if name.startswith("4065") and name.endswith("docx"))
        assert docx.Document(io.BytesIO(archive.read(own))).tables
    assert api_of(make_user("epidemiologist", ["40"])).get(address + "file/").status_code == 404
