"""Logins and exports in the audit log."""

from typing import Any

from axes.signals import user_locked_out
from django.contrib.auth.signals import user_logged_in, user_logged_out, user_login_failed
from django.dispatch import receiver
from django.http import HttpRequest

from apps.accounts.actors import SYSTEM, actor_of
from apps.accounts.audit import audit
from apps.accounts.models import User
from apps.common.exports import exported


def _address(request: HttpRequest | None) -> str:
    return request.META.get("REMOTE_ADDR", "") if request else ""


def _known(username: str | None) -> str:
    """A name that belongs to nobody is not kept: it may be a password typed in the wrong box."""
    return User.objects.filter(username=username).values_list("username", flat=True).first() or ""


@receiver(user_logged_in)
def record_login(request: HttpRequest, user: User, **kwargs: Any) -> None:
    audit(user, "session.login", user.username, address=_address(request))


@receiver(user_logged_out)
def record_logout(request: HttpRequest, user: User | None, **kwargs: Any) -> None:
    if user:
        audit(user, "session.logout", user.username, address=_address(request))


@receiver(user_login_failed)
def record_failure(credentials: dict[str, str], request: HttpRequest | None = None, **kwargs: Any) -> None:
    audit(SYSTEM, "session.fail", _known(credentials.get("username")), address=_address(request))


@receiver(user_locked_out)
def record_lockout(request: HttpRequest, username: str | None, **kwargs: Any) -> None:
    audit(SYSTEM, "session.lock", _known(username), address=_address(request))


@receiver(exported)
def record_export(request: HttpRequest, filename: str, **kwargs: Any) -> None:
    if request.user.is_authenticated:  # a refusal can be asked for as CSV too
        audit(actor_of(request), "data.export", filename, page=request.get_full_path()[:500])
