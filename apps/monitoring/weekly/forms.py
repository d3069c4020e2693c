import re
from datetime import date
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from apps.accounts.actors import Actor
from apps.areas.hierarchy import Hierarchy
from apps.areas.models import Area
from apps.common.forms import FoldingForm, LongSelect
from apps.common.japanese import normalise
from apps.common.pages import FilterForm
from apps.monitoring.weekly.detectors import DETECTORS
from apps.monitoring.weekly.diseases import disease_name, report_order
from apps.monitoring.weekly.inputs import Inputs
from apps.monitoring.weekly.models import PrefectureRule, Threshold, WatchSettings, WeeklyMonitor
from apps.monitoring.weekly.queries import held_diseases, watchable_areas
from apps.monitoring.weekly.weeks import WEEK, week_code, week_label
from apps.registry.diseases import SENTINEL_DISEASES, usual_name

TEST_SETTINGS = [name for detector in DETECTORS.values() for name in detector.settings]
SETTINGS = ["levels", "method", "breaks", *TEST_SETTINGS]
MOST_INCREASE, LONGEST_RISE = 100, 26


def _disease_field(*also: str) -> forms.ChoiceField:
    diseases = sorted({*SENTINEL_DISEASES, *held_diseases(), *filter(None, also)}, key=report_order)
    return forms.ChoiceField(label=_("Disease"), choices=[(disease, disease_name(disease)) for disease in diseases])


class WeekField(forms.CharField):
    """Takes 2025-W15 also in lower case, full width, or as 2025W5."""

    def to_python(self, value: Any) -> str:
        text = normalise(super().to_python(value) or "").upper()
        parts = re.fullmatch(r"([0-9]{4})(?:-?W|年第?)([0-9]{1,2})週?", text)
        return f"{parts[1]}-W{int(parts[2]):02}" if parts else text


class WeeksField(forms.Field):
    def prepare_value(self, value: Any) -> Any:
        return ", ".join(value) if isinstance(value, list) else value

    def to_python(self, value: Any) -> list[str]:
        return sorted({WeekField().to_python(word) for word in re.findall(r"[^\s,、，]+", value or "")})


class SpansField(forms.Field):
    """One period on each line, as its first and its last week."""

    widget = forms.Textarea({"rows": 3})

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(map(" ".join, value)) if isinstance(value, list) else value

    def to_python(self, value: Any) -> list[list[str]]:
        spans = []
        for line in (value or "").splitlines():
            words = re.split(r"[\s,、/~〜–]+|から|(?<=[0-9週])-(?=[0-9]{4})", normalise(line))
            if any(words):
                spans.append([WeekField().to_python(word) for word in words if word])
        return sorted(spans)


class NamesField(forms.Field):
    """One disease on each line."""

    widget = forms.Textarea({"rows": 12})

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(value) if isinstance(value, list) else value

    def to_python(self, value: Any) -> list[str]:
        names = [usual_name(normalise(name)) for name in re.split(r"[\n、]", value or "")]
        return list(dict.fromkeys(filter(None, names)))


def _yes_or_no(label: Any) -> forms.TypedChoiceField:
    return forms.TypedChoiceField(
        label=label, choices=[(True, _("Yes")), (False, _("No"))], coerce=lambda text: text == "True", initial=True
    )


class SettingsForm(FoldingForm, forms.ModelForm):
    folded = ["levels", *TEST_SETTINGS, "breaks"]

    levels = _yes_or_no(_("Signal warning and advisory levels"))
    breaks = WeeksField(
        label=_("Breaks in the series"),
        required=False,
        help_text=_("For Farrington–Noufaily and EARS: weeks from which counts are not comparable with earlier ones."),
    )

    class Meta:
        model = WeeklyMonitor
        fields = SETTINGS


