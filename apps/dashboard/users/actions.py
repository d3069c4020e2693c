from collections.abc import Collection
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from apps.accounts.actions.passwords import end_sessions_and_links
from apps.accounts.actions.tokens import revoke_token
from apps.accounts.actors import require_administrator
from apps.accounts.audit import audit
from apps.accounts.models import Role, User
from apps.areas.models import Area, Scope
from apps.common.errors import InputError


@transaction.atomic
def invite_user(*, actor: User, username: str, scope: Collection[str] = (), **profile: Any) -> User:
    """The new user has no password until a password link is followed."""
    require_administrator(actor)
    if User.objects.filter(username__iexact=User.normalize_username(username)).exists():
        raise InputError(_("This user name is taken."), field="username")
    user = User.objects.create_user(username, **profile)
    _set_scope(user, scope)
    audit(actor, "user.invite", user.username, scope=sorted(scope), **profile)
    return user


@transaction.atomic
def update_user(*, actor: User, user: User, scope: Collection[str] | None = None, **profile: Any) -> None:
    require_administrator(actor)
    # Locked, so that two administrators cannot remove each other at the same moment.
    administrators = set(User.objects.select_for_update().filter(role=Role.ADMINISTRATOR, is_active=True))
    changes = {name: value for name, value in profile.items() if getattr(user, name) != value}
    if {"role", "is_active"} & changes.keys() and (user == actor or administrators == {user}):
        raise InputError(_("You cannot disable yourself or change your own role. Ask another administrator."))
    for name, value in changes.items():
        setattr(user, name, value)
    user.save(update_fields=list(changes))
    before = set(user.scopes.values_list("area_id", flat=True))
    _set_scope(user, before if scope is None else scope)
    if scope is not None and set(scope) != before:
        changes["scope"] = sorted(scope)
    if not user.is_active:
        for token in user.tokens.all():
            revoke_token(actor=actor, token=token)
    if changes.pop("is_active", None) is not None:
        # On enabling too: version 0.1 left a disabled user's sessions and links valid.
        end_sessions_and_links(user)
        audit(actor, "user.enable" if user.is_active else "user.disable", user.username)
    if changes:
        audit(actor, "user.update", user.username, **changes)


def _set_scope(user: User, codes: Collection[str]) -> None:
    if unknown := set(codes) - set(Area.objects.filter(code__in=codes).values_list("code", flat=True)):
        raise InputError(_("No area has the code %(code)s.") % {"code": min(unknown)}, field="scope")
    if not codes and user.is_active and not user.is_administrator:
        raise InputError(_("Choose at least one area, or this user would see no alerts."), field="scope")
    user.scopes.all().delete()
    Scope.objects.bulk_create(Scope(user=user, area_id=code) for code in set(codes))
