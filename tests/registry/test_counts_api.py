import pytest

from apps.accounts.models import AuditEntry
from apps.areas.models import Area

RECORD = {"kind": "deaths", "area": "40203", "period": "2020", "value": 3713}


def values(answer):
    return {(row["area"], row["sex"], row["category"]): row["value"] for row in answer.json()["results"]}


def test_an_upsert_is_safe_to_retry(epidemiologist, api_of):
    answers = [api_of(epidemiologist).post("/api/v1/counts/", {"records": [RECORD]}).json() for _try in range(2)]
    assert answers == [{"new": 1, "changed": 0, "unchanged": 0}, {"new": 0, "changed": 0, "unchanged": 1}]


@pytest.mark.parametrize("bad", [{"period": "2020-13"}, {"value": -1}, {"area": "41"}, {"gender": "male"}])
def test_a_bad_record_is_named_and_nothing_is_stored(epidemiologist, api_of, bad):
    api = api_of(epidemiologist)
    answer = api.post("/api/v1/counts/", {"records": [RECORD, {**RECORD, "sex": "male", **bad}]})
    assert answer.status_code == 400
    assert answer.json()["error"]["details"][0]["field"].endswith(next(iter(bad)))
    assert api.get("/api/v1/counts/").json()["results"] == []


def test_viewers_and_read_only_tokens_store_nothing(viewer, administrator, api_of):
    for api in (api_of(viewer), api_of(administrator, read_only=True)):
        assert api.post("/api/v1/counts/", {"records": [RECORD]}).status_code == 403


def test_no_total_gives_a_small_count_away_on_any_page(store, viewer, epidemiologist, api_of):
    store("deaths,40,2020,,,02100,900", "deaths,40448,2020,,,02106,23", "deaths,40448,2020,female,,02106,20")
    store("deaths,40448,2020,male,,02106,3", "deaths,40448,2020,,,09100,11")
    assert values(api_of(viewer).get("/api/v1/counts/")) == {
        ("40", "", "02100"): None,
        ("40448", "", "02106"): None,
        ("40448", "male", "02106"): None,
        ("40448", "female", "02106"): 20,
        ("40448", "", "09100"): 11,
    }
    assert values(api_of(viewer).get("/api/v1/counts/?page_size=1")) == {("40", "", "02100"): None}
    assert None not in values(api_of(epidemiologist).get("/api/v1/counts/")).values()


def test_a_sites_counts_are_only_for_its_scope(store, make_user, api_of):
    Area.objects.create(code="school-1", kind="site", name="x", parent_id="40203")
    store("absences,school-1,2024-W05,,,,30")
    seen = [len(values(api_of(make_user(scope=[code])).get("/api/v1/counts/"))) for code in ("40", "41")]
    assert seen == [1, 0]


def test_csv_is_whole_audited_and_keeps_text_as_text(store, administrator, api_of):
    store(*(f"reports,40,{year},,,=1+1,9" for year in range(1900, 2020)))
    lines = api_of(administrator).get("/api/v1/counts/?format=csv").content.decode("utf-8-sig").splitlines()
    assert (len(lines), lines[1]) == (121, "reports,40,1900,,,'=1+1,9,surveillance,False")
    assert AuditEntry.objects.filter(target="/api/v1/counts/").count() == 1
