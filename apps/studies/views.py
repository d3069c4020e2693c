"""The list of studies, and what the pages of both kinds share."""

from collections.abc import Sequence
from typing import TypeVar

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from apps.accounts.actors import actor_of, require_editor
from apps.common.exports import XLSX, file_response, tables_xlsx
from apps.common.pages import paginate
from apps.common.tables import Table
from apps.studies.actions import delete_study
from apps.studies.forms import StudyForm
from apps.studies.models import Study
from apps.studies.queries import studies_of

S = TypeVar("S", bound=Study)


def visible_study(request: HttpRequest, model: type[S], pk: int) -> S:
    return get_object_or_404(model.objects.visible_to(actor_of(request)), pk=pk)


def edit_page(request: HttpRequest, model: type[Study], form_class: type[StudyForm], pk: int | None) -> HttpResponse:
    require_editor(actor_of(request))
    study = None if pk is None else visible_study(request, model, pk)
    form = form_class(request, study)
    if saved := form.save():
        messages.success(request, _("The study was saved."))
        return redirect(saved)
    return render(request, f"studies/{model.kind}_form.html", {"form": form, "study": study})


def workbook_response(request: HttpRequest, study: Study, tables: Sequence[Table]) -> HttpResponse:
    return file_response(request, tables_xlsx(tables), f"{study.title[:80]}.xlsx", XLSX)


@require_safe
def study_list(request: HttpRequest) -> HttpResponse:
    return render(request, "studies/list.html", {"page": paginate(request, studies_of(actor_of(request)))})


@require_POST
def delete(request: HttpRequest, model: type[Study], pk: int) -> HttpResponse:
    delete_study(actor=actor_of(request), study=visible_study(request, model, pk))
    messages.success(request, _("The study was deleted."))
    return redirect("studies:list")
