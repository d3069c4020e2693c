from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.alerts.display import wording
from apps.alerts.models import Mail
from apps.alerts.reading import ShownAlert, ShownSignal
from apps.common.numbers import format_p
from apps.common.periods import parse_period
from apps.common.tables import HIDDEN, Cell, Column, Table, Tone

MAIL_TONES: dict[str, Tone] = {Mail.Status.SENT: "good", Mail.Status.WAITING: "warning", Mail.Status.REFUSED: "danger"}


def _figure_columns() -> list[Column]:
    return [
        Column("observed", pgettext("alert", "Observed"), digits=0),
        Column("expected", pgettext("alert", "Expected"), digits=1),
        Column("p", pgettext("alert", "p value"), kind="p"),
    ]


def expected_cell(expected: float | None) -> Cell | None:
    """With enough digits that 0.04 does not read as 0.0."""
    return None if expected is None else Cell(expected, text=wording.expected_text(expected))


def _figures(signal: ShownSignal) -> dict[str, Any]:
    expected = expected_cell(signal.expected)
    expected = expected and replace(expected, value=signal.exported(signal.expected))
    p = None if signal.p_value is None else Cell(signal.exported(signal.p_value), text=format_p(signal.p_value))
    return {
        "period": signal.period,
        "observed": HIDDEN if signal.hidden else signal.observed,
        "expected": HIDDEN if signal.baseline_hidden else expected,
        "p": HIDDEN if signal.hidden or signal.baseline_hidden else p,
    }


def alert_table(alerts: Iterable[ShownAlert]) -> Table:
    columns = [
        Column("alert", pgettext("alert", "Alert")),
        Column("state", pgettext("alert", "State")),
        Column("severity", pgettext("alert", "Strength")),
        Column("period", _("Latest signal")),
        *_figure_columns(),
        Column("review", pgettext("alert", "Review")),
    ]
    rows = [
        {
            "alert": Cell(shown.title, url=shown.record.get_absolute_url()),
            "state": Cell(shown.record.get_state_display(), tone=shown.tone),
            "severity": shown.severity_name,
            "review": shown.review,
            **_figures(shown.lead),
        }
        for shown in alerts
    ]
    return Table("alerts", _("Alerts"), columns, rows)


def signal_table(shown: ShownAlert) -> Table:
    columns = [
        Column("period", _("Period")),
        Column("where", _("Area")),
        Column("method", pgettext("alert", "Method")),
        *_figure_columns(),
        Column("severity", pgettext("alert", "Strength")),
        Column("note", _("Note")),
    ]
    rows = [
        {
            "where": signal.where,
            "method": Cell(signal.method_name, url=signal.url),
            "severity": signal.severity_name,
            "note": _signal_note(signal),
            **_figures(signal),
        }
        for signal in reversed(shown.signals)
    ]
    return Table("signals", _("The signals in this alert"), columns, rows, download_notes=[shown.title])


def _signal_note(signal: ShownSignal) -> Cell | None:
    if signal.withdrawn:
        return Cell(pgettext("alert", "Withdrawn"), tone="muted")
    return Cell(pgettext("alert", "Provisional"), tone="warning") if signal.provisional else None


def mail_table(mails: Iterable[Mail]) -> Table:
    columns = [
        Column("subject", pgettext("mail", "Subject")),
        Column("address", pgettext("mail", "To")),
        Column("kind", pgettext("mail", "Kind")),
        Column("week", pgettext("unit", "Week")),
        Column("status", _("Status")),
        Column("sent_at", _("Sent at")),
    ]
    rows = [
        {
            "subject": Cell(mail.subject, url=reverse("alerts:mail", args=[mail.pk])),
            "address": mail.address,
            "kind": mail.get_kind_display(),
            "week": parse_period(mail.week).label,
            "status": Cell(mail.get_status_display(), tone=MAIL_TONES.get(mail.status, "muted")),
            "sent_at": mail.sent_at,
        }
        for mail in mails
    ]
    return Table("mails", pgettext("menu", "Outbox"), columns, rows)
