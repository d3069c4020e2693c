"""Whether the parts of the installation are working, and what to do where they are not."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from django.conf import settings
from django.db import connection
from django.db.models import Max
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.alerts.mail.problems import mail_problems
from apps.alerts.models import Mail
from apps.common.mail import has_mail_server
from apps.common.periods import format_moment
from apps.common.text import join_sentences, with_details
from apps.jobs import queries
from apps.jobs.broker import broker_answers
from apps.jobs.disk import LOW_SPACE, MEGABYTE, free_bytes, is_on_network_drive
from apps.jobs.models import Job, Status
from apps.jobs.presence import alive, last_seen

WEEK_AND_A_DAY = timedelta(days=8)
LONG_WAIT = timedelta(minutes=15)
TIME_TO_START = timedelta(minutes=2)


@dataclass(frozen=True)
class PartStatus:
    """One part's state. It is well unless there is `advice`, which is the next step; `detail` then has the cause."""

    part: str
    label: str
    detail: str
    advice: str = ""
    url: str = ""  # where the next step is taken
    can_wait: bool = False  # such as what is not set up yet; it stays off the first page

    @property
    def ok(self) -> bool:
        return not self.advice


def all_parts() -> list[PartStatus]:
    database, *others = _parts_without_broker()
    return [database, _broker(), *others]


def faults() -> list[PartStatus]:
    """What an administrator must hear of at once. The broker is not asked: that is slow, and the queue shows it."""
    return [part for part in _parts_without_broker() if not part.ok and not part.can_wait]


def _parts_without_broker() -> list[PartStatus]:
    return [_database(), _disk(), _workers(), _scheduler(), _queue(), _failures(), _weekly_run(), _mail(), _backup()]


def _database() -> PartStatus:
    if connection.vendor == "sqlite" and is_on_network_drive(settings.HOKENJO_HOME):
        cause = _("The data folder is on a network drive, where the database can be damaged.")
        advice = _("Stop the product, move the folder to this computer's own disk, and set HOKENJO_HOME to it.")
        return PartStatus("database", _("Database"), cause, advice)
    return PartStatus("database", _("Database"), connection.display_name)


def _broker() -> PartStatus:
    advice = "" if broker_answers() else _("Start Redis. Until then jobs wait in the database, and none is lost.")
    return PartStatus("broker", _("Broker"), "Redis" if settings.REDIS_URL else "SQLite", advice)


def _disk() -> PartStatus:
    free = free_bytes(settings.HOKENJO_HOME)
    values = {"free": f"{free // MEGABYTE:,}", "folder": settings.HOKENJO_HOME}
    if free < LOW_SPACE:
        cause = _("The disk is full or nearly so: %(free)s MB are free.") % values
        advice = _("Free some space on the disk of %(folder)s, for instance by moving old backups away.") % values
        return PartStatus("disk", _("Disk"), cause, advice)
    job = queries.job_that_met_full_disk()
    if job and job.met_full_disk_at:
        cause = _("At %(time)s the job “%(job)s” found the disk full, or could not write to it.")
        cause %= {"time": format_moment(job.met_full_disk_at), "job": job.title}
        advice = _("Free some space on the database's disk, check any quota, and start that job again.")
        return PartStatus("disk", _("Disk"), cause, advice, reverse("jobs:list"))
    return PartStatus("disk", _("Disk"), _("%(free)s MB free") % values)


def _running(part: str, label: str) -> PartStatus:
    count = len(alive(part))
    advice = _("Start the product again, or on a server the command “%(command)s”.") % {"command": part}
    detail = _("%(count)d running") % {"count": count}
    if count:
        return PartStatus(part, label, detail)
    launched = last_seen("launch")
    if launched and timezone.now() - launched < TIME_TO_START:
        return PartStatus(part, label, detail, _("It is still starting. Wait a minute."), can_wait=True)
    return PartStatus(part, label, detail, advice)


