from datetime import timedelta

from django.core.management import call_command
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.jobs.broker import delete_delivered_messages
from apps.jobs.context import JobContext
from apps.jobs.kinds import Priority, every, job
from apps.jobs.models import Job, Presence

KEEP_JOBS_FOR = timedelta(days=90)


@job("jobs.tidy", _("Housekeeping"), priority=Priority.BACKGROUND, recurs=every(timedelta(days=1)), quiet=True)
def tidy(context: JobContext) -> None:
    now = timezone.now()
    Job.objects.filter(finished_at__lt=now - KEEP_JOBS_FOR).delete()
    Presence.objects.filter(role__in=["worker", "schedule"], seen_at__lt=now - timedelta(days=1)).delete()
    delete_delivered_messages()
    call_command("clearsessions")
