"""Who is acting, and what their role allows."""

from typing import Any, cast

from django.core.exceptions import PermissionDenied
from django.utils.translation import gettext as _

from apps.accounts.models import User


class System:
    """The schedule, a worker, or a command typed on the server itself."""

    is_administrator = can_edit = is_authenticated = is_active = True


SYSTEM = System()
Actor = User | System


def actor_of(request: Any) -> User:
    """The user of a page or API request that has passed the login check."""
    return cast(User, request.user)


def user_or_none(actor: Actor) -> User | None:
    """The value for a "created by" column."""
    return None if isinstance(actor, System) else actor


def require_editor(actor: Actor) -> None:
    if not actor.can_edit:
        raise PermissionDenied(_("Only an epidemiologist or an administrator may do this."))


def require_administrator(actor: Actor) -> None:
    if not actor.is_administrator:
        raise PermissionDenied(_("Only an administrator may do this."))
