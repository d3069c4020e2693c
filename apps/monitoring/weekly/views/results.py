"""The pages that show results: the overview, one monitor, its runs, and a replay."""

from typing import Any
from urllib.parse import urlencode

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.views.decorators.http import require_safe

from apps.accounts.actors import actor_of
from apps.alerts.display.replay import replay_context
from apps.alerts.replay import Episode
from apps.areas.hierarchy import Hierarchy
from apps.areas.models import JAPAN, Area, home_prefecture
from apps.common.pages import paginate, render_page
from apps.monitoring.weekly.display.charts import epidemic_curve
from apps.monitoring.weekly.display.heat_maps import heat_map, status_grid
from apps.monitoring.weekly.display.maps import week_map
from apps.monitoring.weekly.display.selection import Selection
from apps.monitoring.weekly.display.sentences import finding, summary, why_this_method
from apps.monitoring.weekly.display.tables import disease_table, runs_table, week_table
from apps.monitoring.weekly.forms import SETTINGS, AreaFilter, ReplayForm, SelectionForm
from apps.monitoring.weekly.jobs import unfinished_runs
from apps.monitoring.weekly.models import WeeklyMonitor
from apps.monitoring.weekly.queries import (
    held_diseases,
    latest_weeks,
    may_edit,
    replay_for,
    visible_inputs,
    watchable_areas,
)
from apps.monitoring.weekly.replay import Rise
from apps.monitoring.weekly.rows import Results
from apps.monitoring.weekly.weeks import due_week, from_code, monday_of, week_code, week_label


def visible_monitor(request: HttpRequest, pk: int) -> WeeklyMonitor:
    return get_object_or_404(WeeklyMonitor.objects.visible_to(actor_of(request)).select_related("area"), pk=pk)


def monitor_frame(request: HttpRequest, monitor: WeeklyMonitor) -> dict[str, Any]:
    return {"monitor": monitor, "may_edit": may_edit(actor_of(request), monitor.area_id)}


@require_safe
def overview(request: HttpRequest) -> HttpResponse:
    actor, hierarchy, home = actor_of(request), Hierarchy(), home_prefecture() or JAPAN
    monitors = WeeklyMonitor.objects.visible_to(actor)
    watched = sorted(set(monitors.values_list("area", flat=True)), key=lambda area: (area != home, area))
    offered = [*watched, home, *([JAPAN] if may_edit(actor, JAPAN) else [])]
    form = AreaFilter(request.GET, list(dict.fromkeys(offered)), hierarchy)
    area = form.cleaned_data["area"] if form.is_valid() else offered[0]
    latest = latest_weeks(actor, area)
    diseases = {entry.monitor.disease for entry in latest}
    unwatched = [disease for disease in held_diseases(Area.objects.get(pk=area)) if disease not in diseases]
    due = due_week(hierarchy.today)
    context = {
        "form": form if len(set(offered)) > 1 else None,
        "area": area,
        "has_monitors": bool(latest),
        "unwatched": len(unwatched),
        "may_watch": may_edit(actor, area),
        "may_add": actor.can_edit and watchable_areas(actor).exists(),
        "job": unfinished_runs(actor, [entry.monitor for entry in latest]).first(),
        "overdue": week_label(due) if any(entry.week and entry.week < week_code(due) for entry in latest) else None,
        "sentences": summary(latest),
        "grid": status_grid(latest, hierarchy),
        "diseases": disease_table(actor, latest),
    }
    return render_page(request, "weekly/overview.html", context)


@require_safe
def monitor_page(request: HttpRequest, pk: int) -> HttpResponse:
    actor, hierarchy, monitor = actor_of(request), Hierarchy(), visible_monitor(request, pk)
    number = request.GET.get("run", "")
    if number and not (number.isdecimal() and len(number) < 10):
        raise Http404
    run = get_object_or_404(monitor.runs, pk=number) if number else None
    inputs = visible_inputs(actor, monitor, run, hierarchy)
    context = monitor_frame(request, monitor) | {"run": run, "last_run": monitor.runs.defer("inputs").first()}
    if not inputs.series:
        return render_page(request, "weekly/monitor.html", context)

    context["form"] = form = SelectionForm(request.GET, inputs, hierarchy)
    if not form.is_valid():
        return render_page(request, "weekly/monitor.html", context)

    chosen = form.cleaned_data
    selection = Selection(
        results=Results(actor, inputs),
        hierarchy=hierarchy,
        asked_area=chosen["area"],
        at=inputs.mondays.index(from_code(chosen["week"])),
        span=chosen["span"],
        past_years=chosen["past"],
        query={name: str(chosen[name]) for name in ("span", "past", "run") if request.GET.get(name)},
    )
    form.show_area(selection.area)
    context |= {
        "sentences": finding(selection),
        "reason": why_this_method(selection.row, inputs.settings),
        "overdue": week_label(inputs.due) if inputs.mondays[-1] < inputs.due else None,
        "curve": epidemic_curve(selection),
        "heat_map": heat_map(selection),
        "map": week_map(selection),
        "week_table": week_table(selection),
    }
    return render_page(request, "weekly/monitor.html", context)


@require_safe
def runs(request: HttpRequest, pk: int) -> HttpResponse:
    monitor = visible_monitor(request, pk)
    page = paginate(request, monitor.runs.defer("inputs", "latest"))
    job = unfinished_runs(actor_of(request), [monitor]).first()
    context = monitor_frame(request, monitor) | {"page": page, "runs": runs_table(monitor, page), "job": job}
    return render_page(request, "weekly/runs.html", context)


@require_safe
def replay_page(request: HttpRequest, pk: int) -> HttpResponse:
    monitor = visible_monitor(request, pk)
    form = ReplayForm(request.GET, monitor)
    context = monitor_frame(request, monitor) | {"form": form}

    def link(episode: Episode) -> str:
        query = {"area": episode.areas[0], "week": week_code(monday_of(episode.end))}
        return f"{monitor.get_absolute_url()}?{urlencode(query)}"

    if form.is_valid():
        increase, duration = form.cleaned_data["increase"], form.cleaned_data["duration"]
        if result := replay_for(actor_of(request), form.instance, Rise(increase, duration) if increase else None):
            context |= replay_context(result, link=link)
        settings = urlencode({name: form.data[name] for name in SETTINGS})
        context["adopt_url"] = f"{reverse('weekly:settings', args=[pk])}?{settings}"
    return render_page(request, "weekly/replay.html", context)
