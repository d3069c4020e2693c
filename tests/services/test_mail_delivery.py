"""The promises on delivery, with real workers, real schedulers and a real SMTP server."""

import sys
from datetime import UTC, datetime
from html import unescape
from pathlib import Path

import pytest

from tests.alerts.mail_server import MailServer, text_of
from tests.conftest import PASSWORD
from tests.services.servers import wait_until

# Three subscribers whose mail was due weeks ago, and one alert.
SUBSCRIBE = """
from datetime import timedelta
from django.utils import timezone
from apps.accounts.models import User
from apps.alerts.models import Subscription
from tests.alerts.builders import report, subscribe, weeks_ago
for name in "abc":
    subscribe(User.objects.create_user(name, f"{name}@example.org", role="administrator", language="en"))
Subscription.objects.update(due_at=timezone.now() - timedelta(weeks=3))
report(weeks_ago(1))
"""
EVERYONE = ["a@example.org", "b@example.org", "c@example.org"]
LONG_AGO = "'2000-01-01 00:00:00'"


@pytest.fixture
def smtp():
    server = MailServer()
    yield server
    server.stop()


def prepare(installation, smtp, now):
    installation.program = [sys.executable, str(Path(__file__).with_name("shifted_clock.py"))]
    shift = datetime.fromisoformat(now) - datetime.now(UTC)
    installation.environment |= {"EMAIL_URL": smtp.url, "CLOCK_SHIFT": str(shift.total_seconds())}
    installation.environment["HOKENJO_JOB_STALE_SECONDS"] = "3"
    installation.python(SUBSCRIBE)


def wait_for_mail(installation, statuses, where="attempts > 0"):
    """Each look also brings the mail job forward, which would otherwise come once a minute."""

    def reached():
        installation.sql(f"UPDATE jobs_duetime SET due_at = {LONG_AGO} WHERE kind = 'alerts.mail'")
        rows = installation.sql(f"SELECT status FROM alerts_mail WHERE {where} ORDER BY address")
        return [status for (status,) in rows] == statuses

    wait_until(reached, f"mail that is {statuses}")


@pytest.mark.thorough
def test_after_downtime_two_schedulers_send_once_despite_an_outage_and_a_bad_address(installation, smtp):
    prepare(installation, smtp, "2021-01-01T12:00+09:00")
    smtp.stop()
    smtp.refusals = {"a@example.org": "550 No such user"}
    for command in ("schedule", "schedule", "worker", "worker"):
        installation.start(command)
    wait_for_mail(installation, ["waiting"] * 3, where="error <> ''")
    smtp.start()
    installation.sql(f"UPDATE alerts_mail SET next_attempt_at = {LONG_AGO}")
    wait_for_mail(installation, ["refused", "sent", "sent"])

    assert smtp.recipients == EVERYONE[1:]
    assert installation.sql("SELECT week FROM alerts_mail") == [("2020-W53",)] * 3
    assert "2020 week 52: about 30 observed" in text_of(smtp.messages[0])
    later_jobs = (
        "SELECT id FROM jobs_job WHERE priority = 30 AND finished_at > (SELECT min(created_at) FROM alerts_mail)"
    )
    assert installation.sql(later_jobs) == []
    assert installation.sql("SELECT id FROM jobs_job WHERE priority = 30 AND status = 'done'")


@pytest.mark.thorough
def test_a_worker_killed_while_sending_loses_nothing_and_repeats_the_message_id(installation, smtp):
    prepare(installation, smtp, "2027-01-01T12:00+09:00")
    smtp.hangs = True
    installation.start("schedule")
    worker = installation.start("worker")
    wait_for_mail(installation, ["waiting"])
    wait_until(lambda: smtp.messages, "the first message")
    worker.kill()
    worker.wait()
    smtp.hangs = False
    installation.start("worker")
    wait_for_mail(installation, ["sent"] * 3)

    first, *others = [(str(message["To"]), str(message["Message-ID"]).strip()) for message in smtp.messages]
    assert first in others
    assert sorted(others) == installation.sql("SELECT address, message_id FROM alerts_mail ORDER BY address")
    assert installation.sql("SELECT week FROM alerts_mail") == [("2026-W53",)] * 3


def assert_shown(installation, session, cause):
    """The cause and a next step are in the API, on the status page and on an administrator's first page."""
    status = installation.status_of("mail")
    assert (status["ok"], cause in status["detail"], bool(status["advice"])) == (False, True, True), status
    for path in ("/status/", "/"):
        page = unescape(session.get(installation.url + path).text)
        assert cause in page and status["advice"] in page


@pytest.mark.thorough
def test_each_fault_of_mail_is_shown_and_its_mail_goes_once_mended(embedded, smtp):
    prepare(embedded, smtp, "2027-01-01T12:00+09:00")
    embedded.sql("UPDATE accounts_user SET language = 'en'")
    smtp.stop()
    embedded.start("schedule")
    embedded.start("worker")
    embedded.start_web()
    session = embedded.log_in("admin", PASSWORD)
    wait_for_mail(embedded, ["waiting"] * 3, where="fault = 'unreachable'")
    assert_shown(embedded, session, "cannot be reached")

    for fault, sender_reply, recipient_reply, cause in (
        ("login", "530 5.7.0 Authentication required", "", "wants a login"),
        ("encryption", "530 5.7.0 Must issue a STARTTLS command first", "", "do not agree on encryption"),
        ("sender", "553 5.7.1 Sender address rejected", "", "does not accept the sender"),
        ("busy", "250 OK", "451 4.3.0 Try again later", "asked us to try later"),
        ("relay", "250 OK", "554 5.7.1 Relay access denied", "does not pass on mail from this computer"),
    ):
        smtp.sender_reply, smtp.refusals = sender_reply, dict.fromkeys(EVERYONE, recipient_reply)
        if not smtp.controller:
            smtp.start()
        embedded.sql(f"UPDATE alerts_mail SET next_attempt_at = {LONG_AGO}")
        wait_for_mail(embedded, ["waiting"] * 3, where=f"fault = '{fault}'")
        assert_shown(embedded, session, cause)

    smtp.refusals, smtp.drops = {}, True
    for _copy in range(2):
        sent = len(smtp.messages)
        embedded.sql(f"UPDATE alerts_mail SET next_attempt_at = {LONG_AGO}")
        wait_for_mail(embedded, ["uncertain" if sent else "waiting"] * 3, where="fault = 'unconfirmed'")
    assert smtp.recipients == sorted(EVERYONE * 2)
    assert_shown(embedded, session, "hung up without confirming")

    smtp.drops = False
    embedded.sql(f"UPDATE alerts_mail SET status = 'waiting', next_attempt_at = {LONG_AGO}")
    wait_for_mail(embedded, ["sent"] * 3)
    assert embedded.status_of("mail")["ok"]


@pytest.mark.thorough
def test_a_password_with_a_hash_and_a_slash_stops_no_command(embedded):
    embedded.environment["EMAIL_URL"] = "smtp+tls://me:p#ss/word@127.0.0.1:587"
    assert embedded.python("from django.conf import settings; print(settings.EMAIL_HOST_PASSWORD)") == "p#ss/word"
