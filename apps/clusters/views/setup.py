"""Setting up a scan: of the registry, to run once or to save, or of uploaded files."""

from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django_htmx.http import HttpResponseClientRedirect

from apps.accounts.actors import actor_of, require_editor
from apps.areas.hierarchy import load_hierarchy
from apps.clusters import actions
from apps.clusters.defaults import held_topics, suggested_options
from apps.clusters.display.sentences import warnings
from apps.clusters.file_forms import FileScanForm, FolderScanForm
from apps.clusters.files import Program
from apps.clusters.forms import ScanForm, SectionedForm, TopicForm, study_areas
from apps.clusters.models import SavedScan, Scan
from apps.clusters.preparation import held_span
from apps.clusters.queries import saved_scans_for, scans_for
from apps.clusters.study import Study
from apps.clusters.uploads import uploaded
from apps.clusters.wording import duration_text, span_label, topic_name
from apps.common.numbers import format_number
from apps.common.pages import errors_on

FOLDER_TAB = "satscan-folder"


def scan_new(request: HttpRequest) -> HttpResponse:
    """`?like=` starts from an earlier run's settings and period."""
    user = actor_of(request)
    require_editor(user)
    if (like := request.GET.get("like", "")).isdecimal() and len(like) < 10:
        earlier = get_object_or_404(scans_for(user).exclude(area=None), pk=like)
        initial = earlier.options() | {"area": earlier.area_id, "last_period": earlier.last_period}
        return _registry_form(request, initial, {"topic": topic_name(earlier)})
    topics = held_topics()
    if not topics:
        return render(request, "clusters/new.html")
    topic_form = TopicForm(request.GET, topics)
    if not topic_form.is_valid():
        return render(request, "clusters/new.html", {"topic_form": topic_form})
    kind, category = topic_form.cleaned_data["topic"].split(":", 1)
    initial = suggested_options(user, kind, category, topic_form.cleaned_data.get("preset", ""))
    return _registry_form(request, initial, {"topic_form": topic_form})


def saved_edit(request: HttpRequest, pk: int) -> HttpResponse:
    require_editor(actor_of(request))
    saved = get_object_or_404(saved_scans_for(actor_of(request)), pk=pk)
    initial = saved.options() | {"area": saved.area_id, "name": saved.name, "active": saved.enabled}
    return _registry_form(request, initial, {"saved": saved, "topic": topic_name(saved)}, saved)


def _registry_form(
    request: HttpRequest, initial: dict[str, Any], context: dict[str, Any], saved: SavedScan | None = None
) -> HttpResponse:
    user, hierarchy = actor_of(request), load_hierarchy()
    subject = {name: initial[name] for name in ("kind", "category", "level", "unit")}
    span = held_span(Scan(**subject, area_id=initial["area"]), hierarchy)
    defaults = suggested_options(user, initial["kind"], initial["category"], area=initial["area"])
    areas = study_areas(user, hierarchy)
    form = ScanForm(request.POST or None, areas=areas, initial=initial, defaults=defaults, span=span)
    if saved:
        del form.fields["last_period"]
    if "estimate" in request.POST:
        return _estimate(
            request, form, lambda: actions.draft_scan(actor=user, options=form.options(without=["enabled"]))
        )
    if form.is_valid():
        with errors_on(form):
            if saved or "save" in request.POST:
                return redirect(
                    actions.save_scan(actor=user, options=form.options(without=["last_period"]), saved=saved)
                )
            return redirect(actions.start_scan(actor=user, options=form.options(without=["enabled"])))
    return render(request, "clusters/new.html", context | {"form": form})


def scan_upload(request: HttpRequest) -> HttpResponse:
    """Sent through htmx, so that the chosen files stay chosen when something is refused."""
    user = actor_of(request)
    require_editor(user)
    tabs = {**dict(Program.choices), FOLDER_TAB: _("SaTScan, from its parameter file")}
    tab = request.GET.get("program", "")
    tab = tab if tab in tabs else Program.FLEXSCAN
    sent = request.POST or None, request.FILES or None
    form = FolderScanForm(*sent) if tab == FOLDER_TAB else FileScanForm(*sent, program=tab)

    def given() -> dict[str, Any]:
        return {"actor": user, "files": uploaded(form.cleaned_data), "options": form.options()}

    if "estimate" in request.POST:
        return _estimate(request, form, lambda: actions.draft_file_scan(**given()))
    is_htmx = request.headers.get("HX-Request") == "true"
    if form.is_valid():
        with errors_on(form):
            scan = actions.start_file_scan(**given())
            return HttpResponseClientRedirect(scan.get_absolute_url()) if is_htmx else redirect(scan)
    template = "clusters/_estimate.html" if is_htmx else "clusters/upload.html"
    return render(request, template, {"form": form, "program": tab, "programs": tabs.items()})


def _estimate(
    request: HttpRequest, form: SectionedForm, draft: Callable[[], tuple[Scan, Study | None]]
) -> HttpResponse:
    context: dict[str, Any] = {"form": form}
    if form.is_valid():
        with errors_on(form):
            context |= _estimate_texts(*draft())
    return render(request, "clusters/_estimate.html", context)


def _estimate_texts(scan: Scan, study: Study | None) -> dict[str, Any]:
    if study is None:
        return {"summary": _("There are too many counts to check here. They are checked when the scan runs.")}
    facts = {
        "regions": format_number(study.problem.region_count),
        "cases": format_number(study.problem.total_cases),
        "time": duration_text(scan.estimated_seconds),
    }
    name = load_hierarchy().name if scan.area_id else str
    return {
        "span": span_label(scan, study.periods),
        "summary": _("%(regions)s regions, %(cases)s cases. Estimated time: %(time)s.") % facts,
        "warnings": warnings(scan, study.basis, name, with_counts=True),
    }
