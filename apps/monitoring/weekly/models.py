from dataclasses import fields
from typing import Self

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.accounts.actors import Actor
from apps.areas.models import Area, AreaKind
from apps.areas.scope import ScopedQuerySet, scope_codes
from apps.common.errors import InputError, error_text
from apps.common.periods import Unit, parse_period
from apps.common.text import Text
from apps.common.validators import between
from apps.methods.errors import MethodError
from apps.methods.thresholds import Thresholds
from apps.monitoring.weekly.diseases import REFORM_WEEK, disease_name
from apps.monitoring.weekly.inputs import Settings

WATCHED_KINDS = (AreaKind.JAPAN, AreaKind.PREFECTURE, AreaKind.CENTRE)
MAX_BREAKS = 20


def validate_week(code: object) -> None:
    try:
        is_week = isinstance(code, str) and parse_period(code).unit == Unit.WEEK
    except InputError:
        is_week = False
    if not is_week:
        raise ValidationError(_("“%(text)s” is not a week. Write it like 2025-W15."), params={"text": str(code)[:40]})


def validate_breaks(codes: object) -> None:
    if not isinstance(codes, list) or len(codes) > MAX_BREAKS:
        raise ValidationError(_("Give a list of at most %(limit)s weeks."), params={"limit": MAX_BREAKS})
    for code in codes:
        validate_week(code)


def reform_break() -> list[str]:
    return [REFORM_WEEK]


class WeeklyMethod(models.TextChoices):
    AUTO = "auto", _("Choose by the history there is")
    FARRINGTON = "farrington", _("Farrington–Noufaily")
    EARS = "ears", _("EARS")
    NONE = "none", _("No statistical test")


class MonitorQuerySet(ScopedQuerySet["WeeklyMonitor"]):
    def visible_to(self, actor: Actor) -> Self:
        """Also the monitors of the area one step up, of which the actor sees the part in scope."""
        codes = scope_codes(actor)
        if codes is None:
            return self.all()
        parents = Area.objects.filter(code__in=codes, kind__in=WATCHED_KINDS).values("parent")
        return self.filter(Q(area__in=codes) | Q(area__in=parents))


class WeeklyMonitor(models.Model):
    """Watches one disease in an area and in its parts: a prefecture's health centres, or Japan's prefectures."""

    disease = models.CharField(_("Disease"), max_length=100)
    area = models.ForeignKey(
        Area, models.PROTECT, related_name="+", limit_choices_to={"kind__in": WATCHED_KINDS}, verbose_name=_("Area")
    )
    enabled = models.BooleanField(_("Raise alerts"), default=True)
    levels = models.BooleanField(_("Signal warning and advisory levels"), default=Settings.levels)
    method = models.CharField(_("Statistical test"), max_length=20, choices=WeeklyMethod, default=Settings.method)
    years = models.PositiveSmallIntegerField(
        _("Farrington: most years of history"), default=Settings.years, validators=between(1, 10)
    )
    farrington_alpha = models.FloatField(
        _("Farrington: significance level"), default=Settings.farrington_alpha, validators=between(0.00001, 0.2)
    )
    ears_variant = models.CharField(
        _("EARS: variant"), max_length=2, choices=[(v, v) for v in ("C1", "C2", "C3")], default=Settings.ears_variant
    )
    ears_alpha = models.FloatField(
        _("EARS: significance level"), default=Settings.ears_alpha, validators=between(0.00001, 0.2)
    )
    min_sd = models.FloatField(
        _("EARS: least standard deviation"), default=Settings.min_sd, validators=between(0, 1000)
    )
    breaks = models.JSONField(_("Breaks in the series"), default=reform_break, blank=True, validators=[validate_breaks])

    objects = MonitorQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                name="weekly_monitor_once",
                fields=["disease", "area"],
                violation_error_message=_("This disease already has a monitor in this area."),
            )
        ]

    def __str__(self) -> str:
        return _("%(disease)s (%(area)s)") % {"disease": self.disease_name, "area": self.area}

    def get_absolute_url(self) -> str:
        return reverse("weekly:monitor", args=[self.pk])

    @property
    def disease_name(self) -> Text:
        return disease_name(self.disease)

    @property
    def source(self) -> str:
        return f"weekly:{self.pk}"

    @property
    def settings(self) -> Settings:
        values = {field.name: getattr(self, field.name) for field in fields(Settings)}
        values["breaks"] = tuple(self.breaks)
        return Settings(**values)


class WeeklyRun(models.Model):
    """A monitor's inputs at one time, and a summary of its latest week. The rest follows from the inputs."""

    monitor = models.ForeignKey(WeeklyMonitor, models.CASCADE, related_name="runs")
    created_at = models.DateTimeField(default=timezone.now)
    version = models.CharField(max_length=20)
    inputs = models.JSONField()
    latest = models.JSONField()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.monitor_id} at {self.created_at:%Y-%m-%d %H:%M}"


class Threshold(models.Model):
    """A disease's levels, in reports per sentinel, from one week until the next row's."""

    disease = models.CharField(_("Disease"), max_length=100)
    first_week = models.CharField(_("From week"), max_length=8, validators=[validate_week])
    start = models.FloatField(_("Warning starts at"))
    end = models.FloatField(_("Warning ends under"))
    advisory = models.FloatField(_("Advisory at"), null=True, blank=True)

    class Meta:
        ordering = ["disease", "first_week"]
        constraints = [
            models.UniqueConstraint(
                name="threshold_once",
                fields=["disease", "first_week"],
                violation_error_message=_("This disease already has thresholds from this week."),
            ),
            models.CheckConstraint(name="threshold_ends_below_start", condition=Q(end__gt=0, end__lte=F("start"))),
        ]

    def __str__(self) -> str:
        return f"{self.disease} {self.first_week}"

    @property
    def disease_name(self) -> Text:
        return disease_name(self.disease)

    @property
    def values(self) -> Thresholds:
        return Thresholds(self.start, self.end, self.advisory)

    def clean(self) -> None:
        if None in (self.start, self.end):  # the field has said so
            return
        try:
            Thresholds(self.start, self.end, self.advisory)
        except MethodError as error:
            raise ValidationError({str(error.field): error_text(error)}) from None
