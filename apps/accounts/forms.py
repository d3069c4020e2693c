import unicodedata
from typing import Any

from django import forms
from django.contrib.auth import forms as auth_forms
from django.contrib.auth.signals import user_login_failed
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.accounts.actions.tokens import LONGEST_DAYS
from apps.accounts.actions.two_step import WRONG_CODE, accepts_code, uses_two_step
from apps.accounts.display.wording import SUBJECTS
from apps.accounts.models import User
from apps.common.forms import DATE_PICKER
from apps.common.pages import FilterForm


class CodeField(forms.CharField):
    def __init__(self, **options: Any) -> None:
        widget = forms.TextInput({"inputmode": "numeric", "autocomplete": "one-time-code"})
        super().__init__(label=_("Code from the authenticator app"), max_length=20, widget=widget, **options)

    def to_python(self, value: Any) -> str:
        return unicodedata.normalize("NFKC", super().to_python(value) or "").replace(" ", "")


class LoginForm(auth_forms.AuthenticationForm):
    code = CodeField(required=False, help_text=_("Only if you have turned on two-step login."))

    def confirm_login_allowed(self, user: Any) -> None:
        super().confirm_login_allowed(user)
        if not uses_two_step(user):
            return
        if not (code := self.cleaned_data.get("code")):
            raise forms.ValidationError(_("This account uses two-step login. Enter the password and the code."))
        if not accepts_code(user, code):
            # So that guessing codes leads to the same lock-out as guessing passwords.
            user_login_failed.send(__name__, credentials={"username": user.username}, request=self.request)
            raise forms.ValidationError(WRONG_CODE)


class ResetForm(forms.Form):
    email = forms.EmailField(label=_("E-mail address"), max_length=254)


class ProfileForm(forms.Form):
    display_name = forms.CharField(label=_("Display name"), max_length=100, required=False)
    email = forms.EmailField(label=_("E-mail address"), max_length=254, required=False)
    language = forms.ChoiceField(label=_("Language"), choices=User._meta.get_field("language").choices or ())


class TokenForm(forms.Form):
    name = forms.CharField(label=_("What it is for"), max_length=100)
    days = forms.IntegerField(label=_("Valid for (days)"), min_value=1, max_value=LONGEST_DAYS, initial=365)
    read_only = forms.BooleanField(label=_("Read only"), required=False, initial=True)


class EnableTwoStepForm(forms.Form):
    code = CodeField()


class DisableTwoStepForm(forms.Form):
    password = forms.CharField(label=_("Your password"), strip=False, widget=forms.PasswordInput)

    def __init__(self, user: User, data: Any) -> None:
        super().__init__(data)
        self.user = user

    def clean_password(self) -> None:
        if not self.user.check_password(self.cleaned_data["password"]):
            raise forms.ValidationError(_("The password is wrong."))


class DayField(forms.DateField):
    widget = DATE_PICKER


class AuditFilter(FilterForm):
    search = forms.CharField(label=pgettext_lazy("audit", "Search"), required=False, max_length=200)
    user = forms.ModelChoiceField(
        User.objects.all(), label=_("User"), required=False, to_field_name="username", empty_label=_("All")
    )
    subject = forms.ChoiceField(
        label=pgettext_lazy("audit", "Subject"), required=False, choices=[("", _("All")), *SUBJECTS.items()]
    )
    since = DayField(label=pgettext_lazy("audit", "From"), required=False)
    until = DayField(label=pgettext_lazy("audit", "To"), required=False)
