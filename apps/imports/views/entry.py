from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from apps.accounts.actors import actor_of, require_editor
from apps.common.pages import errors_on
from apps.imports.actions import type_in_counts
from apps.imports.forms.entry import EntryFilter, EntryForm


@require_http_methods(["GET", "HEAD", "POST"])
def entry(request: HttpRequest, unit: str) -> HttpResponse:
    actor = actor_of(request)
    require_editor(actor)
    filters = EntryFilter(request.GET, actor, unit)
    form, area = None, ""
    if filters.is_valid():
        area, period = filters.cleaned_data["area"], filters.cleaned_data["period"]
        form = EntryForm(area, period, request.POST if request.method == "POST" else None)
        if form.is_valid():
            with errors_on(form):
                batch = type_in_counts(actor=actor, records=form.records())
                message = _("Stored: %(new)s new, %(changed)s changed.") % {"new": batch.new, "changed": batch.changed}
                messages.success(request, message)
                return redirect(request.get_full_path())
    return render(
        request,
        "imports/entry.html",
        {"filters": filters, "form": form, "unit": unit, "area_name": filters.names.get(area)},
    )
