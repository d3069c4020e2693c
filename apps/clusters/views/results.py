"""The list of scans, and one run: its progress, result and exports."""

import json
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from apps.accounts.actors import actor_of
from apps.areas.hierarchy import Hierarchy
from apps.clusters import actions
from apps.clusters.display import lists, tables
from apps.clusters.display.charts import course_chart, replicate_chart
from apps.clusters.display.findings import Findings
from apps.clusters.display.maps import cluster_geojson, cluster_map
from apps.clusters.display.wording import duration_text, method_name, scan_title
from apps.clusters.models import Scan
from apps.clusters.outcome import same_digits
from apps.clusters.queries import latest_result, past_runs, saved_scans_for, scans_for
from apps.common.exports import file_response
from apps.common.pages import paginate, render_page
from apps.jobs.models import Status
from apps.jobs.presence import alive


def _scan(request: HttpRequest, pk: int) -> Scan:
    return get_object_or_404(scans_for(actor_of(request)), pk=pk)


def scan_list(request: HttpRequest) -> HttpResponse:
    user, hierarchy = actor_of(request), Hierarchy()
    scans = scans_for(user, hierarchy)
    page = paginate(request, scans, 15)
    context: dict[str, Any] = {
        "page": page,
        "saved": lists.saved_table(saved_scans_for(user, hierarchy), scans, user, hierarchy),
        "runs": lists.run_table(page, user, hierarchy),
    }
    if page.number == 1 and (latest := latest_result(scans)):
        findings = Findings(latest, user, hierarchy)
        context |= {"findings": findings, "latest_title": scan_title(latest), "map": cluster_map(findings)}
    return render_page(request, "clusters/list.html", context)


def scan_detail(request: HttpRequest, pk: int) -> HttpResponse:
    hierarchy = Hierarchy()
    scans = scans_for(actor_of(request), hierarchy)
    scan = get_object_or_404(scans, pk=pk)
    context = _progress(request, scan) | {"title": scan_title(scan), "method": method_name(scan)}
    if scan.status == Status.DONE:
        context |= _result(Findings(scan, actor_of(request), hierarchy), request.GET.get("cluster", ""))
        context |= _slider(scan, list(past_runs(scans, scan.saved_id)) if scan.saved_id else [])
    return render_page(request, "clusters/scan.html", context | {"settings": tables.settings_table(scan)})


def _progress(request: HttpRequest, scan: Scan) -> dict[str, Any]:
    return {
        "scan": scan,
        "may_change": actions.may_change(actor_of(request), scan),
        "estimate": duration_text(scan.estimated_seconds),
        "no_worker": scan.status == Status.QUEUED and not alive("worker"),
    }


def _result(findings: Findings, rank: str) -> dict[str, Any]:
    scan = findings.scan
    by_rank = {str(cluster.rank): cluster for cluster in findings.clusters}
    chosen = by_rank.get(rank) or next(iter(findings.clusters), None)
    return {
        "findings": findings,
        "clusters": tables.cluster_table(findings),
        "map": cluster_map(findings),
        "chosen": chosen,
        "course": course_chart(findings, chosen) if chosen and len(chosen.course) > 1 else None,
        "replicates": replicate_chart(findings, chosen),
        "same_digits": scan.repeat_of and same_digits(scan.result, scan.repeat_of.result),
    }


def _slider(scan: Scan, periods: list[str]) -> dict[str, Any]:
    if len(periods) < 2 or scan.last_period not in periods:
        return {}
    return {"run_periods": periods, "run_position": periods.index(scan.last_period)}


def scan_progress(request: HttpRequest, pk: int) -> HttpResponse:
    scan = _scan(request, pk)
    if scan.is_finished:
        return HttpResponseClientRefresh()
    return render(request, "clusters/_progress.html", _progress(request, scan))


def scan_geojson(request: HttpRequest, pk: int) -> HttpResponse:
    scan = _scan(request, pk)
    if scan.status != Status.DONE:
        raise Http404
    content = json.dumps(cluster_geojson(Findings(scan, actor_of(request))), ensure_ascii=False).encode()
    return file_response(request, content, f"clusters-{scan.pk}.geojson", "application/geo+json")


@require_POST
def scan_cancel(request: HttpRequest, pk: int) -> HttpResponse:
    scan = _scan(request, pk)
    actions.cancel_scan(actor=actor_of(request), scan=scan)
    return redirect(scan)


@require_POST
def scan_repeat(request: HttpRequest, pk: int) -> HttpResponse:
    return redirect(actions.repeat_scan(actor=actor_of(request), scan=_scan(request, pk)))
