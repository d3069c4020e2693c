"""Handing mails to the server. A mail is marked as sent only afterwards, so a crash may repeat it but never lose it."""

from datetime import timedelta
from smtplib import SMTPDataError, SMTPRecipientsRefused

from django.conf import settings
from django.db.models import F
from django.utils import timezone

from apps.alerts.mail.timetable import retry_delay
from apps.alerts.mail.writing import as_message
from apps.alerts.models import Mail

PERMANENT_CODES = range(500, 600)


def deliver_waiting_mail() -> None:
    waiting = Mail.objects.filter(status=Mail.Status.WAITING, next_attempt_at__lte=timezone.now())
    for number in list(waiting.order_by("attempts", "pk").values_list("pk", flat=True)):
        # Putting off the next attempt is the claim: one worker wins it, and it runs out if that worker dies.
        claimed_until = timezone.now() + timedelta(seconds=3 * settings.JOB_STALE_SECONDS)
        if waiting.filter(pk=number).update(next_attempt_at=claimed_until, attempts=F("attempts") + 1):
            server_answered = _deliver(Mail.objects.select_related("subscription__user").get(pk=number))
            if not server_answered:  # the others would only wait out the same time-out
                return


def _deliver(mail: Mail) -> bool:
    row = Mail.objects.filter(pk=mail.pk)
    if not _still_wanted(mail):
        row.update(status=Mail.Status.CANCELLED)
        return True
    mail.address = mail.subscription.user.email  # it may have been corrected since the last attempt
    row.update(address=mail.address)
    try:
        as_message(mail).send()
    except SMTPRecipientsRefused as refusal:
        _record_refusal(mail, *next(iter(refusal.recipients.values())))
    except SMTPDataError as refusal:
        _record_refusal(mail, refusal.smtp_code, refusal.smtp_error)
    except OSError as error:
        _try_later(mail, str(error) or type(error).__name__)
        return False
    except ValueError as error:  # an address that cannot be put in a header
        row.update(status=Mail.Status.REFUSED, error=str(error))
    else:
        if settings.EMAIL_URL:
            row.update(status=Mail.Status.SENT, sent_at=timezone.now(), error="")
        else:  # it went to a file, and will be old news by the time there is a server
            row.update(status=Mail.Status.KEPT, error="")
    return True


def _still_wanted(mail: Mail) -> bool:
    subscription = mail.subscription
    wanted: dict[str, bool] = {Mail.Kind.WEEKLY: subscription.weekly, Mail.Kind.IMMEDIATE: subscription.immediate}
    return subscription.user.is_active and bool(subscription.user.email) and wanted.get(mail.kind, True)


def _record_refusal(mail: Mail, code: int, reply: bytes | str) -> None:
    error = f"{code} {reply.decode(errors='replace') if isinstance(reply, bytes) else reply}"
    if code in PERMANENT_CODES:
        Mail.objects.filter(pk=mail.pk).update(status=Mail.Status.REFUSED, error=error)
    else:
        _try_later(mail, error)


def _try_later(mail: Mail, error: str) -> None:
    Mail.objects.filter(pk=mail.pk).update(error=error, next_attempt_at=timezone.now() + retry_delay(mail.attempts))
