"""The pages that show results: the overview, one monitor, its runs, and the replays."""

from datetime import date
from typing import Any
from urllib.parse import urlencode

from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_safe

from apps.accounts.actors import Actor, actor_of, require_editor
from apps.areas.hierarchy import load_hierarchy
from apps.areas.models import JAPAN, home_prefecture
from apps.areas.scope import in_scope, may_edit, require_editor_of
from apps.common.pages import errors_on, paginate
from apps.documents.pages import render_document
from apps.jobs.models import Job
from apps.monitoring.weekly import actions
from apps.monitoring.weekly.display import documents
from apps.monitoring.weekly.display.office_replay import office_replay_document
from apps.monitoring.weekly.display.selection import Selection
from apps.monitoring.weekly.forms import SETTINGS, AreaFilter, OverviewFilter, ReplayForm, SelectionForm
from apps.monitoring.weekly.jobs import SCHEDULE, replay_all
from apps.monitoring.weekly.models import OfficeReplay, WeeklyMonitor, validate_week
from apps.monitoring.weekly.queries import (
    held_diseases,
    may_edit_thresholds,
    watchable_areas,
)
from apps.monitoring.weekly.replay import Rise
from apps.monitoring.weekly.results import Results, judged_by, judged_today, replay_for
from apps.monitoring.weekly.summary import week_summary
from apps.monitoring.weekly.weeks import from_code, monday_of
from apps.watching.replays import adopt_and_redirect


def visible_monitor(request: HttpRequest, pk: int, *, or_deleted: bool = False) -> WeeklyMonitor:
    """A deleted monitor's results stay open to read, since its alerts link to them."""
    monitors = WeeklyMonitor.with_deleted if or_deleted else WeeklyMonitor.objects
    return get_object_or_404(monitors.visible_to(actor_of(request)).select_related("area"), pk=pk)


def monitor_frame(request: HttpRequest, monitor: WeeklyMonitor) -> dict[str, Any]:
    is_editable = monitor.deleted_at is None and may_edit(actor_of(request), monitor.area_id)
    return {"monitor": monitor, "may_edit": is_editable}


def _offered_areas(actor: Actor) -> list[str]:
    home = home_prefecture() or JAPAN
    watched = set(WeeklyMonitor.objects.visible_to(actor).values_list("area", flat=True))
    offered = [*sorted(watched, key=lambda area: (area != home, area)), home]
    return list(dict.fromkeys([*offered, JAPAN] if may_edit(actor, JAPAN) else offered))


def _monday_of_code(week: str) -> date | None:
    """None for what is no week, of which the form then tells."""
    try:
        validate_week(week)
    except ValidationError:
        return None
    return from_code(week)


@require_safe
def overview(request: HttpRequest) -> HttpResponse:
    actor, hierarchy = actor_of(request), load_hierarchy()
    offered = _offered_areas(actor)
    area = request.GET.get("area", "") if request.GET.get("area") in offered else offered[0]
    week = request.GET.get("week", "")
    summary = week_summary(actor, area, _monday_of_code(week))
    this_week = monday_of(hierarchy.today)
    form = OverviewFilter(
        request.GET, offered, hierarchy, summary.first_week or this_week, summary.last_week or this_week
    )
    monitors = [disease.monitor for disease in summary.diseases]
    unwatched = held_diseases(area, without=[monitor.disease for monitor in monitors])
    context = {
        "form": form if monitors or len(offered) > 1 else None,
        "area": area,
        "has_monitors": bool(monitors),
        "unwatched": len(unwatched),
        "may_watch": may_edit(actor, area),
        "may_add": actor.can_edit and watchable_areas(actor).exists(),
        "may_set": may_edit_thresholds(actor),
        "may_see_replay": bool(monitors) and in_scope(actor, area),
        "job": SCHEDULE.unfinished_jobs(actor, monitors).first(),
    }
    document = documents.overview_document(summary, is_latest=not week) if monitors and form.is_valid() else None
    return render_document(request, "weekly/overview.html", document, context)


