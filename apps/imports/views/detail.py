"""The page of one import, which every form on it answers with."""

from dataclasses import dataclass

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_safe

from apps.accounts.actors import actor_of, require_editor
from apps.common.tables import Table
from apps.documents.blocks import Section
from apps.documents.pages import render_document
from apps.imports.display.documents import import_document, link_to_results
from apps.imports.display.tables import TONES
from apps.imports.forms.case_lists import ColumnsForm, CompletenessForm
from apps.imports.forms.files import AnswersForm, MatchForm, SuccessorForm
from apps.imports.models import Import, ImportFile, ImportStatus
from apps.imports.reading.originals import CASE_LIST
from apps.imports.storing.completeness import ASKS
from apps.imports.storing.plans import Preview

FILES_SHOWN_OPEN = 3


@dataclass
class FileCard:
    file: ImportFile
    preview: Preview
    list_part: Section | Table
    tables: Section | Table
    answers_form: forms.BaseForm | None = None
    columns_form: forms.BaseForm | None = None
    completeness_form: forms.BaseForm | None = None
    is_open: bool = False

    @property
    def has_form_errors(self) -> bool:
        return any(form and form.errors for form in (self.answers_form, self.columns_form, self.completeness_form))

    @property
    def asks(self) -> bool:
        return any(problem.asks for problem in self.preview.errors) or self.has_form_errors

    @property
    def completeness_questions(self) -> list[str]:
        return [problem.message for problem in self.preview.errors if problem.asks == ASKS]


def import_of(request: HttpRequest, number: int) -> Import:
    require_editor(actor_of(request))
    return get_object_or_404(Import.objects.visible_to(actor_of(request)), pk=number)


def previews_of(batch: Import) -> list[Preview]:
    return [Preview.from_json(file.preview) for file in batch.files.filter(skipped=False)]


@require_safe
def detail(request: HttpRequest, number: int) -> HttpResponse:
    return detail_page(request, import_of(request, number))


def detail_page(request: HttpRequest, batch: Import, sent: forms.BaseForm | None = None) -> HttpResponse:
    """`sent` is the form that came with an error. It replaces its empty twin, so that nothing typed is lost."""

    def or_sent(form: forms.BaseForm) -> forms.BaseForm:
        return sent if sent and sent.prefix == form.prefix else form

    actor = actor_of(request)
    previews = {file: Preview.from_json(file.preview) for file in batch.files.all()}
    document = import_document(batch, previews)
    cards = []
    for file, preview in previews.items():
        card = FileCard(file, preview, document[f"list{file.pk}"], document[f"file{file.pk}"])
        if batch.is_open and not file.skipped:
            if file.holds == "counts":
                card.answers_form = or_sent(_answers_form(file, preview, is_alone=len(previews) == 1))
            if file.holds == CASE_LIST:
                card.columns_form = or_sent(ColumnsForm(file))
            if preview.case_list:
                card.completeness_form = or_sent(CompletenessForm(actor, file, preview))
        needs_a_look = len(previews) <= FILES_SHOWN_OPEN or bool(preview.errors) or card.has_form_errors
        card.is_open = needs_a_look and not file.skipped
        cards.append(card)
    included = [card.preview for card in cards if not card.file.skipped]
    context = {
        "batch": batch,
        "tone": TONES.get(batch.status, "muted"),
        "cards": sorted(cards, key=lambda card: (not card.preview.errors, not card.preview.warnings)),
        "results": link_to_results(included) if batch.status == ImportStatus.STORED else None,
        "may_publish": actor.is_administrator and any(preview.contents for preview in included),
        "looks_published": all(preview.looks_published for preview in included),
        "match_form": or_sent(MatchForm(actor, batch, included)),
        "successor_form": or_sent(SuccessorForm(actor, batch, included)),
    }
    return render_document(request, "imports/detail.html", document, context)


def _answers_form(file: ImportFile, preview: Preview, *, is_alone: bool) -> AnswersForm:
    form = AnswersForm(file, is_alone=is_alone)
    for problem in preview.errors:
        if problem.asks in form.fields:
            form.fields[problem.asks].widget.attrs["aria-invalid"] = "true"
    return form
