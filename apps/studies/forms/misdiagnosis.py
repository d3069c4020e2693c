from typing import Any

from django import forms
from django.http import HttpRequest, QueryDict
from django.utils.translation import gettext_lazy as _

from apps.accounts.actors import Actor
from apps.common.errors import ChangedMeanwhileError
from apps.common.grid import grid_text
from apps.common.japanese import parse_year
from apps.common.pages import FilterForm
from apps.studies.actions import arrange_categories, save_misdiagnosis_study
from apps.studies.faults import Fault, TableError, refuse
from apps.studies.forms.opened import OpenedForm
from apps.studies.forms.study import StudyForm
from apps.studies.forms.typed_table import Headings, TypedTable
from apps.studies.misdiagnosis.categories import CategorySetting
from apps.studies.misdiagnosis.rows import SUMMARY, AutopsyRow, category_names
from apps.studies.models import MisdiagnosisStudy
from apps.studies.queries import registry_areas

HEADINGS: Headings = {
    "year": [_("Year"), "年", "年次"],
    "category": [_("Certified cause"), "臨床診断", "死因", "カテゴリー", "Clinical diagnosis"],
    "deaths": [_("Certified deaths"), "死亡数"],
    "autopsies": [_("Autopsies"), "剖検数"],
    "found": [_("Cause of interest found")],
    "confirmed": [_("Certificate confirmed"), "正診数"],
    "cause_code": [_("Cause code")],
    "population": [_("Population")],
}


def table_text(rows: list[AutopsyRow], diagnoses: list[str]) -> str:
    fields = [field for field in HEADINGS if not (diagnoses and field in SUMMARY)]

    def cells(row: AutopsyRow) -> list[Any]:
        # The deaths of a cause code are left empty, so that saving reads them anew.
        own = vars(row) | ({"deaths": None} if row.cause_code else {})
        return [*(own[field] for field in fields), *(row.findings or ())]

    return grid_text([[*(HEADINGS[field][0] for field in fields), *diagnoses], *map(cells, rows)])


def _blank_table(*, full: bool) -> str:
    if not full:
        return table_text([], [])
    names = [_("Cause of interest"), _("Similar diseases"), _("All other causes")]
    return table_text([], list(map(str, names))) + "\n" + grid_text([None, name] for name in names)


class MisdiagnosisForm(StudyForm):
    model = MisdiagnosisStudy
    headings = HEADINGS

    registry_area = forms.ChoiceField(
        label=_("Area of the deaths"), required=False, help_text=_("For cause codes and for the population.")
    )
    step_year = forms.IntegerField(
        label=_("Last year before the step"), required=False, help_text=_("For several years. Empty: the best fit.")
    )

    def __init__(self, request: HttpRequest, study: MisdiagnosisStudy | None) -> None:
        initial: dict[str, Any] = {"table": _blank_table(full=request.GET.get("layout") == "full")}
        if study:
            table = table_text([AutopsyRow(**row) for row in study.rows], study.diagnoses)
            initial = {"table": table, "registry_area": study.registry_area_id, "step_year": study.step_year}
        super().__init__(request, study, **initial)
        areas = [("", _("None: all is typed")), *registry_areas(self.actor)]
        self.fields["registry_area"].choices = areas  # type: ignore[attr-defined]
        self.order_fields(["title", "area", "table", "file", "registry_area", "step_year"])

    def save_table(self, table: TypedTable) -> MisdiagnosisStudy:
        is_summary = not table.own or not table.columns.keys().isdisjoint(SUMMARY)
        table.require("year", "category", *(SUMMARY if is_summary else ()))
        if is_summary:
            unknown = str(_("This heading is not known. Rename or empty the column."))
            table.faults += [Fault(unknown, None, "findings", position) for position in range(len(table.own))]
        refuse(table.faults)
        rows = [_row(table, index, year) for index, year in enumerate(table.carried_down("year"))]
        refuse(table.faults)
        return save_misdiagnosis_study(
            **self.shared_values(),
            rows=rows,
            diagnoses=table.own_headings,
            registry_area=self.cleaned_data["registry_area"] or None,
            step_year=self.cleaned_data["step_year"],
        )


def _row(table: TypedTable, index: int, year: str) -> AutopsyRow:
    counts: dict[str, Any] = {field: table.count(index, field) for field in ("deaths", *SUMMARY, "population")}
    return AutopsyRow(
        year=parse_year(year) or 0,
        category=table.text(index, "category"),
        cause_code=table.text(index, "cause_code"),
        findings=[table.count(index, "findings", position) or 0 for position in range(len(table.own))] or None,
        **counts,
    )


class CategoriesForm(OpenedForm):
    """A line for each category: what it is merged into, and its discount."""

    def __init__(self, study: MisdiagnosisStudy, data: QueryDict | None) -> None:
        super().__init__(study, data)
        self.rows = [AutopsyRow(**row) for row in study.rows]
        self.names = category_names(self.rows)
        stored = {setting["name"]: setting for setting in study.categories}
        for line, name in enumerate(self.names):
            setting = stored.get(name, {})
            targets = [(other, other) for other in self.names[1:] if line and other != name]
            self.fields[f"merge_into_{line}"] = forms.ChoiceField(
                choices=[("", _("Not merged")), *targets],
                required=False,
                initial=setting.get("merge_into"),
                widget=forms.Select({"aria-label": f"{name}: {_('Merge into')}"}),
            )
            self.fields[f"discount_{line}"] = forms.FloatField(
                required=False,
                initial=setting.get("discount"),
                widget=forms.NumberInput({"aria-label": f"{name}: {_('Discount')}", "placeholder": _("Automatic")}),
            )

    def lines(self) -> list[dict[str, Any]]:
        return [
            {
                "name": name,
                "fewest_autopsies": min(row.autopsies or 0 for row in self.rows if row.category == name),
                "fields": [self[f"merge_into_{line}"], self[f"discount_{line}"]],
            }
            for line, name in enumerate(self.names)
        ]

    def save(self, actor: Actor) -> bool:
        if not self.is_valid():
            return False
        given = self.cleaned_data
        settings = [
            CategorySetting(name, given[f"merge_into_{line}"], given[f"discount_{line}"])
            for line, name in enumerate(self.names)
        ]
        try:
            with self.saving():
                arrange_categories(actor=actor, study=self.study, categories=settings)
        except ChangedMeanwhileError as error:
            self.add_error(None, str(error))
        except TableError as error:
            for fault in error.faults:
                self.add_error(f"{fault.field}_{fault.row}", fault.message)
        return not self.errors


class YearFilter(FilterForm):
    def __init__(self, query: QueryDict, years: list[int]) -> None:
        super().__init__(query, {"year": years[-1]})
        choices = [(year, year) for year in years]
        self.fields["year"] = forms.TypedChoiceField(label=_("Year"), choices=choices, coerce=int)
