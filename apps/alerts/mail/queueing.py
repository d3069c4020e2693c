"""Writing down the mails that are due. Any number of workers may do so at once."""

from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone, translation

from apps.alerts.mail.digest import immediate_digest, weekly_digest
from apps.alerts.mail.timetable import last_due
from apps.alerts.mail.writing import write_mail
from apps.alerts.models import Mail, Revision, Subscription
from apps.alerts.queries import WEEK
from apps.jobs.kinds import Priority, job_kinds
from apps.jobs.models import DueTime, Job

LONGEST_WAIT = timedelta(hours=2)


def queue_due_mail() -> None:
    """A mail that cannot be written holds up nobody else's; the fault is raised when all have had their turn."""
    now, faults = _settled_now(), []
    reachable = Subscription.objects.filter(user__is_active=True).exclude(user__email="")
    for queue, due in (
        (_queue_weekly, reachable.filter(weekly=True, due_at__lte=now)),
        (_queue_immediate, reachable.filter(immediate=True)),
    ):
        for number in due.values_list("pk", flat=True):
            try:
                queue(due.filter(pk=number), now)
            except Exception as fault:
                faults.append(fault)
    if faults:
        raise faults[0]


@transaction.atomic
def _settled_now() -> datetime:
    """A moment before which every change to an alert has been committed."""
    Revision.lock()
    return timezone.now()


def _jobs_pending(now: datetime) -> bool:
    """After downtime a worker may get here before the scheduler has queued the week's jobs."""
    kinds = [kind.name for kind in job_kinds().values() if kind.recurs and kind.priority == Priority.MONITORING]
    return (
        DueTime.objects.filter(kind__in=kinds, due_at__lte=now).exists()
        or Job.objects.unfinished().filter(priority=Priority.MONITORING, run_after__lte=now + LONGEST_WAIT).exists()
    )


@transaction.atomic
def _queue_weekly(due: QuerySet[Subscription], now: datetime) -> None:
    subscription = due.select_for_update(of=["self"]).first()
    if subscription is None:  # another worker was first
        return
    subscription.waiting_since = subscription.waiting_since or now
    pending = _jobs_pending(now)
    if not pending or now - subscription.waiting_since >= LONGEST_WAIT:
        # However many weeks were missed, one mail covers them all.
        moment = last_due(weekday=subscription.weekday, hour=subscription.hour, now=now)
        with translation.override(subscription.user.language):
            digest = weekly_digest(subscription.user, subscription.covered_until or now - WEEK, jobs_unfinished=pending)
            write_mail(subscription, digest, Mail.Kind.WEEKLY, moment).save()
        subscription.due_at, subscription.covered_until, subscription.waiting_since = moment + WEEK, now, None
    subscription.save()


@transaction.atomic
def _queue_immediate(due: QuerySet[Subscription], now: datetime) -> None:
    subscription = due.select_for_update(of=["self"]).first()
    if subscription is None or subscription.immediate_since is None:
        return
    with translation.override(subscription.user.language):
        if digest := immediate_digest(subscription.user, subscription.immediate_since, now):
            write_mail(subscription, digest, Mail.Kind.IMMEDIATE, now).save()
            subscription.immediate_since = now
            subscription.save()
