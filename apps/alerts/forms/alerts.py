from collections.abc import Sequence
from typing import Any

from django import forms
from django.http import QueryDict
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.accounts.models import User
from apps.alerts.display.wording import KIND_NAMES
from apps.alerts.models import Alert, CloseReason, State
from apps.alerts.queries import topic_names
from apps.alerts.signals import Severity
from apps.areas.hierarchy import load_hierarchy
from apps.areas.models import AreaKind, home_prefecture
from apps.areas.scope import in_scope
from apps.common.forms import FoldingForm
from apps.common.pages import FilterForm

LONGEST_COMMENT = 4000
ANY = ("", _("All"))
SHOW_CHOICES = [
    ("open", pgettext_lazy("alert", "Open")),
    ("unclosed", pgettext_lazy("alert", "Ended, not yet closed")),
    *State.choices,
    ("closed", pgettext_lazy("alert", "Closed")),
    ("all", _("All")),
]
KIND_CHOICES = [(kind.value, name) for kind, name in KIND_NAMES.items()]
ORDERS = {"size": ("-excess", "-id"), "recent": ("-end", "-id")}


class AlertFilter(FoldingForm, FilterForm):
    folded = ["severity", "assignee", "order"]
    fold_title = _("More options")

    show = forms.ChoiceField(label=pgettext_lazy("alert", "State"), choices=SHOW_CHOICES, initial="open")
    kind = forms.ChoiceField(label=pgettext_lazy("alert", "Kind"), required=False, choices=[ANY, *KIND_CHOICES])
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
        hierarchy, home = load_hierarchy(), home_prefecture()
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
        self.order_fields(["show", "kind", "topic", "area", "severity", "assignee"])


class _CommentAndReason(forms.Form):
    text = forms.CharField(
        label=_("Comment"),
        required=False,
        max_length=LONGEST_COMMENT,
        widget=forms.Textarea({"rows": 3}),
        help_text=_("Colleagues can read this. Do not name patients."),
    )
    reason = forms.ChoiceField(label=_("Reason for closing"), required=False, choices=[("", "—"), *CloseReason.choices])


class ReviewForm(_CommentAndReason):
    """One form for the whole card, so that no button loses what was typed."""

    assignee = forms.ModelChoiceField(
        User.objects.none(), label=_("Assignee"), required=False, empty_label=_("Nobody"), show_hidden_initial=True
    )
    field_order = ["assignee", "text", "reason"]

    def __init__(self, data: Any, alert: Alert, candidates: Sequence[User]) -> None:
        super().__init__(data, initial={"assignee": alert.assignee})
        people = User.objects.filter(pk__in=[alert.assignee_id, *(user.pk for user in candidates)])
        self.fields["assignee"].queryset = people  # type: ignore[attr-defined]
        # If a colleague closed it meanwhile, the reason stays so that the refusal can say so.
        if alert.closed_at and self.data.get("step") != "close":
            del self.fields["reason"]

    def has_new_assignee(self) -> bool:
        """Compared with what the page showed, so that a comment does not undo a colleague's assignment."""
        return "assignee" in self.data and "assignee" in self.changed_data


class SeveralAlertsForm(_CommentAndReason):
    alerts = forms.ModelMultipleChoiceField(
        Alert.objects.none(),
        widget=forms.MultipleHiddenInput,
        error_messages={"required": _("Tick at least one alert first.")},
    )
    next = forms.CharField(required=False, max_length=2000, widget=forms.HiddenInput)

    def __init__(self, data: Any, user: User) -> None:
        super().__init__(data)
        self.fields["alerts"].queryset = Alert.objects.visible_to(user)  # type: ignore[attr-defined]
        self.fields["text"].widget = forms.TextInput({"maxlength": LONGEST_COMMENT})

    @property
    def back(self) -> str:
        """The page that the alerts were ticked on."""
        path = self.data.get("next", "")
        if path.startswith("/") and url_has_allowed_host_and_scheme(path, None):
            return str(path)
        return reverse("alerts:list")
