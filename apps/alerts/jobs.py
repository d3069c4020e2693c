from datetime import timedelta

from django.utils.translation import gettext_lazy as _

from apps.alerts.actions.lifecycle import age_alerts
from apps.alerts.mail.delivery import deliver_waiting_mail
from apps.alerts.mail.queueing import queue_due_mail
from apps.jobs.context import JobContext
from apps.jobs.kinds import Priority, every, job


@job("alerts.mail", _("Sending e-mail"), priority=Priority.MAIL, recurs=every(timedelta(minutes=1)), quiet=True)
def send_mail(context: JobContext) -> None:
    try:
        age_alerts()
        queue_due_mail()
    finally:
        deliver_waiting_mail()
