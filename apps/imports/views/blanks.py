from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from apps.accounts.actors import actor_of, require_editor
from apps.common.exports import CSV, XLSX, csv_bytes, file_response
from apps.imports.blanks import BLANKS, blank_xlsx


@require_safe
def blanks(request: HttpRequest) -> HttpResponse:
    require_editor(actor_of(request))
    return render(request, "imports/blanks.html", {"blanks": BLANKS})


@require_safe
def blank(request: HttpRequest, name: str, file_type: str) -> HttpResponse:
    require_editor(actor_of(request))
    if name not in BLANKS or file_type not in ("csv", "xlsx"):
        raise Http404
    rows = BLANKS[name].table()
    content, content_type = (csv_bytes(rows), CSV) if file_type == "csv" else (blank_xlsx(rows), XLSX)
    return file_response(request, content, f"{name}.{file_type}", content_type)
