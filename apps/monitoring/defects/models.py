from dataclasses import fields
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.accounts.actors import Actor
from apps.areas.models import Area
from apps.areas.scope import ScopedQuerySet, as_one_value, scope_codes
from apps.common.periods import FIRST_YEAR, LAST_YEAR
from apps.common.text import Text
from apps.common.validators import between
from apps.monitoring.defects.inputs import PER, UNITS, Settings
from apps.registry.anomalies.models import AnomalyGroup
from apps.watching.models import Monitor, Run, WithoutDeleted

MOST_MONITORS = 2000  # in one set-up


def _year(label: Text) -> "models.PositiveSmallIntegerField[int | None, int | None]":
    return models.PositiveSmallIntegerField(label, null=True, blank=True, validators=between(FIRST_YEAR, LAST_YEAR))


class Rule(models.TextChoices):
    GALLUS = "gallus", _("Gallus (quicker)")
    CHEN = "chen", pgettext_lazy("sets rule", "Chen")


class Data(models.TextChoices):
    AUTO = "auto", _("Whichever covers more")
    CASES = "cases", _("Case records")
    COUNTS = "counts", _("Counts by period")


class MonitorQuerySet(ScopedQuerySet["DefectMonitor"]):
    def visible_to(self, actor: Actor) -> Self:
        """The usual scoping goes through the default manager, which would hide the deleted ones."""
        codes = scope_codes(actor)
        return self.all() if codes is None else self.filter(area__in=as_one_value(codes))


class DefectMonitor(Monitor):
    """Watches one anomaly group in one area. Its settings are described with `inputs.Settings`."""

    SOURCE_PREFIX = "defects"
    AUDIT_NAME = "defect_monitor"
    IDENTITY = ("area", "group")

    area = models.ForeignKey(Area, models.PROTECT, related_name="+", verbose_name=_("Area"))
    group = models.ForeignKey(AnomalyGroup, models.PROTECT, related_name="+", verbose_name=_("Anomaly group"))
    baseline_from = _year(_("First baseline year"))
    baseline_to = _year(_("Last baseline year"))
    baseline_per_10000 = models.FloatField(
        _("Or a typed rate, per 10,000 births"), null=True, blank=True, validators=between(0, 2000)
    )
    watch_from = _year(_("First year to watch"))
    increase = models.FloatField(_("Rise that matters (fold)"), default=Settings.increase, validators=between(1.2, 100))
    false_alarm_years = models.FloatField(
        _("Years between false alarms"), default=Settings.false_alarm_years, validators=between(1, 500)
    )
    shared_by = models.PositiveSmallIntegerField(
        _("Monitors that share this allowance"), default=1, validators=between(1, MOST_MONITORS)
    )
    period_months = models.PositiveSmallIntegerField(
        _("Period of the Z method"), null=True, blank=True, choices=[(months, u.label) for months, u in UNITS.items()]
    )
    rule = models.CharField(_("Rule of the sets method"), max_length=10, choices=Rule, default=Settings.rule)
    marked_per_10000 = models.FloatField(
        _("Rate that marks a period, per 10,000 births"), null=True, blank=True, validators=between(0, PER)
    )
    overdispersed = models.BooleanField(_("Widen the Z limits by the baseline years' variation"), default=False)
    data = models.CharField(_("Data to use"), max_length=10, choices=Data, default=Settings.data)
    can_alarm = models.BooleanField(null=True, editable=False)  # it has data and a baseline; None until it has run

    objects = WithoutDeleted.from_queryset(MonitorQuerySet)()
    with_deleted = MonitorQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(name="defect_monitor_once", fields=["area", "group"]),
            models.CheckConstraint(
                name="defect_monitor_has_one_baseline",
                condition=Q(baseline_per_10000__isnull=False, baseline_from__isnull=True, baseline_to__isnull=True)
                | Q(baseline_per_10000__isnull=True, baseline_from__isnull=False, baseline_to__isnull=False)
                & Q(baseline_from__lte=F("baseline_to")),
            ),
        ]

    def __str__(self) -> str:
        return _("%(group)s (%(area)s)") % {"group": self.group, "area": self.area}

    def get_absolute_url(self) -> str:
        return reverse("defects:monitor", args=[self.pk])

    @property
    def settings(self) -> Settings:
        return Settings(**{field.name: getattr(self, field.name) for field in fields(Settings)})

    def clean(self) -> None:
        years = (self.baseline_from, self.baseline_to)
        if self.baseline_per_10000 is not None:
            if years != (None, None):
                raise ValidationError({"baseline_per_10000": _("Give baseline years or a rate, not both.")})
        elif self.baseline_from is None or self.baseline_to is None:
            raise ValidationError({"baseline_from": _("Give the first and the last baseline year, or type a rate.")})
        elif self.baseline_from > self.baseline_to:
            raise ValidationError({"baseline_to": _("The last baseline year is before the first.")})
        elif self.watch_from is not None and self.watch_from <= self.baseline_to:
            raise ValidationError({"watch_from": _("Watching must begin after the baseline years.")})


class DefectRun(Run):
    monitor = models.ForeignKey(DefectMonitor, models.CASCADE, related_name="runs")
    inputs = models.JSONField(null=True)  # only in the first release's runs
    latest = models.BooleanField(default=True)

    class Meta(Run.Meta):
        constraints = [
            models.UniqueConstraint(name="defect_run_one_latest", fields=["monitor"], condition=Q(latest=True))
        ]

    def save(self, *args: Any, **options: Any) -> None:
        if self._state.adding and self.latest:
            DefectRun.objects.filter(monitor=self.monitor_id, latest=True).update(latest=False)
        super().save(*args, **options)
