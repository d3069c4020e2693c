import re
import unicodedata
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from apps.accounts.actors import Actor
from apps.areas.hierarchy import load_hierarchy
from apps.areas.models import Area, home_prefecture
from apps.areas.scope import scope_codes
from apps.common.ages import age_label
from apps.common.forms import FoldingForm
from apps.common.pages import FilterForm
from apps.common.periods import Unit
from apps.common.records import Kind
from apps.monitoring.deaths.models import DeathMonitor, pandemic_years, validate_periods
from apps.monitoring.deaths.queries import held_series
from apps.registry.queries import category_names
from apps.watching.models import WATCHED_KINDS

REPLAYED_SETTINGS = ["baseline_years", "left_out", "trend", "false_alarm_years"]
SETTINGS = [*REPLAYED_SETTINGS, "data_source", "enabled"]
MOST_RISE, LONGEST_RISE = 10, 52
YES_NO = [("True", _("Yes")), ("False", _("No"))]


class PeriodsField(forms.CharField):
    def __init__(self, **options: Any) -> None:
        label, help_text = _("Periods left out of baselines"), _("Such as 2020-2022, 2011-03 or 2018-W30.")
        super().__init__(label=label, help_text=help_text, required=False)

    def prepare_value(self, value: Any) -> Any:
        return ", ".join(value) if isinstance(value, list) else value

    def to_python(self, value: Any) -> Any:
        return re.findall(r"[^\s,、]+", unicodedata.normalize("NFKC", value or "").upper())

    def validate(self, value: Any) -> None:
        validate_periods(value)


class SettingsForm(FoldingForm, forms.ModelForm):
    folded = ["baseline_years", "trend", "data_source"]

    left_out = PeriodsField()

    class Meta:
        model = DeathMonitor
        fields = SETTINGS
        help_texts = {
            "baseline_years": _("Each year is compared with so many ordinary years before it. At least three."),
            "false_alarm_years": _("On average, for all areas and age groups together."),
        }

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        source: Any = self.fields["data_source"]
        source.choices = [("", _("Whichever covers more")), *list(source.choices)[1:]]

    def _post_clean(self) -> None:
        # Django takes an emptied field for one that was not sent, and would keep its default.
        self.instance.left_out = self.cleaned_data.get("left_out", self.instance.left_out)
        super()._post_clean()  # type: ignore[misc]


class NewMonitorForm(SettingsForm):
    class Meta(SettingsForm.Meta):
        fields = ["area", "unit", "cause", *SETTINGS]

    def __init__(self, actor: Actor, data: QueryDict | None) -> None:
        held = held_series()
        is_monthly = bool(held) and held[0][0] == Unit.MONTH
        super().__init__(data, initial={"area": home_prefecture(), "unit": Unit.MONTH if is_monthly else Unit.WEEK})
        self.initial["left_out"] = pandemic_years()
        areas = Area.objects.filter(kind__in=WATCHED_KINDS).defer("geometry")
        if (codes := scope_codes(actor)) is not None:
            areas = areas.filter(code__in=codes)
        self.fields["area"].queryset = areas  # type: ignore[attr-defined]
        names = category_names(Kind.DEATHS)
        causes = [(cause, names.get(cause, cause)) for cause in dict.fromkeys(cause for _unit, cause in held) if cause]
        self.fields["cause"] = forms.ChoiceField(
            label=_("Cause of death"),
            choices=[("", _("All causes")), *causes],
            required=False,
            help_text=_("The causes that are stored by week or month."),
        )


class SeriesFilter(FilterForm):
    def __init__(self, query: QueryDict, series: list[tuple[str, str]]) -> None:
        """`series` are the areas and ages on offer."""
        super().__init__(query, {"area": series[0][0]})
        hierarchy = load_hierarchy()
        areas = {area: hierarchy.name(area) for area, _age in series}
        ages = {age: age_label(age) for age in sorted({age for _area, age in series})}
        self.fields["area"] = forms.ChoiceField(label=_("Area"), choices=list(areas.items()))
        self.fields["age"] = forms.ChoiceField(label=_("Age"), choices=list(ages.items()), required=False)
        for name, label, example in (("first", _("Sum from"), "2024-01"), ("last", _("Sum to"), "2024-12")):
            widget = forms.TextInput({"placeholder": example, "size": 10})
            self.fields[name] = forms.CharField(label=label, required=False, max_length=20, widget=widget)


class ReplayForm(FilterForm):
    baseline_years = forms.IntegerField(label=_("Years in a baseline"), min_value=3, max_value=20)
    left_out = PeriodsField()
    trend = forms.TypedChoiceField(label=_("Follow the baseline's trend"), choices=YES_NO, coerce="True".__eq__)
    false_alarm_years = forms.FloatField(label=_("Years between false alarms"), min_value=0.1, max_value=100)
    rise = forms.FloatField(
        label=_("Rise to add (fold)"), min_value=1, max_value=MOST_RISE, required=False, initial=1.1
    )
    duration = forms.IntegerField(label=_("For how many periods"), min_value=1, max_value=LONGEST_RISE, initial=4)

    def __init__(self, query: QueryDict, monitor: DeathMonitor) -> None:
        own = {name: getattr(monitor, name) for name in REPLAYED_SETTINGS}
        super().__init__(query, own | {"left_out": ", ".join(monitor.left_out)})
        self.fields["left_out"].help_text = ""

    def settings(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in REPLAYED_SETTINGS}
