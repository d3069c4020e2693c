"""The list of studies, and what the pages of both kinds share."""

from typing import TypeVar

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from apps.accounts.actors import actor_of, require_editor
from apps.common.pages import paginate
from apps.studies.actions import delete_study
from apps.studies.display.workbook import workbook_response
from apps.studies.forms.study import StudyForm
from apps.studies.models import CohortStudy, MisdiagnosisStudy, Study
from apps.studies.queries import studies_of

S = TypeVar("S", bound=Study)


def visible_study(request: HttpRequest, model: type[S], pk: int) -> S:
    return get_object_or_404(model.objects.visible_to(actor_of(request)), pk=pk)


def edit(request: HttpRequest, form_class: type[StudyForm], pk: int | None = None) -> HttpResponse:
    require_editor(actor_of(request))
    study = None if pk is None else visible_study(request, form_class.model, pk)
    form = form_class(request, study)
    if saved := form.save():
        messages.success(request, _("The study was saved."))
        return redirect(saved)
    return render(request, f"studies/{form.model.kind}_form.html", {"form": form, "study": study})


@require_safe
def export(request: HttpRequest, model: type[CohortStudy | MisdiagnosisStudy], pk: int) -> HttpResponse:
    return workbook_response(request, visible_study(request, model, pk))


@require_safe
def study_list(request: HttpRequest) -> HttpResponse:
    return render(request, "studies/list.html", {"page": paginate(request, studies_of(actor_of(request)))})


@require_POST
def delete(request: HttpRequest, model: type[Study], pk: int) -> HttpResponse:
    delete_study(actor=actor_of(request), study=visible_study(request, model, pk))
    messages.success(request, _("The study was deleted."))
    return redirect("studies:list")
