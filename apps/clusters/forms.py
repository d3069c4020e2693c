from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.accounts.actors import Actor
from apps.areas.hierarchy import Hierarchy
from apps.areas.models import AreaKind
from apps.areas.scope import in_scope
from apps.clusters.defaults import PRESETS
from apps.clusters.design import METHOD_FIELDS, SERIES_KINDS, SUBJECT_FIELDS, Model, Term
from apps.clusters.models import SavedScan, Scan
from apps.clusters.wording import category_names
from apps.common.forms import DATE_PICKER, FoldingForm
from apps.common.pages import FilterForm
from apps.common.periods import Period
from apps.common.records import Kind
from apps.common.text import Text

BASELINE_FIELDS = [
    "baseline",
    "baseline_periods",
    "baseline_from",
    "baseline_to",
    "terms",
    "by_age_sex",
    "overdispersion",
    "autocorrelation",
]
WINDOW_FIELDS = ["shape", "max_regions", "max_share", "max_radius", "restrict", "min_periods", "max_periods"]
AT_ONCE = {"data-submit-on-change": ""}

AreaGroups = list[tuple[Text, list[tuple[str, str]]]]


class TopicForm(FilterForm):
    """What to scan. Choosing reloads the page with the settings that suit it."""

    topic = forms.ChoiceField(label=_("Counts scanned"), widget=forms.Select(AT_ONCE))
    preset = forms.ChoiceField(
        label=_("Preset"),
        required=False,
        choices=[("", _("To suit the data")), *((key, preset.label) for key, preset in PRESETS.items())],
        widget=forms.Select(AT_ONCE),
    )

    def __init__(self, query: Any, topics: dict[str, list[str]]) -> None:
        groups = [
            (Kind(kind).label, [(f"{kind}:{code}", name) for code, name in category_names(kind, categories).items()])
            for kind, categories in topics.items()
        ]
        super().__init__(query, {"topic": groups[0][1][0][0]})
        self.fields["topic"].widget.choices = self.fields["topic"].choices = groups  # type: ignore[attr-defined]
        if not self.query.get("topic", self.defaults["topic"]).startswith(SERIES_KINDS):
            del self.fields["preset"]


class SectionedForm(FoldingForm, forms.Form):
    """The fields come from the model, so that pages, API and command agree on labels, limits and defaults."""

    main: list[str] = []
    defaults: Mapping[str, Any] = {}  # those that depend on what is scanned

    def add_model_fields(self, names: Iterable[str], model: type[Scan | SavedScan] = Scan) -> None:
        widgets = {"baseline_from": DATE_PICKER, "baseline_to": DATE_PICKER}
        self.fields.update(forms.fields_for_model(model, list(names), widgets=widgets))  # type: ignore[arg-type]

    def add_method_fields(self, *, without_model: str = "") -> None:
        self.add_model_fields(METHOD_FIELDS)
        model: Any = self.fields["model"]
        model.choices = [choice for choice in Model.choices if choice[0] != without_model]
        self.fields["min_periods"].required = False
        self.fields["max_periods"].help_text = _("For scans in space and time. Empty: no limit.")

    def clean_min_periods(self) -> int:
        return self.cleaned_data["min_periods"] or 1

    def main_fields(self) -> list[forms.BoundField]:
        return self.shown_fields(self.main)

    def fold_groups(self) -> list[tuple[Text, Sequence[str]]]:
        elsewhere = (*self.main, *WINDOW_FIELDS, *BASELINE_FIELDS, "name", "active")
        return [
            (_("Shape and size of clusters"), WINDOW_FIELDS),
            (_("Baseline"), BASELINE_FIELDS),
            (_("Further settings"), [name for name in self.fields if name not in elsewhere]),
        ]

    def default_of(self, name: str) -> Any:
        return self.defaults.get(name, super().default_of(name))


class ScanForm(SectionedForm):
    main = ["area", "level", "sex", "unit", "last_period", "periods", "analysis", "model"]

    def __init__(
        self,
        data: Any,
        *,
        areas: AreaGroups,
        initial: dict[str, Any],
        span: list[Period],
        defaults: Mapping[str, Any] | None = None,
    ) -> None:
        super().__init__(data, initial=initial)
        self.defaults = initial if defaults is None else defaults
        self.add_method_fields(without_model=Model.BINOMIAL if initial["kind"] in SERIES_KINDS else "")
        self.add_model_fields(name for name in SUBJECT_FIELDS if name not in ("kind", "category"))
        self.add_model_fields(["name", "enabled"], SavedScan)
        self.fields["active"] = self.fields.pop("enabled")  # its name in the API too
        self.fields["name"].required = False
        self.fields["area"] = forms.ChoiceField(label=self.fields["area"].label, choices=areas)
        self.fields["terms"] = forms.MultipleChoiceField(
            label=self.fields["terms"].label, choices=Term, required=False, widget=forms.CheckboxSelectMultiple
        )
        self.fields["last_period"] = forms.CharField(
            label=_("Last period"),
            required=False,
            max_length=10,
            widget=forms.TextInput({"placeholder": span[-1].text if span else ""}),
            help_text=_("Empty: the latest."),
        )
        for name, empty in {"sex": _("Both sexes"), "source": _("Automatic"), "weekday": _("The whole week")}.items():
            field: Any = self.fields[name]
            field.choices = [("", empty), *list(field.choices)[1:]]
        if initial["kind"] != Kind.DEATHS:
            del self.fields["sex"]
        if initial["kind"] not in SERIES_KINDS:
            del self.fields["weekday"], self.fields["max_link_km"], self.fields["by_age_sex"]
            self.fields["baseline"].help_text = _("Used by the baseline model only.")

    def options(self, *, without: Iterable[str]) -> dict[str, Any]:
        topic = {"kind": self.initial["kind"], "category": self.initial["category"]}
        given = dict(self.cleaned_data)
        given["enabled"] = given.pop("active")
        return topic | {name: value for name, value in given.items() if name not in without}


def study_areas(actor: Actor, hierarchy: Hierarchy) -> AreaGroups:
    """Municipalities are offered only where they hold sites."""
    with_sites = {node.parent for node in hierarchy.nodes.values() if node.kind == AreaKind.SITE}
    nodes = [node for node in hierarchy.nodes.values() if node.exists_on(hierarchy.today)]
    groups = []
    for kind in (AreaKind.JAPAN, AreaKind.PREFECTURE, AreaKind.CENTRE, AreaKind.GROUP, AreaKind.MUNICIPALITY):
        of_kind = [n for n in nodes if n.kind == kind and (kind != AreaKind.MUNICIPALITY or n.code in with_sites)]
        if offered := [node for node in of_kind if in_scope(actor, node.code)]:
            groups.append((kind.label, [(node.code, node.name) for node in offered]))
    return groups


class ReplayForm(forms.Form):
    periods = forms.IntegerField(label=_("Periods to walk through"), min_value=1, max_value=520, initial=26)
    increase = forms.FloatField(
        label=_("Added rise (times the expected)"), min_value=1.01, max_value=100, required=False, initial=2
    )
    duration = forms.IntegerField(label=_("Periods that it lasts"), min_value=1, max_value=30, initial=2)
    trials = forms.IntegerField(label=_("Trials"), min_value=1, max_value=200, initial=20)
