import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from apps.accounts.models import AuditEntry
from apps.common.errors import InputError
from apps.registry.anomalies.actions import CaseErrors, restore_cases, save_cases
from apps.registry.anomalies.codes import falls_in, parse_codes, parse_ranges
from apps.registry.anomalies.models import AnomalyCase
from apps.registry.anomalies.queries import ungrouped_categories

pytestmark = pytest.mark.usefixtures("fukuoka")
CASE = {"key": "A-1", "born_on": "2024-04-01", "area": "4065", "outcome": "live", "codes": ["Q71.0"], "serial": None}


def test_codes_are_read_as_people_type_them():
    assert parse_codes("ｑ210、Q90;q21.0") == ["Q21.0", "Q90"]
    assert parse_ranges("Q71～Q73, Q16.0") == ["Q16.0", "Q71-Q73"]
    assert [falls_in(code, ["Q91.0-Q91.3", "Q71-Q73"]) for code in ("Q91.30", "Q72.1", "Q91.4", "Q91")] == [1, 1, 0, 0]
    for typed in ("P07", "Q2", "", "Q71-Q73"):
        with pytest.raises(InputError):
            parse_codes(typed)


def test_counts_find_their_group_by_code_name_or_only_q_code(store):
    store(*(f"anomalies,40,2020,,,{name},1" for name in ("", "Q90", "二分脊椎", "Limb Reduction", "Q71", "other")))
    assert ungrouped_categories() == ["Q71", "other"]


def test_a_batch_is_safe_to_repeat_and_can_be_undone(epidemiologist):
    save_cases(actor=epidemiologist, rows=[CASE])
    rows = [CASE | {"codes": "Q90", "outcome": "死産"}, CASE | {"key": "A-2", "born_on": "R6.4.2", "serial": "１２"}]
    assert save_cases(actor=epidemiologist, rows=rows, dry_run=True).created == AnomalyCase.objects.count() == 1
    saved = save_cases(actor=epidemiologist, rows=rows)
    assert (saved.created, saved.updated, save_cases(actor=epidemiologist, rows=rows).unchanged) == (1, 1, 2)
    restore_cases(actor=epidemiologist, before=saved.before)
    assert list(AnomalyCase.objects.values_list("key", "codes", "outcome")) == [("A-1", ["Q71.0"], "live")]


def test_an_undo_does_not_lose_a_later_correction(epidemiologist):
    saved = save_cases(actor=epidemiologist, rows=[CASE])
    save_cases(actor=epidemiologist, rows=[CASE | {"serial": 5}])
    with pytest.raises(InputError, match="A-1"):
        restore_cases(actor=epidemiologist, before=saved.before)


def test_a_batch_with_bad_rows_stores_nothing_and_names_each(epidemiologist):
    faults = {"key": "山田花子", "born_on": "2999-01-01", "area": "41", "outcome": "", "codes": "A00", "serial": 0}
    rows = [CASE, *(CASE | {field: value} for field, value in faults.items()), CASE | {"codes": "Q00"}]
    with pytest.raises(CaseErrors) as refusal:
        save_cases(actor=epidemiologist, rows=rows)
    assert [problem[:2] for problem in refusal.value.rows] == list(enumerate([*faults, "key"], start=2))
    assert not AnomalyCase.objects.exists()


def test_records_stay_within_role_and_scope(epidemiologist, viewer, make_user, client_of, api_of):
    save_cases(actor=epidemiologist, rows=[CASE])
    neighbour, url = (
        make_user("epidemiologist", ["4012"]),
        reverse("registry:case", args=[AnomalyCase.objects.get().pk]),
    )
    assert [client_of(user).get(url).status_code for user in (epidemiologist, neighbour, viewer)] == [200, 404, 403]
    assert api_of(neighbour).get("/api/v1/anomaly-cases/").json()["results"] == []
    assert api_of(viewer).get("/api/v1/anomaly-cases/").status_code == 403
    with pytest.raises(CaseErrors):
        save_cases(actor=neighbour, rows=[CASE | {"area": "4012"}])
    with pytest.raises(PermissionDenied):
        save_cases(actor=viewer, rows=[CASE])


def test_every_view_of_a_record_is_audited(epidemiologist, client_of, api_of):
    api = api_of(epidemiologist)
    assert api.post("/api/v1/anomaly-cases/", {"cases": [CASE]}, format="json").json()["created"] == 1
    for query in ("?group=limb_reduction&period=2024", "?download=csv"):
        assert b"A-1" in client_of(epidemiologist).get(reverse("registry:cases") + query).content
    assert api.get("/api/v1/anomaly-cases/?area=40&group=limb_reduction").json()["results"][0].items() >= CASE.items()
    assert api.get("/api/v1/anomaly-cases/A-1/").status_code == 200
    assert [entry.details["keys"] for entry in AuditEntry.objects.filter(action="cases.view")] == [["A-1"]] * 4
    assert api.delete("/api/v1/anomaly-cases/A-1/").status_code == 204


def test_the_form_never_overwrites_another_record_and_can_correct_a_key(epidemiologist, client_of):
    client, typed = client_of(epidemiologist), CASE | {"codes": "Q71.0", "serial": ""}
    client.post(reverse("registry:add_case"), typed)
    assert "key" in client.post(reverse("registry:add_case"), typed | {"codes": "Q90"}).context["form"].errors
    client.post(reverse("registry:case", args=[AnomalyCase.objects.get().pk]), typed | {"key": "A-9"})
    assert list(AnomalyCase.objects.values_list("key", "codes")) == [("A-9", ["Q71.0"])]


def test_editors_add_groups_and_administrators_change_them(epidemiologist, administrator, api_of):
    api, group = api_of(epidemiologist), {"code": "clubfoot", "name": "内反足", "codes": ["q660"]}
    assert api.post("/api/v1/anomaly-groups/", group | {"name": "無脳症"}, format="json").status_code == 400
    added = api.post("/api/v1/anomaly-groups/", group, format="json").json()
    assert added["codes"] == ["Q66.0"]
    url = f"/api/v1/anomaly-groups/{added['id']}/"
    assert api.patch(url, {"codes": ["Q66"]}, format="json").status_code == 403
    assert api_of(administrator).patch(url, {"codes": ["Q66"]}, format="json").json()["codes"] == ["Q66"]
