"""A saved scan: its runs, its switch, and its replay."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from apps.accounts.actors import actor_of, require_editor
from apps.alerts.display.replay import replay_context
from apps.areas.hierarchy import Hierarchy
from apps.clusters import actions
from apps.clusters.display import lists, tables
from apps.clusters.display.findings import Findings
from apps.clusters.display.maps import cluster_map
from apps.clusters.display.replay import replay_result
from apps.clusters.forms import ReplayForm
from apps.clusters.models import Replay, SavedScan
from apps.clusters.queries import last_check, past_runs, saved_scans_for, scans_for, standing_runs
from apps.common.pages import errors_on, paginate, render_page
from apps.jobs.models import UNFINISHED, Status


def _saved(request: HttpRequest, pk: int, hierarchy: Hierarchy | None = None) -> SavedScan:
    return get_object_or_404(saved_scans_for(actor_of(request), hierarchy), pk=pk)


def _frame(request: HttpRequest, saved: SavedScan) -> dict[str, Any]:
    return {"saved": saved, "may_change": actions.may_change(actor_of(request), saved)}


def saved_detail(request: HttpRequest, pk: int) -> HttpResponse:
    user, hierarchy = actor_of(request), Hierarchy()
    saved = _saved(request, pk, hierarchy)
    runs, check = scans_for(user, hierarchy).filter(saved=saved), last_check(saved)
    page = paginate(request, runs.order_by("-last_period", "-id"), 15)
    context = _frame(request, saved) | {
        "page": page,
        "runs": lists.run_table(page, user, hierarchy),
        "settings": tables.settings_table(saved),
        "check": check,
        "is_busy": (check and not check.is_finished) or runs.filter(status__in=UNFINISHED).exists(),
    }
    if latest := standing_runs(runs, saved.pk).filter(status=Status.DONE).last():
        findings = Findings(latest, user, hierarchy)
        context |= {"findings": findings, "map": cluster_map(findings)}
    return render_page(request, "clusters/saved.html", context)


def saved_run(request: HttpRequest, pk: int) -> HttpResponse:
    """Where the slider leads: the run at `?position=` among the past ones."""
    hierarchy = Hierarchy()
    by_period = past_runs(scans_for(actor_of(request), hierarchy), _saved(request, pk, hierarchy).pk)
    runs = {str(position): scan for position, scan in enumerate(by_period.values())}
    if not runs:
        raise Http404
    return redirect("clusters:scan", runs.get(request.GET.get("position", "")) or list(runs.values())[-1])


@require_POST
def saved_switch(request: HttpRequest, pk: int) -> HttpResponse:
    options = {"active": request.POST.get("active") == "on"}
    return redirect(actions.save_scan(actor=actor_of(request), saved=_saved(request, pk), options=options))


@require_POST
def saved_delete(request: HttpRequest, pk: int) -> HttpResponse:
    actions.delete_saved_scan(actor=actor_of(request), saved=_saved(request, pk))
    return redirect("clusters:list")


def saved_replay(request: HttpRequest, pk: int) -> HttpResponse:
    user, saved = actor_of(request), _saved(request, pk)
    if request.method == "POST":
        require_editor(user)
    if "cancel" in request.POST:
        actions.cancel_replay(actor=user, saved=saved)
        return redirect(request.path)
    replay = Replay.objects.filter(saved=saved).first()
    form = ReplayForm(request.POST or None, initial=vars(replay) | {"trials": replay.trials or 20} if replay else {})
    if form.is_valid():
        with errors_on(form):
            actions.start_replay(actor=user, saved=saved, **form.cleaned_data)
            return redirect(request.path)
    context = _frame(request, saved) | {"form": form, "walk": replay}
    if replay and replay.status == Status.DONE:
        context |= replay_context(replay_result(replay, user))
    return render_page(request, "clusters/replay.html", context)
