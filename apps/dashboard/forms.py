from django import forms
from django.contrib.auth.forms import BaseUserCreationForm
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import User
from apps.areas.models import Area, AreaKind
from apps.dashboard.first_visit import setup_token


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
