"""Whether the parts of the installation are working."""

from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.db import connection
from django.db.models import Max, Min
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.alerts.models import Mail
from apps.jobs.broker import broker_answers
from apps.jobs.models import Job, Presence, Status
from apps.jobs.presence import alive
from apps.jobs.runner import claimable

WEEK_AND_A_DAY = timedelta(days=8)
LONG_WAIT = timedelta(minutes=15)


def _row(part: str, label: str, ok: bool, detail: str, advice: str) -> dict[str, Any]:
    return {"part": part, "label": label, "ok": ok, "detail": detail, "advice": "" if ok else advice}


def _recent(part: str, label: str, moment: datetime | None, advice: str) -> dict[str, Any]:
    if moment is None:
        return _row(part, label, False, _("Not yet"), advice)
    return _row(
        part, label, timezone.now() - moment < WEEK_AND_A_DAY, f"{timezone.localtime(moment):%Y-%m-%d %H:%M}", advice
    )


def _running(part: str, label: str) -> dict[str, Any]:
    count = len(alive(part))
    advice = _("Start it with the command “%(command)s”.") % {"command": part}
    return _row(part, label, count > 0, _("%(count)d running") % {"count": count}, advice)


def _mail() -> dict[str, Any]:
    if not settings.EMAIL_URL:
        advice = _("Until EMAIL_URL is set, mail is only kept in the outbox.")
        return _row("mail", _("Last e-mail"), False, _("No mail server is set"), advice)
    latest = Mail.objects.aggregate(at=Max("sent_at"))["at"]
    return _recent("mail", _("Last e-mail"), latest, _("Check that someone subscribes, and look in the outbox."))


def status_rows() -> list[dict[str, Any]]:
    now = timezone.now()
    oldest = claimable().aggregate(at=Min("run_after"))["at"] or now
    queue = {status: Job.objects.filter(status=status).count() for status in ("queued", "running")}
    failed = Job.objects.filter(status=Status.FAILED, finished_at__gt=now - timedelta(days=7)).count()
    latest = dict(Presence.objects.filter(name="latest").values_list("role", "seen_at"))
    return [
        _row("database", _("Database"), True, connection.display_name, ""),
        _row(
            "broker",
            _("Broker"),
            broker_answers(),
            "Redis" if settings.REDIS_URL else "SQLite",
            _("Start Redis. Until then jobs wait in the database, and none is lost."),
        ),
        _running("worker", _("Workers")),
        _running("schedule", _("Scheduler")),
        _row(
            "queue",
            _("Queue"),
            now - oldest < LONG_WAIT,
            _("%(queued)d waiting, %(running)d running") % queue,
            _("A job has waited for over 15 minutes. Add a worker, or stop a long scan."),
        ),
        _row("failures", _("Failed jobs in 7 days"), not failed, str(failed), _("The list of jobs gives the causes.")),
        _recent(
            "weekly_run",
            _("Last weekly run"),
            latest.get("weekly_run"),
            _("It runs on Mondays at 05:00, or at the next start after that."),
        ),
        _mail(),
        _recent(
            "backup",
            _("Last backup"),
            latest.get("backup"),
            _("Run the command “backup” at least once a week."),
        ),
    ]
