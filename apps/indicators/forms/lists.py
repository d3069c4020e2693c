"""Entering a group of areas, a standard population, or a list of causes."""

import re
from typing import Any, cast

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.areas.hierarchy import load_hierarchy
from apps.areas.models import JAPAN, home_prefecture
from apps.common.grid import GridField, typed_number
from apps.common.japanese import squeeze
from apps.common.sheets import read_sheets
from apps.indicators.forms.choices import towns


class GroupForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=100)
    members = forms.MultipleChoiceField(label=_("Municipalities and wards"), widget=forms.CheckboxSelectMultiple)

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        hierarchy = load_hierarchy()
        present = [
            node.code for node in towns(hierarchy, home_prefecture() or JAPAN) if node.exists_on(hierarchy.today)
        ]
        codes = sorted({*present, *self.initial.get("members", ())})
        cast(forms.ChoiceField, self.fields["members"]).choices = [(code, hierarchy.name(code)) for code in codes]


class GroupTableForm(forms.Form):
    pasted = GridField(label=_("Groups of areas"), columns=[_("Name"), _("Municipalities")])


class StandardForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=100)
    weights = GridField(
        label=_("Population by age"),
        columns=[_("Age class"), _("Population")],
        help_text=_("Classes such as 0-4 and 85+, with counts or shares. You can paste both columns from Excel."),
    )

    def clean_weights(self) -> list[tuple[str, float]]:
        weights = []
        for number, (age, weight, *_rest) in enumerate(self.cleaned_data["weights"], 1):
            if not age and not weight:
                continue
            if (value := typed_number(weight)) is None:
                problem = _("Row %(number)d: %(problem)s") % {"number": number, "problem": _("Enter a number.")}
                raise forms.ValidationError(problem)
            weights.append((re.sub("[~〜]", "-", squeeze(age).replace("以上", "+").replace("歳", "")), value))
        return weights


class CauseListForm(forms.Form):
    causes = forms.FileField(
        label=_("CSV or Excel file"),
        help_text=_("A heading row, then one cause a row: its code, its name, and its parent's code if it has one."),
    )

    def rows(self) -> list[tuple[str, str, str]]:
        sheets = read_sheets(self.cleaned_data["causes"].read())
        padded = ([*row, "", "", ""] for sheet in sheets[:1] for row in sheet.rows[1:] if any(row))
        return [(code, name, parent) for code, name, parent, *_rest in padded]
