from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from apps.accounts.actors import actor_of
from apps.common.pages import render_page
from apps.studies.cohort import charts, findings, tables
from apps.studies.cohort.analysis import analyse
from apps.studies.cohort.forms import CohortForm, DiseaseFilter
from apps.studies.models import CohortStudy
from apps.studies.views import edit_page, visible_study, workbook_response


@require_safe
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    study = visible_study(request, CohortStudy, pk)
    analysis = analyse(study, actor_of(request))
    context = {"study": study, "warnings": findings.warnings(study, analysis), "assumptions": findings.assumptions()}
    if analysis.diseases:
        diseases = {disease.name: disease for disease in analysis.diseases}
        form = DiseaseFilter(request.GET, list(diseases))
        chosen = diseases[form.cleaned_data["disease"]] if form.is_valid() else analysis.diseases[0]
        context |= {
            "finding": findings.finding(analysis),
            "disease_filter": form,
            "forest": charts.forest_chart(analysis),
            "curves": charts.curve_chart(analysis, chosen),
            "incidence": tables.incidence_table(analysis),
            "shares": tables.share_table(analysis),
            "drop_out": tables.drop_out_table(analysis),
        }
    return render_page(request, "studies/cohort.html", context)


def edit(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    return edit_page(request, CohortStudy, CohortForm, pk)


@require_safe
def export(request: HttpRequest, pk: int) -> HttpResponse:
    study = visible_study(request, CohortStudy, pk)
    return workbook_response(request, study, tables.workbook_tables(study, analyse(study, actor_of(request))))
