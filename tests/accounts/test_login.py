from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.contrib.sessions.models import Session
from django.test import Client
from django.utils import timezone
from django_otp.oath import totp
from django_otp.plugins.otp_totp.models import TOTPDevice

from apps.accounts.models import AuditEntry
from tests.conftest import PASSWORD


def log_in(user, password=PASSWORD, address="192.0.2.1", **fields):
    data = {"username": user.username, "password": password, **fields}
    return Client().post("/accounts/login/", data, REMOTE_ADDR=address).status_code


def test_five_failures_lock_that_user_at_that_address_only(viewer, epidemiologist):
    assert [log_in(viewer, "wrong") for _ in range(5)] == [200] * 4 + [429]
    assert log_in(viewer) == 429
    assert log_in(epidemiologist) == 302
    assert AuditEntry.objects.filter(action="session.lock", target=viewer.username).exists()
    assert log_in(viewer, address="192.0.2.2") == 302


def test_a_lock_ends_by_itself_or_by_an_administrator(viewer, administrator, client_of):
    def lock():
        assert [log_in(viewer, "wrong") for _ in range(5)][-1] == 429

    lock()
    AccessAttempt.objects.update(attempt_time=timezone.now() - timedelta(minutes=16))
    assert log_in(viewer) == 302
    lock()
    admin = client_of(administrator)
    assert f"/users/{viewer.pk}/unlock/" in admin.get(f"/users/{viewer.pk}/").text
    admin.post(f"/users/{viewer.pk}/unlock/")
    assert log_in(viewer) == 302


def test_logins_are_audited_without_names_that_belong_to_nobody(viewer, client):
    client.post("/accounts/login/", {"username": PASSWORD, "password": "x"})
    log_in(viewer)
    entries = AuditEntry.objects.order_by("id").values_list("action", "target")
    assert list(entries) == [("session.fail", ""), ("session.login", viewer.username)]


@pytest.fixture
def device(viewer, client_of, settings):
    settings.OTP_TOTP_THROTTLE_FACTOR = 0
    client = client_of(viewer)
    assert "data:image/png" in client.get("/accounts/two-step/").text
    assert log_in(viewer) == 302  # not before the app has proved that it works
    device = TOTPDevice.objects.get()
    assert client.post("/accounts/two-step/", {"code": "abc"}).context["form"].errors
    assert client.post("/accounts/two-step/", {"code": totp(device.bin_key)}).status_code == 302
    return device


def test_two_step_login_needs_a_code_and_takes_each_once(viewer, device):
    code = f"{totp(device.bin_key, drift=1):06}"
    full_width = code.translate({digit: digit + 0xFEE0 for digit in b"0123456789"})
    assert [log_in(viewer), log_in(viewer, code=full_width), log_in(viewer, code=code)] == [200, 302, 200]


def test_wrong_codes_lead_to_the_lock_out(viewer, device):
    assert [log_in(viewer, code="x") for _ in range(5)][-1] == 429


def test_turning_two_step_off_needs_the_password_or_an_administrator(viewer, device, administrator, client_of):
    client_of(viewer).post("/accounts/two-step/", {"password": "wrong"})
    assert log_in(viewer) == 200
    client_of(administrator).post(f"/users/{viewer.pk}/remove-two-step/")
    assert log_in(viewer) == 302


def test_opening_pages_prolongs_a_session_and_polling_does_not(viewer, client_of, monkeypatch):
    client, start = client_of(viewer), timezone.now()

    def visit(minutes, **headers):
        monkeypatch.setattr(timezone, "now", lambda: start + timedelta(minutes=minutes))
        return client.get("/accounts/profile/", headers=headers)

    assert [visit(minutes).status_code for minutes in (0, 50, 100)] == [200] * 3
    assert visit(150, HX_Request="true").status_code == 200
    assert Session.objects.get().expire_date == start + timedelta(minutes=160)
    assert visit(161, HX_Request="true")["HX-Refresh"] == "true"
    assert visit(161).url.startswith("/accounts/login/")
