from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from apps.accounts.actors import actor_of
from apps.common.pages import paginate
from apps.jobs.actions import cancel_job
from apps.jobs.models import Job
from apps.jobs.presence import alive


def job_list(request: HttpRequest) -> HttpResponse:
    jobs = Job.objects.visible_to(actor_of(request)).select_related("user", "area")
    return render(request, "jobs/list.html", {"page": paginate(request, jobs)})


def job_progress(request: HttpRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(Job.objects.visible_to(actor_of(request)), pk=pk)
    if job.is_finished:
        return HttpResponseClientRefresh()
    return render(request, "jobs/_progress.html", {"job": job, "no_worker": not alive("worker")})


@require_POST
def job_cancel(request: HttpRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(Job.objects.visible_to(actor_of(request)), pk=pk)
    cancel_job(actor=actor_of(request), job=job)
    return redirect(job.url or "jobs:list")
