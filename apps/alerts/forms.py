from collections.abc import Sequence
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.accounts.models import User
from apps.alerts.models import Alert, CloseReason, State, Subscription
from apps.alerts.queries import topic_names
from apps.alerts.signals import Severity
from apps.areas.hierarchy import Hierarchy
from apps.areas.models import AreaKind, home_prefecture
from apps.areas.scope import in_scope
from apps.common.pages import FilterForm

LONGEST_COMMENT = 4000
ANY = ("", _("All"))
SHOW_CHOICES = [
    ("open", pgettext_lazy("alert", "Open")),
    *State.choices,
    ("closed", pgettext_lazy("alert", "Closed")),
    ("all", _("All")),
]
ORDERS = {"size": ("-excess", "-id"), "recent": ("-end", "-id")}


class AlertFilter(FilterForm):
    show = forms.ChoiceField(label=pgettext_lazy("alert", "State"), choices=SHOW_CHOICES, initial="open")
    severity = forms.TypedChoiceField(
        label=pgettext_lazy("alert", "Strength"),
        required=False,
        coerce=int,
        empty_value=None,
        choices=[ANY, (Severity.SIGNAL.value, _("Medium or high")), (Severity.STRONG.value, _("High only"))],
    )
    source = forms.CharField(required=False, max_length=100, widget=forms.HiddenInput)
    order = forms.ChoiceField(
        label=pgettext_lazy("alert", "Order"),
        initial="strength",
        choices=[("strength", _("Strongest first")), ("size", _("Largest first")), ("recent", _("Latest first"))],
    )

    def __init__(self, query: QueryDict, user: User) -> None:
        super().__init__(query)
        hierarchy, home = Hierarchy(), home_prefecture()
        centres = hierarchy.areas_in(home, AreaKind.CENTRE) if home else []
        codes = [centre.code for centre in centres if in_scope(user, centre.code)]
        codes += [code for code in query.getlist("area") if code in hierarchy and code not in codes]
        assignees = User.objects.filter(pk__in=[user.pk]) | User.objects.filter(
            pk__in=Alert.objects.visible_to(user).values("assignee")
        )
        for name, label, choices in (
            ("topic", pgettext_lazy("alert", "Subject"), topic_names(user).items()),
            ("area", _("Area"), [(code, hierarchy.name(code)) for code in codes]),
            ("assignee", _("Assignee"), [(person.username, str(person)) for person in assignees]),
        ):
            self.fields[name] = forms.ChoiceField(label=label, required=False, choices=[ANY, *choices])
        self.order_fields(["show", "topic", "area", "severity", "assignee"])


class ReviewForm(forms.Form):
    text = forms.CharField(
        label=_("Comment"),
        required=False,
        max_length=LONGEST_COMMENT,
        widget=forms.Textarea({"rows": 3}),
        help_text=_("Colleagues can read this. Do not name patients."),
    )
    reason = forms.ChoiceField(label=_("Reason for closing"), required=False, choices=[("", "—"), *CloseReason.choices])

    def __init__(self, data: Any, *, closing: bool) -> None:
        super().__init__(data)
        if not closing:
            del self.fields["reason"]


class AssignForm(forms.Form):
    assignee = forms.ModelChoiceField(User.objects.none(), label=_("Assignee"), required=False, empty_label=_("Nobody"))

    def __init__(self, data: Any, alert: Alert, candidates: Sequence[User]) -> None:
        super().__init__(data, initial={"assignee": alert.assignee})
        people = User.objects.filter(pk__in=[user.pk for user in candidates])
        self.fields["assignee"].queryset = people  # type: ignore[attr-defined]


class SubscriptionForm(forms.ModelForm):
    class Meta:
        model = Subscription
        fields = ["weekly", "weekday", "hour", "immediate"]
        help_texts = {"hour": _("The week's monitors run on Monday at 5:00. The mail waits for them to end.")}

    def __init__(self, data: Any, subscription: Subscription) -> None:
        super().__init__(data, initial=forms.model_to_dict(subscription))
        if not subscription.user.email:
            self.fields["email"] = forms.EmailField(label=_("E-mail address"), max_length=254)
            self.order_fields(["email"])
