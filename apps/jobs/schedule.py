"""The scheduler. Any number of them may run at once."""

import logging
import threading
import time
from datetime import timedelta

from django.conf import settings
from django.db import Error, connection, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.jobs.actions import enqueue
from apps.jobs.broker import wake_worker
from apps.jobs.disk import tend_reserve
from apps.jobs.kinds import job_kinds
from apps.jobs.models import DueTime, Job, Status
from apps.jobs.presence import keep_announcing
from apps.jobs.runner import claimable, retry_or_give_up

logger = logging.getLogger(__name__)
TICK_SECONDS = 3


def queue_due_jobs() -> None:
    now = timezone.now()
    due_times = dict(DueTime.objects.values_list("kind", "due_at"))
    # Mail last, and all in one transaction: after downtime the week's jobs are there when mail looks for them.
    recurring = sorted((kind for kind in job_kinds().values() if kind.recurs), key=lambda kind: -kind.priority)
    due = [kind for kind in recurring if due_times.get(kind.name, now) <= now]
    if not due:
        return
    with transaction.atomic():
        for kind in due:
            assert kind.recurs
            DueTime.objects.get_or_create(kind=kind.name, defaults={"due_at": now})
            if DueTime.objects.filter(kind=kind.name, due_at__lte=now).update(due_at=kind.recurs(now)):
                enqueue(kind, key="recurring")


def recover_stale_jobs() -> None:
    silent_since = timezone.now() - timedelta(seconds=settings.JOB_STALE_SECONDS)
    stale = Job.objects.filter(status=Status.RUNNING, heartbeat_at__lt=silent_since)
    for job in stale:
        message = _("The worker stopped in the middle of the job.")
        retry_or_give_up(job, stale.filter(pk=job.pk, attempts=job.attempts), message, timedelta())


def tick() -> None:
    tend_reserve()
    recover_stale_jobs()
    queue_due_jobs()
    if claimable().exists():
        wake_worker()


def run_schedule() -> None:
    failing = threading.Event()
    threading.Thread(target=keep_announcing, args=["schedule", failing], daemon=True).start()
    while True:
        try:
            tick()
            failing.clear()
        except Error as error:
            logger.warning("The database cannot be reached (%s); trying again.", type(error).__name__)
            connection.close()
        except Exception:  # under `serve` this is a thread, which nothing would start again
            if not failing.is_set():
                logger.exception("The scheduler failed; trying again.")
            failing.set()
        time.sleep(TICK_SECONDS)
