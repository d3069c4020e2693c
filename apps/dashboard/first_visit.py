"""The first visit to an empty installation makes its administrator and names its prefecture."""

from django import forms
from django.conf import settings
from django.contrib.auth.forms import BaseUserCreationForm
from django.db import transaction
from django.urls import reverse
from django.utils.crypto import constant_time_compare, salted_hmac
from django.utils.translation import gettext_lazy as _

from apps.accounts.audit import audit
from apps.accounts.models import Role, User
from apps.areas.models import Area, AreaKind, Installation
from apps.common.errors import InputError


def needs_setup() -> bool:
    return not User.objects.filter(role=Role.ADMINISTRATOR).exists()


def setup_token() -> str:
    """Derived from the secret key, so that every web process knows it. It is void once there is an administrator."""
    return salted_hmac("first visit", "", algorithm="sha256").hexdigest()[:20]


def setup_url() -> str:
    return f"{settings.HOKENJO_URL}{reverse('dashboard:setup')}?token={setup_token()}"


class SetupForm(BaseUserCreationForm):
    token = forms.CharField(
        label=_("One-time token"), help_text=_("It is printed, after “token=”, where the server was started.")
    )
    prefecture = forms.ModelChoiceField(
        Area.objects.filter(kind=AreaKind.PREFECTURE), label=_("Your prefecture"), empty_label=_("Choose one")
    )
    field_order = ["token", "prefecture"]

    class Meta:
        model = User
        fields = ["username", "email"]
        labels = {"username": _("Administrator's login name")}
        help_texts = {"username": "", "email": _("Optional. The weekly e-mail goes here.")}

    def clean_token(self) -> str:
        if not constant_time_compare(self.cleaned_data["token"], setup_token()):
            raise forms.ValidationError(_("This is not the token that the server printed."))
        return self.cleaned_data["token"]


@transaction.atomic
def set_up(*, administrator: User, prefecture: Area) -> None:
    # The row is locked, so of two visitors at the same moment the second finds the first one's administrator.
    Installation.objects.update_or_create(id=1, defaults={"prefecture": prefecture})
    if not needs_setup():
        raise InputError(_("This installation has been set up already."))
    administrator.role = Role.ADMINISTRATOR
    administrator.save()
    audit(administrator, "installation.set_up", prefecture)