@require_safe
def monitor_page(request: HttpRequest, pk: int) -> HttpResponse:
    actor, hierarchy, monitor = actor_of(request), load_hierarchy(), visible_monitor(request, pk, or_deleted=True)
    number = request.GET.get("run", "")
    if number and not (number.isdecimal() and len(number) < 10):
        raise Http404
    run = get_object_or_404(monitor.runs, pk=number) if number else None
    results = Results(actor, judged_by(run) if run else judged_today(monitor))
    last_run = monitor.runs.only("monitor", "created_at").first()
    context = monitor_frame(request, monitor) | {"run": run, "last_run": last_run}
    if not results.areas:
        return render_document(request, "weekly/monitor.html", None, context)
    context["form"] = form = SelectionForm(request.GET, results.inputs, results.areas, hierarchy)
    if not form.is_valid():
        return render_document(request, "weekly/monitor.html", None, context)

    chosen = form.cleaned_data
    selection = Selection(
        results=results,
        hierarchy=hierarchy,
        asked_area=chosen["area"],
        at=results.inputs.position(from_code(chosen["week"])),
        span=chosen["span"],
        past_years=chosen["past"],
        query={name: str(chosen[name]) for name in ("span", "past", "run") if request.GET.get(name)},
        is_of_today=run is None,
    )
    form.show_area(selection.area)
    document = documents.monitor_document(selection)
    return render_document(request, "weekly/monitor.html", document, context)


@require_safe
def runs(request: HttpRequest, pk: int) -> HttpResponse:
    monitor = visible_monitor(request, pk, or_deleted=True)
    page = paginate(request, monitor.runs.only("monitor", "created_at", "version"))
    job = SCHEDULE.unfinished_jobs(actor_of(request), [monitor]).first()
    context = monitor_frame(request, monitor) | {"page": page, "job": job}
    return render_document(request, "weekly/runs.html", documents.runs_document(monitor, page), context)


@require_http_methods(["GET", "HEAD", "POST"])
def replay_page(request: HttpRequest, pk: int) -> HttpResponse:
    actor, monitor = actor_of(request), visible_monitor(request, pk, or_deleted=request.method != "POST")
    if request.method == "POST":
        require_editor_of(actor, [monitor.area_id])
    query = request.GET.copy()
    if not actor.can_edit:  # without a rise, a viewer gets the monitor's real signals
        query.setdefault("increase", "")
    form, document = ReplayForm(query, monitor), None
    if form.is_valid() and request.method == "POST":
        with errors_on(form):
            return adopt_and_redirect(request, monitor, {name: form.cleaned_data[name] for name in SETTINGS})
    if form.is_valid():
        increase, duration = form.cleaned_data["increase"], form.cleaned_data["duration"]
        if result := replay_for(actor, form.instance, Rise(increase, duration) if increase else None):
            document = documents.replay_document(monitor, result)
    return render_document(request, "weekly/replay.html", document, monitor_frame(request, monitor) | {"form": form})


@require_http_methods(["GET", "HEAD", "POST"])
def office_replay(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    if request.method == "POST":
        require_editor(actor)
    offered = [area for area in _offered_areas(actor) if in_scope(actor, area)]
    area = request.GET.get("area") or next(iter(offered), "")
    if area not in offered:
        raise Http404
    if request.method == "POST":
        actions.request_office_replay(actor=actor, area=area)
        return redirect(f"{reverse('weekly:office_replay')}?{urlencode({'area': area})}")
    context = {
        "form": AreaFilter(request.GET, offered, load_hierarchy()) if len(offered) > 1 else None,
        "area": area,
        "may_edit": may_edit(actor, area),
        "may_set": may_edit_thresholds(actor),
        "job": Job.objects.visible_to(actor).unfinished().filter(kind=replay_all.name, key=area).first(),
    }
    document = office_replay_document(area, OfficeReplay.objects.filter(area=area).first())
    return render_document(request, "weekly/office_replay.html", document, context)
