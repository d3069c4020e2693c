from typing import Self

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.accounts.actors import Actor, user_or_none
from apps.areas.models import Area
from apps.areas.scope import as_one_value, scope_codes
from apps.jobs.kinds import job_kinds


class Status(models.TextChoices):
    QUEUED = "queued", pgettext_lazy("job", "Waiting")
    RUNNING = "running", pgettext_lazy("job", "Running")
    DONE = "done", pgettext_lazy("job", "Done")
    FAILED = "failed", pgettext_lazy("job", "Failed")
    CANCELLED = "cancelled", pgettext_lazy("job", "Cancelled")


UNFINISHED = (Status.QUEUED, Status.RUNNING)


class JobQuerySet(models.QuerySet["Job"]):
    def visible_to(self, actor: Actor) -> Self:
        """One's own jobs, those about an area in scope, and the schedule's jobs that concern everyone."""
        codes = scope_codes(actor)
        if codes is None:
            return self.all()
        return self.filter(Q(user=user_or_none(actor)) | Q(area__in=as_one_value(codes)) | Q(user=None, area=None))

    def unfinished(self) -> Self:
        return self.filter(status__in=UNFINISHED)


class Job(models.Model):
    """This row is the truth about a piece of work. The broker's message only says that there is some."""

    kind = models.CharField(max_length=60)
    params = models.JSONField(default=dict)
    key = models.CharField(max_length=200, blank=True)  # jobs of one kind and key wait once and run in turn
    group = models.CharField(max_length=100, blank=True, db_index=True)
    priority = models.PositiveSmallIntegerField()
    holds_weekly_mail = models.BooleanField(default=False, db_default=False)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, null=True, on_delete=models.PROTECT, related_name="+")
    area = models.ForeignKey(Area, null=True, on_delete=models.SET_NULL, related_name="+")
    url = models.CharField(max_length=200, blank=True)
    status = models.CharField(_("Status"), max_length=10, choices=Status, default=Status.QUEUED)
    attempts = models.PositiveSmallIntegerField(default=0)
    progress = models.FloatField(default=0)
    result = models.JSONField(null=True)
    error = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now)
    run_after = models.DateTimeField(default=timezone.now)
    started_at = models.DateTimeField(null=True)
    heartbeat_at = models.DateTimeField(null=True)
    progressed_at = models.DateTimeField(null=True)  # the heartbeat goes on while a job hangs; this does not
    met_full_disk_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)

    objects = JobQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(name="job_queue", fields=["status", "priority", "id"])]
        constraints = [
            models.CheckConstraint(name="job_status_known", condition=Q(status__in=Status.values)),
            models.UniqueConstraint(
                name="job_waits_once", fields=["kind", "key"], condition=Q(status="queued", attempts=0) & ~Q(key="")
            ),
            models.UniqueConstraint(
                name="job_runs_alone", fields=["kind", "key"], condition=Q(status="running") & ~Q(key="")
            ),
        ]

    def __str__(self) -> str:
        return f"{self.kind} {self.pk}"

    @property
    def title(self) -> str:
        kind = job_kinds().get(self.kind)
        return str(kind.title) if kind else self.kind

    @property
    def is_finished(self) -> bool:
        return self.status not in UNFINISHED


class DueTime(models.Model):
    """When a recurring job is next due. Downtime only delays it, and only one scheduler can move it on."""

    kind = models.CharField(max_length=60, primary_key=True)
    due_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.kind


class Presence(models.Model):
    """The last sign of life from a worker or scheduler, or the time of the last backup or weekly run."""

    role = models.CharField(max_length=20)
    name = models.CharField(max_length=200)
    seen_at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(name="presence_once", fields=["role", "name"])]

    def __str__(self) -> str:
        return f"{self.role} {self.name}"
