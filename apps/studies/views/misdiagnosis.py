from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from apps.accounts.actors import actor_of, require_editor
from apps.common.pages import render_page
from apps.methods.studies.misdiagnosis import FEW_AUTOPSIES
from apps.studies.display.misdiagnosis import charts, sentences, tables
from apps.studies.forms.misdiagnosis import CategoriesForm, YearFilter
from apps.studies.misdiagnosis.analysis import MisdiagnosisAnalysis, analyse
from apps.studies.models import MisdiagnosisStudy
from apps.studies.views.study import visible_study


@require_safe
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    study = visible_study(request, MisdiagnosisStudy, pk)
    analysis = analyse(study, actor_of(request))
    context = {"study": study, "analysis": analysis, "sources": tables.source_notes(study)}
    if analysis.years:
        context |= _one_year(request, analysis)
    if len(analysis.years) > 1:
        context |= _over_years(analysis)
    return render_page(request, "studies/misdiagnosis.html", context)


def _one_year(request: HttpRequest, analysis: MisdiagnosisAnalysis) -> dict[str, Any]:
    years = {result.year: result for result in analysis.years}
    form = YearFilter(request.GET, list(years))
    year = years[form.cleaned_data["year"]] if form.is_valid() else analysis.years[-1]
    context = {
        "year_filter": form,
        "finding": sentences.year_finding(year),
        "warnings": sentences.year_warnings(year),
        "estimates": tables.estimates_table([year]),
    }
    if analysis.details_hidden:
        return context
    return context | {
        "contributions_chart": charts.contributions_chart(year),
        "contributions": tables.contributions_table([year]),
        "sensitivity_chart": charts.sensitivity_chart(year),
        "discounts": tables.discounts_table([year]),
    }


def _over_years(analysis: MisdiagnosisAnalysis) -> dict[str, Any]:
    has_population = any(year.population for year in analysis.years)
    return {
        "trend_findings": sentences.trend_findings(analysis),
        "trend_warnings": sentences.trend_warnings(analysis),
        "deaths_chart": charts.series_chart(analysis.years, as_rate=False),
        "rates_chart": charts.series_chart(analysis.years, as_rate=True) if has_population else None,
        "tests": tables.tests_table(analysis),
    }


def categories(request: HttpRequest, pk: int) -> HttpResponse:
    require_editor(actor_of(request))
    study = visible_study(request, MisdiagnosisStudy, pk)
    form = CategoriesForm(study, request.POST if request.method == "POST" else None)
    if form.save(actor_of(request)):
        messages.success(request, _("The study was saved."))
        return redirect(study)
    return render(request, "studies/categories.html", {"study": study, "form": form, "few": FEW_AUTOPSIES})
