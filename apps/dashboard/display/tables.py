from collections.abc import Iterable
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.accounts.models import User
from apps.common.tables import Cell, Column, Table


def status_table(rows: list[dict[str, Any]]) -> Table:
    columns = [
        Column("label", _("Part of the system")),
        Column("state", _("Status")),
        Column("detail", _("Details")),
        Column("advice", _("What to do")),
    ]
    states = {True: Cell(_("Working"), tone="good"), False: Cell(_("Needs a look"), tone="warning")}
    return Table("status", _("System status"), columns, [{**row, "state": states[row["ok"]]} for row in rows])


def user_table(users: Iterable[User], locked: set[str]) -> Table:
    columns = [
        Column("name", _("Display name")),
        Column("username", _("User name")),
        Column("email", _("E-mail address")),
        Column("role", _("Role")),
        Column("scope", pgettext("user", "Scope")),
        Column("status", _("Status")),
        Column("last_login", _("Last login")),
    ]
    rows = [
        {
            "name": Cell(str(user), url=reverse("dashboard:user", args=[user.pk])),
            "username": user.username,
            "email": user.email,
            "role": user.get_role_display(),
            "scope": _("All areas") if user.is_administrator else " / ".join(str(s.area) for s in user.scopes.all()),
            "status": _status(user, locked),
            "last_login": user.last_login,
        }
        for user in users
    ]
    return Table("users", pgettext("menu", "Users"), columns, rows)


def _status(user: User, locked: set[str]) -> Cell:
    if not user.is_active:
        return Cell(pgettext("account", "Disabled"), tone="muted")
    if user.username in locked:
        return Cell(pgettext("account", "Locked"), tone="high")
    if not user.has_usable_password():
        return Cell(pgettext("account", "Invited"), tone="warning")
    return Cell(pgettext("account", "Active"), tone="good")
