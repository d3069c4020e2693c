from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from apps.accounts.actors import actor_of
from apps.common.pages import render_page
from apps.studies.cohort.analysis import analyse
from apps.studies.display.cohort import charts, sentences, tables
from apps.studies.forms.cohort import DiseaseFilter
from apps.studies.models import CohortStudy
from apps.studies.views.study import visible_study


@require_safe
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    study = visible_study(request, CohortStudy, pk)
    analysis = analyse(study, actor_of(request))
    context = {"study": study, "warnings": sentences.warnings(study, analysis), "assumptions": sentences.assumptions()}
    if analysis.diseases:
        diseases = {disease.name: disease for disease in analysis.diseases}
        form = DiseaseFilter(request.GET, list(diseases))
        chosen = diseases[form.cleaned_data["disease"]] if form.is_valid() else analysis.diseases[0]
        context |= {
            "finding": sentences.finding(analysis),
            "disease_filter": form,
            "forest": charts.forest_chart(analysis),
            "curves": charts.curve_chart(analysis, chosen),
            "incidence": tables.incidence_table(analysis),
            "shares": tables.share_table(analysis),
            "drop_out": tables.drop_out_table(analysis),
        }
    return render_page(request, "studies/cohort.html", context)
