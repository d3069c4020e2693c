import functools
from collections.abc import Iterable
from typing import Any

from django.urls import get_script_prefix, reverse
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.alerts.models import Mail
from apps.alerts.reading.alerts import ShownAlert
from apps.alerts.reading.signals import ShownSignal
from apps.alerts.signals import Kind, Severity
from apps.common.numbers import format_expected, format_p
from apps.common.periods import parse_period
from apps.common.tables import HIDDEN, Cell, Column, Table, Tone

MAIL_TONES: dict[str, Tone] = {
    Mail.Status.SENT: "good",
    Mail.Status.WAITING: "warning",
    Mail.Status.REFUSED: "danger",
    Mail.Status.UNCERTAIN: "warning",
}


def _figure_columns() -> list[Column]:
    return [
        Column("observed", pgettext("alert", "Observed"), digits=0),
        Column("expected", pgettext("alert", "Expected"), digits=1),
        Column("p", pgettext("alert", "p value"), kind="p"),
    ]


def expected_cell(expected: float | None) -> Cell | None:
    """With enough digits that 0.04 does not read as 0.0."""
    return None if expected is None else Cell(expected, text=format_expected(expected))


def observed_cell(observed: int | None, signal: ShownSignal, period: str = "") -> Cell | int | None:
    """With the link to its trace. A `period` is one of the signal's chart."""
    if observed is None or signal.traceable_id is None:
        return observed
    url = f"{_signals_root(get_script_prefix())}{signal.traceable_id}/count/"
    return Cell(observed, f"{url}?period={period}" if period else url)


@functools.cache
def _signals_root(script_prefix: str) -> str:
    """A wave has a thousand signals, and `reverse` is slow."""
    return reverse("alerts:signal_count", args=[0]).removesuffix("0/count/")


def _figures(signal: ShownSignal) -> dict[str, Any]:
    p = None
    if signal.p_value is not None:
        p = Cell(signal.p_value, text=f"<{signal.p_value:g}" if signal.rounded else format_p(signal.p_value))
    return {
        "observed": HIDDEN if signal.hidden else observed_cell(signal.observed, signal),
        "expected": HIDDEN if signal.expected_is_small else expected_cell(signal.expected),
        "p": p,
    }


def alert_table(alerts: Iterable[ShownAlert]) -> Table:
    columns = [
        Column("alert", pgettext("alert", "Alert")),
        Column("state", pgettext("alert", "State")),
        Column("severity", pgettext("alert", "Strength")),
        Column("period", _("Latest signal")),
        *_figure_columns(),
        Column("review", pgettext("alert", "Review")),
        Column("kind", pgettext("alert", "Kind")),
        Column("rate", pgettext("alert", "Rate")),
        Column("direction", pgettext("alert", "Direction")),
    ]
    rows = [
        {
            "alert": Cell(shown.title, url=shown.record.get_absolute_url()),
            "state": Cell(shown.state_name, tone=shown.tone),
            "severity": shown.severity_name,
            "review": shown.review,
            "kind": shown.kind_name,
            "rate": shown.rate_text,
            "direction": shown.direction_text,
            "period": shown.lead.period,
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
    # A wave's thousand signals share a few dozen periods and grades, whose words take long to translate.
    periods: dict[object, str] = {}
    grades: dict[object, dict[str, Any]] = {}
    rows = []
    for signal in reversed(shown.signals):
        period = (signal.kind, signal.start, signal.end, signal.period_days)
        if period not in periods:
            periods[period] = signal.period
        grade = (signal.kind, signal.severity, signal.withdrawn, signal.provisional)
        if grade not in grades:
            grades[grade] = {"severity": signal.severity_name, "note": _signal_note(signal)}
        row = {"period": periods[period], "where": signal.where, "method": Cell(signal.method_name, url=signal.url)}
        rows.append(row | grades[grade] | _figures(signal))
    return Table("signals", _("The signals in this alert"), columns, rows)


def _signal_note(signal: ShownSignal) -> Cell | None:
    if signal.withdrawn:
        return Cell(pgettext("alert", "Withdrawn"), tone="muted")
    if signal.kind == Kind.LEVEL:
        return Cell(_("At warning level") if signal.severity == Severity.STRONG else _("At advisory level"))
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
