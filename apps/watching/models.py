"""The fields that every kind of monitor and of run has, and the tables that the kinds share."""

from typing import Any, ClassVar, Self

from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.accounts.actors import Actor
from apps.areas.models import Area, AreaKind
from apps.areas.scope import as_one_value, scope_codes

WATCHED_KINDS = (AreaKind.JAPAN, AreaKind.PREFECTURE, AreaKind.CENTRE)


class AreaWithPartsQuerySet(models.QuerySet):
    """For monitors that watch an area and its parts: a prefecture's health centres, or Japan's prefectures."""

    def visible_to(self, actor: Actor) -> Self:
        """Also the monitors of the area one step up, of which the actor sees the part in scope."""
        codes = scope_codes(actor)
        if codes is None:
            return self.all()
        own = as_one_value(codes)
        parents = Area.objects.filter(code__in=own, kind__in=WATCHED_KINDS).values("parent")
        return self.filter(Q(area__in=own) | Q(area__in=parents))


class WithoutDeleted(models.Manager):
    """A monitor's `objects`. Beside it, `with_deleted` has them all."""

    def get_queryset(self) -> Any:
        return super().get_queryset().filter(deleted_at=None)


class Monitor(models.Model):
    """Something that watches the registry by itself. Each kind adds its `area`, its settings and two managers.

    A deleted monitor that has ever signalled keeps its row: corrections must still reach its alerts, which link to it.
    """

    SOURCE_PREFIX: ClassVar[str]  # "weekly"
    AUDIT_NAME: ClassVar[str]  # "weekly_monitor"
    # The fields that say what is watched. They never change, and adding them again revives a deleted monitor.
    IDENTITY: ClassVar[tuple[str, ...]] = ()

    area_id: Any
    with_deleted: Any

    enabled = models.BooleanField(_("Raise alerts"), default=True)
    deleted_at = models.DateTimeField(null=True, blank=True, editable=False)

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        raise NotImplementedError

    @property
    def signal_source(self) -> str:
        """What the alerts know this monitor by."""
        return f"{self.SOURCE_PREFIX}:{self.pk}"

    @property
    def source(self) -> str:
        """Another name for `signal_source`. A saved scan has a field of this name instead: the source of its counts."""
        return self.signal_source

    @property
    def raises_alerts(self) -> bool:
        return self.enabled and self.deleted_at is None


class Snapshot(models.Model):
    """One monitor's inputs and findings at one time, whole and compressed. Its later runs store how they differ."""

    source = models.CharField(max_length=60, db_index=True)
    packed = models.BinaryField()

    def __str__(self) -> str:
        return f"snapshot {self.pk} of {self.source}"


class Run(models.Model):
    """What a monitor read and found at one time. Each kind adds `monitor`, a foreign key with related_name "runs"."""

    monitor_id: int

    created_at = models.DateTimeField(default=timezone.now)
    version = models.CharField(max_length=20)
    digest = models.CharField(max_length=64, default="")  # of the inputs
    summary = models.JSONField()  # what lists show, so that they need not unpack the findings
    raised_alarm = models.BooleanField(default=False)  # it has a signal that the run before it did not have
    period_end = models.DateField(null=True)  # the last day of the latest period that it was to test
    # The first release's runs have none of the next two. They hold their inputs in a column of their own.
    snapshot = models.ForeignKey(Snapshot, models.PROTECT, null=True, related_name="+")
    patch = models.BinaryField(null=True)

    class Meta:
        abstract = True
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.monitor_id} at {self.created_at:%Y-%m-%d %H:%M}"


class Turn(models.Model):
    """Numbers a monitor's runs as they begin, so that a slow worker cannot overwrite what a later one found."""

    source = models.CharField(max_length=60, primary_key=True)
    started = models.PositiveBigIntegerField(default=0)
    finished = models.PositiveBigIntegerField(default=0)

    def __str__(self) -> str:
        return f"turn {self.started} of {self.source}"