def _workers() -> PartStatus:
    running = _running("worker", _("Workers"))
    if not running.ok:
        return running
    job = queries.stuck_job()
    if job and job.progressed_at:
        cause = _("A worker seems stuck: the job “%(job)s” has made no progress since %(time)s.")
        cause %= {"job": job.title, "time": format_moment(job.progressed_at)}
        advice = _("Cancel that job in the list of jobs. Its worker then ends, and a new one takes over.")
        return PartStatus("worker", running.label, cause, advice, reverse("jobs:list"))
    if queries.jobs_are_left_waiting():
        cause = _("A worker is running, but takes none of the waiting jobs.")
        advice = _("Start the product again. On a server, check the scheduler and Redis, and restart the workers.")
        return PartStatus("worker", running.label, cause, advice)
    return running


def _scheduler() -> PartStatus:
    return _running("schedule", _("Scheduler"))


def _queue() -> PartStatus:
    counts = {status: Job.objects.filter(status=status).count() for status in ("queued", "running")}
    detail = _("%(queued)d waiting, %(running)d running") % counts
    if queries.longest_wait() < LONG_WAIT:
        return PartStatus("queue", _("Queue"), detail)
    advice = _("A job has waited for over 15 minutes. Add a worker, or stop a long scan.")
    return PartStatus("queue", _("Queue"), detail, advice, reverse("jobs:list"))


def _failures() -> PartStatus:
    failed = Job.objects.filter(status=Status.FAILED, finished_at__gt=timezone.now() - timedelta(days=7))
    count, label = failed.count(), _("Failed jobs in 7 days")
    if not count:
        return PartStatus("failures", label, "0")
    # Whoever started a job has seen it fail. Nobody has seen the schedule's.
    is_seen = not failed.filter(user=None, finished_at__gt=timezone.now() - timedelta(days=1)).exists()
    advice = _("The list of jobs gives the causes.")
    return PartStatus("failures", label, str(count), advice, reverse("jobs:list"), can_wait=is_seen)


def _recent(part: str, label: str, moment: datetime | None, advice: str) -> PartStatus:
    if moment is None:
        return PartStatus(part, label, _("Not yet"), advice, can_wait=True)
    return PartStatus(part, label, format_moment(moment), "" if timezone.now() - moment < WEEK_AND_A_DAY else advice)


def _weekly_run() -> PartStatus:
    advice = _("It runs on Mondays at 05:00, or at the next start after that.")
    return _recent("weekly_run", _("Last weekly run"), last_seen("weekly_run"), advice)


def _mail() -> PartStatus:
    if problems := mail_problems():
        causes = [with_details(found.cause, found.detail) if found.detail else found.cause for found in problems]
        steps = dict.fromkeys(found.next_step for found in problems)
        return PartStatus("mail", _("E-mail"), join_sentences(*causes), join_sentences(*steps), problems[0].url)
    label = _("Last e-mail")
    if not has_mail_server():
        advice = _("Until a mail server is set, mail is only kept in the outbox.")
        url = reverse("alerts:mail_server")
        return PartStatus("mail", label, _("No mail server is set"), advice, url, can_wait=True)
    latest = Mail.objects.aggregate(at=Max("sent_at"))["at"]
    advice = _("Check that someone subscribes, and look in the outbox.")
    return replace(_recent("mail", label, latest, advice), can_wait=True)


def _backup() -> PartStatus:
    latest, label = last_seen("backup"), _("Last backup")
    if settings.BACKUPS_KEPT < 1 or settings.HOKENJO_DEMO:
        advice = _("Daily backups are off here. Run the command “backup” at least once a week.")
        return replace(_recent("backup", label, latest, advice), can_wait=True)
    failed = Job.objects.filter(kind="site.backup", status=Status.FAILED).first()
    if failed and failed.finished_at and (latest is None or failed.finished_at > latest):
        advice = _("Make room there or set HOKENJO_BACKUP_FOLDER, then run the command “backup”.")
        return PartStatus("backup", label, failed.error, advice)
    return _recent("backup", label, latest, _("One is made each night at 03:00, or at the next start after that."))
