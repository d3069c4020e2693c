import re

from django import forms
from django.http import HttpRequest, QueryDict
from django.utils.translation import gettext_lazy as _

from apps.common.grid import grid_text
from apps.common.japanese import fold, normalise
from apps.common.pages import FilterForm
from apps.studies.actions import save_cohort_study
from apps.studies.cohort.rows import FollowUpRow
from apps.studies.cohort.visits import Returning, Visit, sum_visits
from apps.studies.faults import Fault, refuse
from apps.studies.forms.study import StudyForm
from apps.studies.forms.typed_table import Headings, TypedTable
from apps.studies.models import CohortStudy

HEADINGS: Headings = {
    "child": [_("Child's pseudonym"), "id", "管理番号"],
    "group": [_("Group"), "群", "グループ"],
    "examination": [_("Examination"), "健診", "調査時点"],
    "examined": [_("Children examined"), "調査数", "受診者数"],
}
YES = frozenset({"1", "○", "〇", "有", "あり", "yes", "true"})
NO = frozenset({"", "0", "-", "×", "無", "なし", "no", "false"})


class CohortForm(StudyForm):
    model = CohortStudy
    headings = HEADINGS

    examinations = forms.CharField(
        label=_("Examinations in order"),
        required=False,
        help_text=_("For records of visits, with commas between. Empty: by the ages that their names give."),
    )
    returning = forms.ChoiceField(
        label=_("A child who returns after a missed examination"),
        choices=Returning,
        initial=Returning.COUNTED,
        required=False,
        widget=forms.RadioSelect,
        help_text=_("For records of visits."),
    )

    def __init__(self, request: HttpRequest, study: CohortStudy | None) -> None:
        visits = request.GET.get("layout") == "visits"
        fields = ["child", "group", "examination"] if visits and not study else ["group", "examination", "examined"]
        diseases = study.diseases if study else [_("Disease %(number)s") % {"number": number} for number in (1, 2)]
        rows = [[row[field] for field in fields] + row["new_cases"] for row in study.rows] if study else []
        headings = [*(HEADINGS[field][0] for field in fields), *diseases]
        super().__init__(request, study, table=grid_text([headings, *rows]))
        self.order_fields(["title", "area", "table", "file", "examinations", "returning"])
        # Records of visits may be pasted under either tab, and their refusal may ask for these.
        if not (visits or study or self.is_bound):
            for name in ("examinations", "returning"):
                self.fields[name].widget = forms.HiddenInput()

    def save_table(self, table: TypedTable) -> CohortStudy:
        of_visits = "child" in table.columns and "examined" not in table.columns
        table.require("examination", *(() if of_visits else ["examined"]))
        refuse(table.faults)
        diseases = table.own_headings
        if not of_visits:
            return save_cohort_study(**self.shared_values(), diseases=diseases, rows=_summary_rows(table))
        listed = filter(None, map(normalise, re.split("[,、，]", self.cleaned_data["examinations"])))
        summed = sum_visits(_visits(table), diseases, list(listed), self.cleaned_data["returning"])
        return save_cohort_study(**self.shared_values(), diseases=diseases, **vars(summed))


def _summary_rows(table: TypedTable) -> list[FollowUpRow]:
    rows = [
        FollowUpRow(
            group=group,
            examination=table.text(index, "examination"),
            examined=table.needed_count(index, "examined"),
            new_cases=[table.needed_count(index, "new_cases", position) for position in range(len(table.own))],
        )
        for index, group in enumerate(table.carried_down("group"))
    ]
    refuse(table.faults)
    return rows


def _visits(table: TypedTable) -> list[Visit]:
    names, unclear = table.own_headings, str(_("Enter 1 if the child had the disease, and 0 or nothing if not."))
    visits = []
    for index in range(len(table)):
        reported = []
        for position, name in enumerate(names):
            cell = table.text(index, "diseases", position)
            if cell not in NO and fold(cell) in YES:
                reported.append(name)
            elif cell not in NO and fold(cell) not in NO:
                table.add_fault(Fault(unclear, index, "diseases", position))
        texts = {field: table.text(index, field) for field in ("child", "group", "examination")}
        visits.append(Visit(**texts, diseases=reported))
    refuse(table.faults)
    return visits


class DiseaseFilter(FilterForm):
    def __init__(self, query: QueryDict, diseases: list[str]) -> None:
        super().__init__(query, {"disease": diseases[0]})
        self.fields["disease"] = forms.ChoiceField(label=_("Disease"), choices=[(name, name) for name in diseases])
