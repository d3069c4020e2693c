import re
from typing import Any

from django import forms
from django.forms.utils import flatatt
from django.http import QueryDict
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _

from apps.accounts.actors import Actor
from apps.areas.hierarchy import Hierarchy
from apps.areas.models import Area
from apps.common.japanese import normalise
from apps.common.pages import FilterForm
from apps.monitoring.weekly.diseases import disease_name, report_order
from apps.monitoring.weekly.inputs import Inputs
from apps.monitoring.weekly.models import Threshold, WeeklyMonitor
from apps.monitoring.weekly.queries import held_diseases, watchable_areas
from apps.monitoring.weekly.replay import LONGEST_RISE, MOST_INCREASE
from apps.monitoring.weekly.weeks import week_code, week_label
from apps.registry.diseases import SENTINEL_DISEASES

SETTINGS = ["levels", "method", "breaks", "years", "farrington_alpha", "ears_variant", "ears_alpha", "min_sd"]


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


def _yes_or_no(label: Any) -> forms.TypedChoiceField:
    return forms.TypedChoiceField(
        label=label, choices=[(True, _("Yes")), (False, _("No"))], coerce=lambda text: text == "True"
    )


class SettingsForm(forms.ModelForm):
    levels = _yes_or_no(_("Signal warning and advisory levels"))
    breaks = WeeksField(
        label=_("Breaks in the series"),
        required=False,
        help_text=_("Weeks from which counts are not comparable with earlier ones, such as the reform of 2025-W15."),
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


class AreaFilter(FilterForm):
    def __init__(self, query: QueryDict, areas: list[str], hierarchy: Hierarchy) -> None:
        super().__init__(query, {"area": areas[0]})
        choices = [(area, hierarchy.name(area)) for area in areas]
        self.fields["area"] = forms.ChoiceField(label=_("Area"), choices=choices)


class LongSelect(forms.Select):
    """Django renders a template for each option, which for years of weeks is a fifth of the page's time."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        options = ((code, " selected" if code == value else "", text) for code, text in self.choices)
        return format_html(
            '<select name="{}"{}>{}</select>',
            name,
            flatatt(self.build_attrs(self.attrs, attrs)),
            format_html_join("", '<option value="{}"{}>{}</option>', options),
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

    def __init__(self, query: QueryDict, inputs: Inputs, hierarchy: Hierarchy) -> None:
        weeks = [(week_code(monday), week_label(monday)) for monday in reversed(inputs.mondays)]
        super().__init__(query, {"week": weeks[0][0]})
        areas = [(series.area, hierarchy.name(series.area)) for series in inputs.series]
        self.fields["area"] = forms.ChoiceField(label=_("Area"), choices=areas, required=False)
        self.fields["week"] = forms.ChoiceField(label=_("Week of the year"), choices=weeks, widget=LongSelect)
        self.order_fields(self.field_order)

    def show_area(self, area: str) -> None:
        """The area that the page opens on follows from the results of the chosen week."""
        self.data = {**self.cleaned_data, "area": area}
