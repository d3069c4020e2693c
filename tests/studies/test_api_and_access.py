from datetime import date

import pytest

from apps.common.sheets import read_sheets
from apps.studies import demo
from apps.studies.models import CohortStudy, MisdiagnosisStudy

MISDIAGNOSIS, COHORT = "/api/v1/studies/misdiagnosis/", "/api/v1/studies/cohort/"
ROW = {"year": 2020, "category": "A", "deaths": 100, "autopsies": 20, "found": 16, "confirmed": 16}
STUDY = {"title": "A study", "area": "40", "rows": [ROW]}
FOLLOW_UP = {
    "title": "A cohort",
    "area": "40",
    "diseases": ["Common", "Rare"],
    "rows": [{"examination": "1", "examined": 100, "new_cases": [30, 3]}],
}


def test_a_study_is_made_read_replaced_and_deleted(api_of, epidemiologist):
    api = api_of(epidemiologist)
    made = api.post(MISDIAGNOSIS, STUDY).json()
    assert made["result"]["years"][0]["random"]["estimate"] == 80
    url = f"{MISDIAGNOSIS}{made['id']}/"
    changed = api.put(url, made | {"rows": [ROW | {"deaths": 200}]}).json()
    assert changed["result"]["years"][0]["random"]["estimate"] == 160
    assert [study["title"] for study in api.get(MISDIAGNOSIS).json()["results"]] == ["A study"]
    assert read_sheets(api.get(url + "export/").content)[0].rows[1][2] == "160"
    assert (api.delete(url).status_code, api.get(url).status_code) == (204, 404)


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"rows": [ROW | {"autopsies": 101}]}, "rows.0.autopsies"),
        ({"rows": [ROW | {"autopsy": 1}]}, "rows.0.autopsy"),
        ({"rows": []}, "rows"),
        ({"categories": [{"name": "B"}]}, "categories.0.name"),
        ({"categories": [{"name": "A", "discount": "nan"}]}, "categories.0.discount"),
        ({"registry_area": "13101"}, "registry_area"),
        ({"step_year": 2020}, "step_year"),
    ],
)
def test_a_refusal_names_its_place(api_of, epidemiologist, change, field):
    answer = api_of(epidemiologist).post(MISDIAGNOSIS, STUDY | change)
    assert (answer.status_code, answer.json()["error"]["details"][0]["field"]) == (400, field)


def test_a_cohort_takes_records_of_visits(api_of, epidemiologist):
    visits = [{"child": "a", "examination": "1 year", "diseases": ["Rare"]}, {"child": "b", "examination": "1 year"}]
    made = api_of(epidemiologist).post(COHORT, FOLLOW_UP | {"rows": [], "visits": visits}).json()
    assert [disease["overall"]["risk"] for disease in made["result"]["diseases"]] == [0, 0.5]
    assert "visits" not in made


def test_only_editors_in_scope_change_a_study_and_others_outside_do_not_see_it(
    api_of, client_of, epidemiologist, viewer, make_user
):
    number = api_of(epidemiologist).post(COHORT, FOLLOW_UP).json()["id"]
    url, page = f"{COHORT}{number}/", f"/studies/cohort/{number}/"
    outsider = make_user("epidemiologist", ["13"])
    for user, status in ((viewer, 403), (outsider, 404)):
        assert api_of(user).put(url, FOLLOW_UP).status_code == status
        assert api_of(user).delete(url).status_code == status
        assert client_of(user).get(page + "edit/").status_code == status
        assert client_of(user).post(page + "delete/").status_code == status
    assert api_of(outsider).post(COHORT, FOLLOW_UP).status_code == 403
    assert {client_of(outsider).get(page + tail).status_code for tail in ("", "export/")} == {404}
    assert "A cohort" not in client_of(outsider).get("/studies/").text
    assert "A cohort" in client_of(viewer).get("/studies/").text


def test_a_viewer_gets_no_disease_with_a_small_count(api_of, epidemiologist, viewer):
    url = f"{COHORT}{api_of(epidemiologist).post(COHORT, FOLLOW_UP).json()['id']}/"
    study = api_of(viewer).get(url).json()
    assert (study["rows"], study["result"]["hidden"]) == ([], ["Rare"])
    assert [disease["name"] for disease in study["result"]["diseases"]] == ["Common"]
    sheets = read_sheets(api_of(viewer).get(url + "export/").content)
    assert not any("Rare" in row for sheet in sheets for row in sheet.rows)


def test_a_viewer_gets_only_the_sums_of_an_autopsy_table_with_small_counts(save, table_1959, api_of, client_of, viewer):
    url = save("misdiagnosis", *table_1959).request["PATH_INFO"]
    study = api_of(viewer).get(f"/api/v1{url}").json()
    (year,) = study["result"]["years"]
    assert study["rows"] == year["categories"] == year["random"]["by_category"] == year["sensitivity"] == []
    page = client_of(viewer).get(url).text
    assert "949" in page
    assert "B7" not in page
    assert len(read_sheets(client_of(viewer).get(url + "export/").content)) == 1


def test_the_demo_studies_open(editor, store):
    years = range(date.today().year - 9, date.today().year + 1)
    counts = {"": 60000, "10200": 3500, "09200": 7000, "18100": 5000}
    store(*(f"deaths,40,{year},,,{code},{count}" for year in years for code, count in counts.items()))
    demo.load()
    studies = [*MisdiagnosisStudy.objects.all(), *CohortStudy.objects.all()]
    assert ['class="finding"' in editor.get(study.get_absolute_url()).text for study in studies] == [True] * 3
