from datetime import date

import pytest
from shapely.geometry import box, mapping

from apps.accounts.actors import SYSTEM
from apps.areas import actions
from apps.areas.atlas import Atlas
from apps.areas.display.maps import location_map
from apps.areas.hierarchy import load_hierarchy
from apps.areas.models import Installation, Link
from apps.areas.queries import without_centre
from apps.indicators.actions import save_group


@pytest.fixture
def admin(client_of, administrator):
    return client_of(administrator)


def test_an_administrator_sets_up_a_centre_in_another_prefecture(admin):
    Installation.objects.create(id=1, prefecture_id="41")
    assert len(without_centre(load_hierarchy(), "41")) == 20
    added = admin.post("/areas/new/?kind=centre", {"code": "4151", "name": "佐賀中部"})
    admin.post(added.url, {"members": ["41201", "41204"], "valid_from": "2020-04-01"})
    assert len(without_centre(load_hierarchy(), "41")) == 18
    assert load_hierarchy().members("4151", date(2020, 3, 31)) == []
    assert "code" in admin.post("/areas/new/?kind=centre", {"code": "4151", "name": "again"}).context["form"].errors


@pytest.mark.parametrize("code", ["00", "40", "4065", "4008", "40130", "40131", "40305", "S1"])
def test_every_kind_of_area_has_its_pages(fukuoka, admin, code):
    actions.add_area(actor=SYSTEM, area=actions.NewArea(code="S1", kind="site", name="a", lat=33.88, lon=130.87))
    assert {admin.get(f"/areas/area/{code}/{page}").status_code for page in ("", "edit/", "merge/")} == {200}


def test_a_former_town_asks_for_its_successor(fukuoka, admin):
    actions.keep_historical_area(actor=SYSTEM, code="40222", name="前原市", valid_to=date(2009, 12, 31))
    assert "/areas/area/40222/merge/" in admin.get("/areas/?kind=former").text
    admin.post("/areas/area/40222/merge/", {"successor": "40230"})
    assert "notice warning" not in admin.get("/areas/").text


def test_a_ferry_joins_an_island(admin):
    assert "姫島村" in admin.get("/areas/links/?prefecture=44").context["islands"]
    page = admin.post("/areas/links/?prefecture=44", {"first": "44322", "second": "44214"}, follow=True)
    assert page.context["islands"] == ""
    admin.post(f"/areas/links/{Link.objects.get().pk}/delete/")
    assert not Link.objects.exists()


def test_an_area_with_counts_is_not_deleted(fukuoka, admin, store):
    store("reports,4065,2024-W05,,,flu,3")
    admin.post("/areas/area/4065/delete/")
    assert "4065" in load_hierarchy()


def test_anyone_reads_the_api_and_only_administrators_write(fukuoka, api_of, viewer, epidemiologist):
    api = api_of(viewer)
    towns = api.get("/api/v1/areas/", {"within": "4065", "kind": "municipality"}).json()["results"]
    assert (len(towns), round(towns[0]["lat"], 1)) == (8, 33.6)
    assert [area["code"] for area in api.get("/api/v1/areas/4060/neighbours/").json()] == ["4099"]
    assert api.get("/api/v1/areas/40131/boundary/").status_code == 404
    assert api_of(epidemiologist).put("/api/v1/areas/4065/members/", {"members": []}).status_code == 403


def test_the_api_makes_every_change(fukuoka, api_of, administrator):
    api = api_of(administrator)
    site = api.post("/api/v1/areas/", {"code": "S1", "kind": "site", "name": "a", "lat": 33.88, "lon": 130.87}).json()
    moved = api.patch("/api/v1/areas/S1/", {"lat": 33.59, "lon": 130.4}).json()
    assert (site["parent"], moved["parent"]) == ("40100", "40130")
    assert len(api.put("/api/v1/areas/4060/members/", {"members": ["40230", "40231"]}).json()) == 2
    assert api.post("/api/v1/areas/40608/new-code/", {"new_code": "40299", "on": "2020-04-01"}).status_code == 201
    assert api.post("/api/v1/areas/40609/merge/", {"successor": "40299", "on": "2020-04-01"}).json()["valid_to"]
    assert api.put("/api/v1/areas/40131/boundary/", mapping(box(130, 33, 131, 34))).json()["type"] == "Polygon"
    assert api.post("/api/v1/area-links/", {"first": "S1", "second": "nowhere"}).status_code == 400
    assert api.delete("/api/v1/areas/S1/").status_code == 204


def test_a_groups_map_marks_its_towns(fukuoka):
    group = save_group(actor=SYSTEM, name="Coast", members=["40202", "40203"])
    assert list(location_map(Atlas(), group.code).data[-1]["locations"]) == ["40202", "40203"]
