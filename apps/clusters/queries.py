from django.db.models import QuerySet

from apps.accounts.actors import Actor
from apps.clusters.models import SavedScan, Scan
from apps.jobs.models import Job, Status

SLIDER_RUNS = 104


def scans_for(actor: Actor) -> QuerySet[Scan]:
    return Scan.objects.visible_to(actor).select_related("area").defer("area__geometry")


def saved_scans_for(actor: Actor) -> QuerySet[SavedScan]:
    return SavedScan.objects.visible_to(actor).select_related("area").defer("area__geometry")


def past_runs(actor: Actor, saved_id: int) -> dict[str, int]:
    """The last finished run of each period, oldest period first."""
    runs = scans_for(actor).filter(saved=saved_id, status=Status.DONE, repeat_of=None).order_by("last_period", "id")
    return dict(list(dict(runs.values_list("last_period", "pk")).items())[-SLIDER_RUNS:])


def last_check(saved: SavedScan) -> Job | None:
    return Job.objects.filter(kind="clusters.check", key=str(saved.pk)).first()
