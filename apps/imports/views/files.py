"""Sending files, and the page of one import."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from apps.accounts.actors import actor_of, require_editor
from apps.common.errors import InputError
from apps.common.exports import file_response
from apps.common.pages import errors_on, paginate, render_page
from apps.common.sheets import limits
from apps.common.tables import Table
from apps.common.text import comma_list
from apps.imports import actions
from apps.imports.display.tables import TONES, PreviewTables, history_table, problems_table
from apps.imports.forms.files import AnswersForm, MatchForm, SuccessorForm, UploadForm, content_of
from apps.imports.models import Import, ImportFile
from apps.imports.storing.plans import Preview

FILES_SHOWN_OPEN = 3


@dataclass
class FileCard:
    file: ImportFile
    preview: Preview
    tables: dict[str, Table | None]
    form: AnswersForm
    is_open: bool

    @property
    def asks(self) -> bool:
        return any(problem.asks for problem in self.preview.errors) or bool(self.form.errors)


def _import(request: HttpRequest, number: int) -> Import:
    require_editor(actor_of(request))
    return get_object_or_404(Import.objects.visible_to(actor_of(request)), pk=number)


def _previews(batch: Import) -> list[Preview]:
    return [Preview.from_json(file.preview) for file in batch.files.filter(skipped=False)]


@require_http_methods(["GET", "HEAD", "POST"])
def upload(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    require_editor(actor)
    form = UploadForm(initial={"home_only": not actor.is_administrator})
    if request.method == "POST":
        form = UploadForm(request.POST, request.FILES)
    if form.is_valid():
        with errors_on(form):
            uploads = map(content_of, form.cleaned_data["files"])
            return redirect(
                actions.upload_files(actor=actor, uploads=uploads, home_only=form.cleaned_data["home_only"])
            )
    page = paginate(request, Import.objects.visible_to(actor).select_related("user"), 20)
    context = {
        "form": form,
        "page": page,
        "history": history_table(page),
        "limits": {"size": limits.MAX_FILE_BYTES // limits.MEGABYTE, "files": limits.MAX_FILES},
    }
    return render_page(request, "imports/upload.html", context)


@require_safe
def detail(request: HttpRequest, number: int) -> HttpResponse:
    return _detail_page(request, _import(request, number))


def _detail_page(request: HttpRequest, batch: Import, **bound: Any) -> HttpResponse:
    """`bound` holds the form that was sent with an error, so that what was typed is kept."""
    files, names = list(batch.files.all()), PreviewTables()
    cards = []
    for file in files:
        preview = Preview.from_json(file.preview)
        form = bound.get(f"file{file.pk}") or AnswersForm(file, is_alone=len(files) == 1)
        for asked in filter(None, (problem.asks for problem in preview.errors)):
            form.fields[asked].widget.attrs["aria-invalid"] = "true"
        tables = {
            "errors": problems_table("errors", _("What must be mended"), preview.errors),
            "contents": names.contents(preview),
            "warnings": problems_table("warnings", _("Worth a look"), preview.warnings),
            "changes": names.changes(preview),
            "samples": names.samples(preview),
        }
        is_open = not file.skipped and bool(len(files) <= FILES_SHOWN_OPEN or preview.errors or form.errors)
        cards.append(FileCard(file, preview, tables, form, is_open))
    previews = [card.preview for card in cards if not card.file.skipped]
    context = {
        "batch": batch,
        "tone": TONES.get(batch.status, "muted"),
        "cards": sorted(cards, key=lambda card: (not card.preview.errors, not card.preview.warnings)),
        "doubts": _doubts(cards),
        "match_form": bound.get("match") or MatchForm(actor_of(request), batch, previews),
        "successor_form": bound.get("successor") or SuccessorForm(actor_of(request), batch, previews),
    }
    return render(request, "imports/detail.html", context)


def _doubts(cards: list[FileCard]) -> dict[str, str]:
    """Each message with the files that it is about. They stand above the button that stores them."""
    names = defaultdict(list)
    for card in cards:
        for message in dict.fromkeys(warning.message for warning in card.preview.warnings if warning.is_doubt):
            names[message].append(card.file.name)
    return {message: comma_list(files, 2) for message, files in names.items()}


@require_POST
def answer_file(request: HttpRequest, number: int, file_number: int) -> HttpResponse:
    batch = _import(request, number)
    files = {file.pk: file for file in batch.files.all()}
    if file_number not in files:
        raise Http404
    if "skip" in request.POST:
        return redirect(
            actions.answer_import(
                actor=actor_of(request), batch=batch, skipped={file_number: request.POST["skip"] == "yes"}
            )
        )
    form = AnswersForm(files[file_number], request.POST, is_alone=len(files) == 1)
    if form.is_valid():
        with errors_on(form):
            answers = dict.fromkeys(files if form.cleaned_data.get("for_all") else [file_number], form.answers())
            return redirect(actions.answer_import(actor=actor_of(request), batch=batch, answers=answers))
    return _detail_page(request, batch, **{f"file{file_number}": form})


@require_POST
def answer(request: HttpRequest, number: int) -> HttpResponse:
    """Match names, or change whether other prefectures are left out; either way the files are read again."""
    actor, batch = actor_of(request), _import(request, number)
    if "home_only" in request.POST:
        return redirect(actions.answer_import(actor=actor, batch=batch, home_only=request.POST["home_only"] == "yes"))
    form = MatchForm(actor, batch, _previews(batch), request.POST)
    if form.is_valid():
        with errors_on(form):
            skip_unknown = form.cleaned_data.get("skip_unknown")
            return redirect(
                actions.answer_import(actor=actor, batch=batch, matches=form.matches(), skip_unknown=skip_unknown)
            )
    return _detail_page(request, batch, match=form)


@require_POST
def store(request: HttpRequest, number: int) -> HttpResponse:
    actor, batch = actor_of(request), _import(request, number)
    form = SuccessorForm(actor, batch, _previews(batch), request.POST)
    if not form.is_valid():
        return _detail_page(request, batch, successor=form)
    try:
        actions.store_import(actor=actor, batch=batch, successors=form.cleaned_data)
    except InputError as error:
        messages.error(request, str(error))
    return redirect(batch)


@require_POST
def undo(request: HttpRequest, number: int) -> HttpResponse:
    batch = _import(request, number)
    try:
        actions.undo_import(actor=actor_of(request), batch=batch)
    except InputError as error:
        messages.error(request, str(error))
    return redirect(batch)


@require_POST
def discard(request: HttpRequest, number: int) -> HttpResponse:
    actions.discard_import(actor=actor_of(request), batch=_import(request, number))
    messages.success(request, _("The import and its files were deleted."))
    return redirect("imports:upload")


@require_safe
def original(request: HttpRequest, number: int, file_number: int) -> HttpResponse:
    file = get_object_or_404(_import(request, number).files.exclude(holds=""), pk=file_number)
    return file_response(request, file.content(), file.name, "application/octet-stream")
