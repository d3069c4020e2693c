from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from apps.accounts.actors import actor_of, require_editor
from apps.common.errors import InputError
from apps.common.pages import allow_replacing, errors_on
from apps.common.records import Record, Source
from apps.documents.blocks import Document, Paragraph, Section
from apps.documents.pages import render_document
from apps.registry.display.effects import effect_blocks
from apps.registry.display.sums import sum_document
from apps.registry.display.trace import trace_document
from apps.registry.trace.correcting import correct_count, is_correction, undo_correction
from apps.registry.trace.forms import CorrectionForm
from apps.registry.trace.links import sum_url, terms_in
from apps.registry.trace.sums import trace_sum
from apps.registry.trace.tracing import Trace, trace_count


def _trace_of(request: HttpRequest, kind: str, period: str, area: str) -> Trace:
    asked = request.GET
    cell = Record(kind, area, period, asked.get("sex", ""), asked.get("age", ""), asked.get("category", ""))
    source = asked.get("source") or None
    if source not in (None, *Source.values):
        raise Http404
    try:
        return trace_count(actor_of(request), cell, source, "then" if asked.get("boundaries") == "then" else "today")
    except InputError as error:
        raise Http404 from error


def _shown_in(request: HttpRequest) -> int | None:
    """The count in the stored result that the reader came from."""
    text = request.GET.get("shown", "")
    return int(text) if text.isdecimal() and len(text) < 19 else None


def sum_page(request: HttpRequest) -> HttpResponse:
    actor, shown = actor_of(request), _shown_in(request)
    require_editor(actor)
    if not request.GET:
        hint = Paragraph(_("Click a count in any table to see where it came from."), "empty")
        return render_document(request, "registry/sum.html", Document(_("Where this count came from"), [hint]))
    try:
        traced = trace_sum(actor, terms_in(request.GET), shown)
    except InputError as error:
        raise Http404 from error
    first, *others = traced.parts
    if not others and first.term.source and not first.term.subtracted and not first.term.as_reported:
        return redirect(sum_url([first.term], shown))
    return render_document(request, "registry/sum.html", sum_document(traced, shown))


def trace_page(request: HttpRequest, kind: str, period: str, area: str) -> HttpResponse:
    actor = actor_of(request)
    require_editor(actor)
    trace = _trace_of(request, kind, period, area)
    latest = trace.history[0] if trace.history else None
    context: dict[str, Any] = {"trace": trace, "undoable": latest if latest and is_correction(latest) else None}

    if "undo" in request.POST:
        try:
            revision = request.POST["undo"]
            undo_correction(actor=actor, trace=trace, revision=int(revision[:18]) if revision.isdecimal() else 0)
            messages.success(request, _("The correction was undone."))
        except InputError as error:
            messages.error(request, str(error))
        return redirect(request.get_full_path())

    form = CorrectionForm(request.POST or None, initial={"replaces": trace.correctable_value})
    if form.is_valid():
        # Only the very value whose effects were shown is stored.
        is_confirmed = request.POST.get("store") == str(form.cleaned_data["value"])
        with errors_on(form):
            outcome = correct_count(actor=actor, trace=trace, dry_run=not is_confirmed, **form.cleaned_data)
            if is_confirmed:
                messages.success(request, _("The count was corrected."))
                return redirect(request.get_full_path())
            context |= {"effects": Section("", effect_blocks(outcome)), "checked": str(form.cleaned_data["value"])}
        allow_replacing(form, "replaces")
    document = trace_document(trace, _shown_in(request))
    return render_document(request, "registry/trace.html", document, context | {"form": form})
