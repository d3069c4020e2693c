from collections.abc import Iterable

from django.http import HttpRequest, HttpResponse
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.accounts.actors import actor_of, require_administrator
from apps.accounts.display.wording import action_text, details_text
from apps.accounts.forms import AuditFilter
from apps.accounts.models import AuditEntry
from apps.accounts.queries import audit_entries
from apps.common.errors import InputError
from apps.common.pages import paginate, render_page
from apps.common.tables import Cell, Column, Table

MOST_ROWS = 100_000


def audit_log(request: HttpRequest) -> HttpResponse:
    require_administrator(actor_of(request))
    form = AuditFilter(request.GET)
    entries = audit_entries(actor_of(request), **form.cleaned_data) if form.is_valid() else AuditEntry.objects.none()
    page = paginate(request, entries)
    whole = "download" in request.GET
    if whole and page.paginator.count > MOST_ROWS:
        raise InputError(_("A download holds at most %(limit)d entries. Narrow the dates.") % {"limit": MOST_ROWS})
    context = {"form": form, "page": page, "entries": _table(entries if whole else page)}
    return render_page(request, "accounts/audit.html", context)


def _details(entry: AuditEntry) -> Cell:
    """In words on the page, and whole in a download."""
    text = "; ".join(f"{name}={value}" for name, value in entry.details.items() if value not in ("", None))
    return Cell(text, text=Truncator(details_text(entry.details)).chars(70) or "—")


def _table(entries: Iterable[AuditEntry]) -> Table:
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
