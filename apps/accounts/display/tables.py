from collections.abc import Iterable

from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.accounts.display.wording import action_text, details_text
from apps.accounts.models import AuditEntry
from apps.common.tables import Cell, Column, Table


def _details(entry: AuditEntry) -> Cell:
    """In words on the page, and whole in a download."""
    text = "; ".join(f"{name}={value}" for name, value in entry.details.items() if value not in ("", None))
    return Cell(text, text=Truncator(details_text(entry.details)).chars(70) or "—")


def audit_table(entries: Iterable[AuditEntry]) -> Table:
    columns = [
        Column("at", pgettext("audit", "Time")),
        Column("user", _("User")),
        Column("action", pgettext("audit", "Action")),
        Column("target", pgettext("audit", "Target")),
        Column("details", pgettext("audit", "Details")),
    ]
    rows = [
        {
            "at": entry.at,
            "user": entry.user.username if entry.user else "—",
            "action": action_text(entry.action),
            "target": entry.target,
            "details": _details(entry),
        }
        for entry in entries
    ]
    return Table("audit", pgettext("menu", "Audit log"), columns, rows)
