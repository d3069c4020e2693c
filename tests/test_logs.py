import logging

from django.conf import settings
from django.test import Client
from django.utils.module_loading import import_string


def test_a_failed_page_is_logged_without_its_address_or_the_errors_text(db, monkeypatch, caplog):
    name = "山田花子"

    def fail(*arguments):
        raise ValueError(name)

    monkeypatch.setattr("django.contrib.auth.views.PasswordResetConfirmView.get_user", fail)
    caplog.handler.setFormatter(import_string(settings.LOGGING["formatters"]["plain"]["class"])())
    with caplog.at_level(logging.ERROR):
        answer = Client(raise_request_exception=False).get("/accounts/reset/MQ/secret-token/")
    assert answer.status_code == 500
    assert "500 GET /accounts/reset/<uidb64>/<token>/" in caplog.text
    assert "in fail" in caplog.text and "ValueError" in caplog.text
    assert name not in caplog.text and "secret-token" not in caplog.text
