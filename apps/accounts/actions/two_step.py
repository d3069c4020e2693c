"""Optional second step at login: a time-based code from an authenticator app."""

from django.db import transaction
from django.utils.translation import gettext_lazy as _
from django_otp.plugins.otp_totp.models import TOTPDevice

from apps.accounts.actors import Actor, require_administrator
from apps.accounts.audit import audit
from apps.accounts.models import User
from apps.common.errors import InputError

WRONG_CODE = _("The code is wrong or has been used. Enter the one that the app shows now.")


def uses_two_step(user: User) -> bool:
    return TOTPDevice.objects.filter(user=user, confirmed=True).exists()


@transaction.atomic
def accepts_code(user: User, code: str) -> bool:
    """Each code works once; the row lock keeps two logins from sharing one."""
    device = TOTPDevice.objects.select_for_update().filter(user=user, confirmed=True).first()
    return bool(device and device.verify_token(code))


def pending_device(user: User) -> TOTPDevice:
    return TOTPDevice.objects.filter(user=user, confirmed=False).first() or TOTPDevice.objects.create(
        user=user, confirmed=False, name="authenticator"
    )


@transaction.atomic
def enable_two_step(*, actor: User, code: str) -> None:
    device = pending_device(actor)
    if not device.verify_token(code):
        raise InputError(WRONG_CODE, field="code")
    TOTPDevice.objects.filter(user=actor).exclude(pk=device.pk).delete()
    device.confirmed = True
    device.save()
    audit(actor, "two_step.enable", actor.username)


@transaction.atomic
def disable_two_step(*, actor: Actor, user: User) -> None:
    if actor != user:
        require_administrator(actor)
    TOTPDevice.objects.filter(user=user).delete()
    audit(actor, "two_step.disable", user.username)
