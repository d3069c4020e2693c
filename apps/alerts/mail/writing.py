"""A digest as a message: subject, plain text, HTML and pictures."""

import base64
from datetime import datetime
from email.mime.image import MIMEImage
from email.utils import make_msgid
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import EmailMultiAlternatives
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from apps.alerts.display.picture import draw_chart
from apps.alerts.mail.digest import Digest, weekly_digest
from apps.alerts.mail.timetable import week_of
from apps.alerts.models import Mail, Subscription
from apps.alerts.queries import WEEK
from apps.common.periods import parse_period

MOST_PICTURES = 3


class MessageWithPictures(EmailMultiAlternatives):
    mixed_subtype = "related"  # or mail programs list the pictures as attachments


def unsubscribe_url(subscription: Subscription) -> str:
    return settings.HOKENJO_URL + reverse("alerts:unsubscribe", args=[subscription.unsubscribe_secret])


def write_sample(subscription: Subscription, kind: str) -> Mail:
    """The weekly e-mail for the last seven days, for a preview or a test."""
    now = timezone.now()
    with translation.override(subscription.user.language):
        return write_mail(subscription, weekly_digest(subscription.user, now - WEEK), kind, now)


def write_mail(subscription: Subscription, digest: Digest, kind: str, moment: datetime) -> Mail:
    """In the active language, for the week of `moment`, and not yet saved."""
    week, news = week_of(moment), [*digest.new, *digest.growing]
    charted = sorted((shown for shown in news if len(shown.series) > 1), key=lambda shown: -shown.record.severity)
    pictures = {f"alert{shown.record.pk}": draw_chart(shown.series) for shown in charted[:MOST_PICTURES]}
    context = {
        "digest": digest,
        "news": [(_("New alerts"), digest.new), (_("Growing alerts"), digest.growing)],
        "lines": [
            (_("Continuing alerts"), digest.continuing),
            (_("Closed since the last mail"), digest.closed),
            (_("Withdrawn: no longer found with the present data and settings"), digest.withdrawn),
        ],
        "charted": [shown.record.pk for shown in charted[:MOST_PICTURES]],
        "week": parse_period(week).label,
        "written_at": timezone.now(),
        "site": settings.HOKENJO_URL,
        "unsubscribe_url": unsubscribe_url(subscription),
        "is_demo": settings.HOKENJO_DEMO,
    }
    marks = [_("[Test]") if kind == Mail.Kind.TEST else "", _("[Made-up data]") if settings.HOKENJO_DEMO else ""]
    subject = _("[Hokenjo Watch] %(week)s: %(headline)s") % {"week": context["week"], "headline": digest.headline}
    return Mail(
        subscription=subscription,
        kind=kind,
        week=week,
        address=subscription.user.email,
        message_id=make_msgid(domain=urlsplit(settings.HOKENJO_URL).hostname),
        subject=" ".join("".join([*marks, subject]).split()),  # a line break in a name must not start a header
        text=render_to_string("alerts/mail/digest.txt", context),
        html=render_to_string("alerts/mail/digest.html", context),
        pictures={name: base64.b64encode(png).decode() for name, png in pictures.items()},
    )


def as_message(mail: Mail) -> EmailMultiAlternatives:
    headers = {
        "Message-ID": mail.message_id,
        "Auto-Submitted": "auto-generated",
        "List-Unsubscribe": f"<{unsubscribe_url(mail.subscription)}>",
        "List-Unsubscribe-Post": "List-Unsubscribe=One-Click",
    }
    message = MessageWithPictures(mail.subject, mail.text, to=[mail.address], headers=headers)
    message.attach_alternative(mail.html, "text/html")
    for name, png in mail.pictures.items():
        picture = MIMEImage(base64.b64decode(png), "png")
        picture.add_header("Content-ID", f"<{name}>")
        picture.add_header("Content-Disposition", "inline", filename=f"{name}.png")
        message.attach(picture)
    return message


def as_page(mail: Mail) -> str:
    """The HTML with its pictures inside it, for a browser."""
    html = mail.html
    for name, png in mail.pictures.items():
        html = html.replace(f'src="cid:{name}"', f'src="data:image/png;base64,{png}"')
    return html
