from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from apps.accounts.actors import Actor
from apps.common.forms import FoldingForm
from apps.common.pages import FilterForm
from apps.monitoring.defects.models import DefectMonitor
from apps.monitoring.defects.queries import suggested_baseline, watchable_areas
from apps.registry.anomalies.models import AnomalyGroup

BASELINE = ["baseline_from", "baseline_to", "baseline_per_10000"]
DESIGN = ["increase", "false_alarm_years"]
FURTHER = ["watch_from", "period_months", "rule", "marked_per_10000", "data", "overdispersed"]
SETTINGS = [*BASELINE, *DESIGN, *FURTHER, "enabled"]


class SettingsForm(FoldingForm, forms.ModelForm):
    folded = FURTHER

    class Meta:
        model = DefectMonitor
        fields = SETTINGS
        help_texts = {
            "baseline_to": _("Watching begins the year after."),
            "baseline_per_10000": _("Leave the years empty to use it. It is taken as exact."),
            "increase": _("2 is a doubling."),
            "false_alarm_years": _(
                "On average, for all methods together. Notices of rare anomalies are counted apart."
            ),
            "watch_from": _("Empty: after the baseline years, or from the first data."),
            "marked_per_10000": _("For the sets method on counts. Empty: derived from the rise."),
            "enabled": _("Switch it off to try settings and replays first."),
        }

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        period: Any = self.fields["period_months"]
        period.choices = [("", _("Suggested: about ten cases")), *period.choices[1:]]

    def settings(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in self._meta.fields or ()}

    def baseline_fields(self) -> list[forms.BoundField]:
        return self.shown_fields(BASELINE)

    def design_fields(self) -> list[forms.BoundField]:
        return self.shown_fields([*DESIGN, "together", "shared_by"])


class MonitorForm(SettingsForm):
    class Meta(SettingsForm.Meta):
        fields = [*SETTINGS, "shared_by"]


class SetUpForm(SettingsForm):
    areas = forms.MultipleChoiceField(label=_("Areas"), widget=forms.CheckboxSelectMultiple)
    groups = forms.ModelMultipleChoiceField(
        AnomalyGroup.objects.all(), label=_("Anomaly groups"), to_field_name="code", widget=forms.CheckboxSelectMultiple
    )
    together = forms.TypedChoiceField(
        label=_("That holds for"),
        choices=[("all", _("All these monitors together")), ("each", _("Each monitor"))],
        coerce=lambda choice: choice == "all",
        help_text=_(
            "500 monitors that may each be wrong once in 20 years give 25 false alarms a year. Together, only those "
            "with data take a share, and the prefecture's monitors get half of it."
        ),
    )
    replace = forms.BooleanField(label=_("Replace the settings of monitors that exist"), required=False)

    def __init__(self, data: QueryDict | None, actor: Actor) -> None:
        choices, usual = watchable_areas(actor)
        first, last = suggested_baseline() or (None, None)
        initial = {"areas": usual, "groups": list(AnomalyGroup.objects.all()), "false_alarm_years": 2}
        super().__init__(data, initial=initial | {"baseline_from": first, "baseline_to": last})
        self.fields["areas"].choices = choices  # type: ignore[attr-defined]

    def plan(self) -> dict[str, Any]:
        chosen = self.cleaned_data
        areas = [code for code, _name in self.fields["areas"].choices if code in chosen["areas"]]  # type: ignore[attr-defined]
        return {
            "areas": areas,
            "groups": list(chosen["groups"]),
            "settings": self.settings(),
            "together": chosen["together"],
        }


class ReplayForm(FilterForm):
    increase = forms.FloatField(label=_("Rise that matters (fold)"), min_value=1.2, max_value=100)
    false_alarm_years = forms.FloatField(label=_("Years between false alarms"), min_value=1, max_value=500)
    shared_by = forms.IntegerField(label=_("Monitors that share this allowance"), min_value=1, max_value=2000)
    rise = forms.FloatField(label=_("Rise to add (fold)"), min_value=1, max_value=100, required=False)
    months = forms.IntegerField(label=_("For how many months"), min_value=1, max_value=120, initial=12)

    def __init__(self, query: QueryDict, monitor: DefectMonitor) -> None:
        own = {name: f"{getattr(monitor, name):g}" for name in (*DESIGN, "shared_by")}
        super().__init__(query, own | {"rise": own["increase"]})

    def settings(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in (*DESIGN, "shared_by")}
