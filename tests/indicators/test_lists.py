"""Groups of areas and standard populations."""

import pytest

from apps.accounts.models import AuditEntry
from apps.areas.models import Area, Scope
from apps.indicators.models import OwnStandard

GROUPS = "/api/v1/area-groups/"


@pytest.fixture
def group(fukuoka, api_of, epidemiologist):
    return api_of(epidemiologist).post(GROUPS, {"name": "Border", "members": ["40202", "43204"]}).json()["code"]


def test_a_group_has_indicators_but_opens_no_count_outside_the_scope(group, store, one, epidemiologist):
    store(
        "deaths,40202,2020,,,,0",
        "deaths,43204,2020,,,,3",
        "population,40202,2020,,,,600",
        "population,43204,2020,,,,400",
    )
    assert one("death-rate", group)["value"] == 3
    assert one("death-rate", group, user=epidemiologist)["hidden"]
    assert AuditEntry.objects.get(action="group.save").user == epidemiologist


def test_only_its_maker_changes_a_group_and_not_once_it_is_a_scope(group, api_of, epidemiologist, make_user, viewer):
    body = {"name": "Coast", "members": ["40202"]}
    assert api_of(viewer).post(GROUPS, body).status_code == 403
    assert api_of(make_user("epidemiologist", ["40"])).put(f"{GROUPS}{group}/", body).status_code == 403
    assert api_of(epidemiologist).put(f"{GROUPS}{group}/", body).json()["members"] == ["40202"]
    Scope.objects.create(user=viewer, area_id=group)
    assert api_of(epidemiologist).put(f"{GROUPS}{group}/", body).status_code == 403


def test_a_group_is_made_and_deleted_on_its_page(fukuoka, client_of, epidemiologist):
    client = client_of(epidemiologist)
    assert (
        client.post("/indicators/lists/groups/new/", {"name": "x", "members": ["40130", "40131"]})
        .context["form"]
        .errors
    )
    client.post("/indicators/lists/groups/new/", {"name": "<b>x</b>", "members": ["40202", "40203"]})
    assert "&lt;b&gt;x" in client.get("/indicators/lists/").content.decode()
    code = Area.objects.get(kind="group").code
    client.post(f"/indicators/lists/groups/{code}/delete/")
    assert not Area.objects.filter(code=code).exists()


def test_a_standard_is_typed_as_people_write_it(fukuoka, client_of, epidemiologist):
    typed = {"name": "県人口", "weights": "６５歳以上\t1,200\n0～64歳\t3400"}
    client_of(epidemiologist).post("/indicators/lists/standards/", typed)
    assert OwnStandard.objects.get().weights == [["0-64", 3400], ["65+", 1200]]


@pytest.mark.parametrize(
    "weights", ["0-4\t1\n10+\t1", "0-9\t1\n5+\t1", "0-4\t0\n5+\t1", "0-4\tx\n5+\t1", "young\t1\n5+\t1"]
)
def test_a_bad_standard_is_refused_and_kept_in_the_form(fukuoka, client_of, epidemiologist, weights):
    form = (
        client_of(epidemiologist)
        .post("/indicators/lists/standards/", {"name": "x", "weights": weights})
        .context["form"]
    )
    assert (list(form.errors), form["weights"].value()) == (["weights"], weights)
