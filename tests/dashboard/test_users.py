import pytest

from apps.accounts.models import AuditEntry, User
from apps.areas.scope import in_scope
from tests.accounts.test_passwords import follow

pytestmark = pytest.mark.usefixtures("fukuoka")
NURSE = {"username": "nurse", "email": "nurse@example.org", "role": "viewer", "language": "ja", "scope": ["4065"]}


def test_an_invitation_works_without_a_mail_server(administrator, client_of):
    page = client_of(administrator).post("/users/invite/", NURSE)
    assert not page.context["mailed"]
    assert follow(page.context["link"])
    nurse = User.objects.get(username="nurse")
    assert (in_scope(nurse, "40206"), in_scope(nurse, "40130")) == (True, False)


def test_an_invitation_by_api_is_mailed(administrator, api_of, settings, mailoutbox):
    settings.EMAIL_URL = "smtp://configured"
    answer = api_of(administrator).post("/api/v1/users/", NURSE).json()
    assert answer["user"]["scope"] == ["4065"]
    assert answer["link"] in mailoutbox[0].body


@pytest.mark.parametrize("fault", [{"scope": []}, {"scope": ["99999"]}, {"username": "TAKEN"}, {"role": "owner"}])
def test_a_bad_invitation_names_its_field_and_stores_nothing(administrator, make_user, client_of, api_of, fault):
    make_user(username="taken")
    assert list(client_of(administrator).post("/users/invite/", NURSE | fault).context["form"].errors) == list(fault)
    answer = api_of(administrator).post("/api/v1/users/", NURSE | fault).json()
    assert [detail["field"] for detail in answer["error"]["details"]] == list(fault)
    assert User.objects.count() == 2


def test_a_centre_ticked_beside_its_prefecture_does_not_pass_for_a_narrow_scope(administrator, client_of):
    page = client_of(administrator).post("/users/invite/", NURSE | {"scope": ["40", "4065"]})
    assert list(page.context["form"].errors) == ["scope"]


def test_disabling_shuts_the_user_out_and_revokes_tokens_for_good(administrator, viewer, client_of, api_of):
    session, token, admin = client_of(viewer), api_of(viewer), api_of(administrator)
    admin.patch(f"/api/v1/users/{viewer.pk}/", {"is_active": False})
    assert session.get("/accounts/profile/").status_code == 302
    assert admin.patch(f"/api/v1/users/{viewer.pk}/", {"is_active": True}).json()["scope"] == ["40"]
    assert token.get("/api/v1/me/").status_code == 401


def test_a_change_of_role_and_scope_is_audited(administrator, viewer, client_of):
    form = NURSE | {"email": viewer.email, "role": "epidemiologist", "is_active": "on"}
    assert viewer.username in client_of(administrator).post(f"/users/{viewer.pk}/", form, follow=True).text
    assert AuditEntry.objects.get(action="user.update").details == {"role": "epidemiologist", "scope": ["4065"]}


@pytest.mark.parametrize("change", [{"is_active": False}, {"role": "viewer", "scope": ["40"]}])
def test_an_administrator_cannot_shut_the_door_on_themselves(administrator, api_of, change):
    assert api_of(administrator).patch(f"/api/v1/users/{administrator.pk}/", change).status_code == 400


def test_nobody_else_manages_users(epidemiologist, client_of, api_of):
    client, api, own = client_of(epidemiologist), api_of(epidemiologist), f"users/{epidemiologist.pk}/"
    answers = [client.get("/users/"), client.post("/users/invite/", NURSE), client.post(f"/{own}password-link/")]
    answers += [api.get("/api/v1/users/"), api.patch(f"/api/v1/{own}", {"role": "administrator"})]
    assert {answer.status_code for answer in answers} == {403}