class MonitorForm(SettingsForm):
    enabled = _yes_or_no(_("Raise alerts"))

    class Meta(SettingsForm.Meta):
        fields = ["disease", "area", "enabled", *SETTINGS]

    def __init__(self, actor: Actor, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["disease"] = _disease_field(self.instance.disease)
        areas = watchable_areas(actor) | Area.objects.filter(pk=self.instance.area_id)
        self.fields["area"] = forms.ModelChoiceField(areas.defer("geometry"), label=_("Area"), empty_label=None)
        self.fields["disease"].disabled = self.fields["area"].disabled = self.instance.pk is not None


class ReplayForm(SettingsForm):
    """Settings to try on a monitor's series. What the address leaves out is as the monitor has it."""

    increase = forms.FloatField(
        label=_("Add a rise (times the usual)"), required=False, min_value=1.01, max_value=MOST_INCREASE
    )
    duration = forms.IntegerField(label=_("Weeks that it lasts"), min_value=1, max_value=LONGEST_RISE)

    def __init__(self, query: QueryDict, monitor: WeeklyMonitor) -> None:
        defaults = {name: getattr(monitor, name) for name in SETTINGS} | {"breaks": ", ".join(monitor.breaks)}
        super().__init__(defaults | {"increase": 2, "duration": 3} | query.dict(), instance=monitor)


class ThresholdForm(forms.ModelForm):
    first_week = WeekField(label=_("From week"), widget=forms.TextInput({"placeholder": "2025-W15"}))

    class Meta:
        model = Threshold
        fields = ["disease", "first_week", "start", "end", "advisory"]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["disease"] = _disease_field(self.instance.disease)


class RuleForm(ThresholdForm):
    class Meta:
        model = PrefectureRule
        fields = ["disease", "first_week", "season_start", "warning_share"]


class WatchSettingsForm(forms.ModelForm):
    left_out = SpansField(
        label=_("Periods left out of baselines"),
        required=False,
        help_text=_("One on each line, as its first and last week: 2020-W10 2023-W18. Their weeks are still tested."),
    )
    any_case_diseases = NamesField(
        label=_("Diseases of which any case is an alert"),
        required=False,
        help_text=_("One on each line, as the reports name it. Other diseases are watched for waves and excesses."),
    )

    class Meta:
        model = WatchSettings
        fields = ["alerts_per_week", "left_out", "any_case_diseases"]
        help_texts = {"alerts_per_week": _("For all diseases together. Waves and single cases come on top of these.")}


class AreaFilter(FilterForm):
    """The choice is not shown where there is only one area."""

    def __init__(self, query: QueryDict, areas: list[str], hierarchy: Hierarchy) -> None:
        super().__init__(query, {"area": areas[0]})
        choices = [(area, hierarchy.name(area)) for area in areas]
        widget = forms.Select if len(areas) > 1 else forms.HiddenInput
        self.fields["area"] = forms.ChoiceField(label=_("Area"), choices=choices, widget=widget)


class OverviewFilter(AreaFilter):
    def __init__(self, query: QueryDict, areas: list[str], hierarchy: Hierarchy, first: date, last: date) -> None:
        super().__init__(query, areas, hierarchy)
        mondays = [last - back * WEEK for back in range((last - first) // WEEK + 1)]
        weeks = [("", _("The latest week")), *((week_code(monday), week_label(monday)) for monday in mondays)]
        self.fields["week"] = forms.ChoiceField(
            label=_("Week of the year"), choices=weeks, widget=LongSelect, required=False
        )


class SelectionForm(FilterForm):
    field_order = ["area", "week", "span", "past"]
    span = forms.TypedChoiceField(
        label=_("Weeks shown"), choices=[(n, n) for n in (26, 52, 104, 156, 260)], coerce=int, initial=52
    )
    past = forms.TypedChoiceField(
        label=_("Past years to compare"), choices=[(n, n) for n in range(6)], coerce=int, initial=2
    )
    run = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(self, query: QueryDict, inputs: Inputs, areas: list[str], hierarchy: Hierarchy) -> None:
        weeks = [(week_code(monday), week_label(monday)) for monday in reversed(inputs.mondays)]
        super().__init__(query, {"week": weeks[0][0]})
        names = [(area, hierarchy.name(area)) for area in areas]
        self.fields["area"] = forms.ChoiceField(label=_("Area"), choices=names, required=False)
        self.fields["week"] = forms.ChoiceField(label=_("Week of the year"), choices=weeks, widget=LongSelect)
        self.order_fields(self.field_order)

    def show_area(self, area: str) -> None:
        """The area that the page opens on follows from the results of the chosen week."""
        self.data = {**self.cleaned_data, "area": area}
