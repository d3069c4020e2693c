"""An alert and its history."""

from django.db import models
from django.db.models import Case, F, Q, When
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.accounts.models import User
from apps.alerts.signals import Kind as SignalKind
from apps.areas.models import Area
from apps.areas.scope import ScopedQuerySet


class State(models.TextChoices):
    NEW = "new", pgettext_lazy("alert", "New")
    GROWING = "growing", pgettext_lazy("alert", "Growing")
    CONTINUING = "continuing", pgettext_lazy("alert", "Continuing")
    ENDED = "ended", pgettext_lazy("alert", "Ended")
    WITHDRAWN = "withdrawn", pgettext_lazy("alert", "Withdrawn")


LIVE_STATES = (State.NEW, State.GROWING, State.CONTINUING)


class CloseReason(models.TextChoices):
    CONFIRMED = "confirmed", pgettext_lazy("alert", "Confirmed")
    DATA_ERROR = "data_error", _("Data error")
    REPORTING_CHANGE = "reporting_change", _("Change in diagnosis or reporting")
    KNOWN_CAUSE = "known_cause", _("Known cause")
    CHANCE = "chance", pgettext_lazy("alert", "Chance")


class AlertQuerySet(ScopedQuerySet["Alert"]):
    area_path = "areas"

    def ranked(self) -> "AlertQuerySet":
        """What is still going on first, then by strength, then by cases above the expected number."""
        return self.order_by(Case(When(state__in=LIVE_STATES, then=0), default=1), "-severity", "-excess", "-id")

    def to_review(self) -> "AlertQuerySet":
        """Those that people were told of and nobody has closed."""
        return self.filter(closed_at=None, raised_at__isnull=False).exclude(state=State.WITHDRAWN)


class Alert(models.Model):
    """An episode: all signals about one thing, and its review."""

    topic = models.TextField(db_index=True)
    kind = models.CharField(max_length=10, default=SignalKind.LOCAL.value)
    areas = models.ManyToManyField(Area, related_name="+")
    start = models.DateField()
    end = models.DateField()
    state = models.CharField(max_length=12, choices=State, default=State.ENDED, db_index=True)
    severity = models.PositiveSmallIntegerField(default=0)
    excess = models.FloatField(default=0)
    known_peaks = models.JSONField(default=dict)  # holds what version 0.1 stored; nothing reads it
    raised_at = models.DateTimeField(null=True)  # empty for an episode found in history, which nobody is told of
    grew_at = models.DateTimeField(null=True)
    ended_at = models.DateTimeField(null=True)
    withdrawn_at = models.DateTimeField(null=True)
    assignee = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    merged_into = models.ForeignKey("self", null=True, on_delete=models.PROTECT, related_name="+")
    # What a person last closed. `closed_at` and `close_reason` are set only while that covers the signals.
    closure = models.JSONField(null=True)
    returned_at = models.DateTimeField(null=True)  # when it went beyond its closure
    closed_at = models.DateTimeField(null=True)
    close_reason = models.CharField(max_length=20, choices=CloseReason, blank=True)
    revision = models.BigIntegerField(default=0, db_index=True)
    updated_at = models.DateTimeField(default=timezone.now)

    objects = AlertQuerySet.as_manager()

    class Meta:
        constraints = [
            models.CheckConstraint(name="alert_dates_in_order", condition=Q(start__lte=F("end"))),
            models.CheckConstraint(
                name="alert_closed_with_a_reason",
                condition=Q(closed_at=None, close_reason="")
                | Q(closed_at__isnull=False, close_reason__in=CloseReason.values),
            ),
        ]

    def __str__(self) -> str:
        return f"#{self.pk} {self.topic.rpartition(':')[2]}"

    def get_absolute_url(self) -> str:
        return reverse("alerts:detail", args=[self.pk])


class Event(models.Model):
    """A line of an alert's history."""

    class Kind(models.TextChoices):
        RAISED = "raised", _("Alert raised")
        GREW = "grew", _("Alert grew")
        RETURNED = "returned", _("Reopened: it went beyond what was closed")
        CLOSED_AGAIN = "closed_again", _("Closed again: what reopened it was corrected")
        MERGED = "merged", _("Joined with another alert")
        WITHDRAWN = "withdrawn", _("Withdrawn: its signals no longer hold")
        ASSIGNED = "assigned", _("Assignee changed")
        COMMENTED = "commented", _("Comment")
        CLOSED = "closed", pgettext_lazy("alert", "Closed")
        REOPENED = "reopened", pgettext_lazy("alert", "Reopened")

    alert = models.ForeignKey(Alert, on_delete=models.PROTECT, related_name="events")
    at = models.DateTimeField(default=timezone.now)
    kind = models.CharField(max_length=12, choices=Kind)
    user = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    assignee = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    reason = models.CharField(max_length=20, choices=CloseReason, blank=True)
    text = models.TextField(blank=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"#{self.alert_id} {self.kind}"
