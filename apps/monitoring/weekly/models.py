from dataclasses import fields
from typing import Self

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.areas.models import Area
from apps.common.errors import InputError, error_text
from apps.common.periods import Unit, parse_period
from apps.common.text import Text
from apps.common.validators import between
from apps.methods.errors import MethodError
from apps.methods.thresholds import Thresholds
from apps.monitoring.weekly.diseases import ALERTS_PER_WEEK, PANDEMIC, REFORM_WEEK, disease_name
from apps.monitoring.weekly.inputs import Rule, Settings, WeekSpan
from apps.registry.notifiable import ANY_CASE_DISEASES
from apps.watching.models import WATCHED_KINDS, AreaWithPartsQuerySet, Monitor, Run, WithoutDeleted

MAX_BREAKS = 20
MAX_LEFT_OUT = 20
MAX_LISTED_DISEASES, LONGEST_DISEASE_NAME = 200, 100
FEWEST_ALERTS, MOST_ALERTS = 0.25, 20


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


def validate_left_out(spans: object) -> None:
    if not isinstance(spans, list) or len(spans) > MAX_LEFT_OUT:
        raise ValidationError(_("Give a list of at most %(limit)s periods."), params={"limit": MAX_LEFT_OUT})
    for span in spans:
        if not isinstance(span, list) or len(span) != 2:
            raise ValidationError(_("Give each period as its first and its last week, like 2020-W10 2023-W18."))
        validate_breaks(span)
        if span[0] > span[1]:
            raise ValidationError(_("The period from %(first)s ends before it begins."), params={"first": span[0]})


def validate_diseases(names: object) -> None:
    is_list = isinstance(names, list) and len(names) <= MAX_LISTED_DISEASES
    if not is_list or not all(isinstance(name, str) and 0 < len(name) <= LONGEST_DISEASE_NAME for name in names):  # type: ignore[attr-defined]
        raise ValidationError(
            _("Give at most %(limit)s names, each of at most %(length)s characters."),
            params={"limit": MAX_LISTED_DISEASES, "length": LONGEST_DISEASE_NAME},
        )


def reform_break() -> list[str]:
    """The first release's default, which its migration names."""
    return [REFORM_WEEK]


def usual_left_out() -> list[list[str]]:
    return [list(PANDEMIC)]


def usual_any_case_diseases() -> list[str]:
    return list(ANY_CASE_DISEASES)


def method_choices() -> list[tuple[str, Text]]:
    from apps.monitoring.weekly.detectors import DETECTORS  # it loads scipy

    by_hand = [(detector.code, detector.name) for detector in DETECTORS.values() if detector.by_hand]
    return [
        ("auto", _("Automatic: waves and local excesses")),
        *by_hand,
        ("all", _("All of these side by side")),
        ("none", _("No statistical test")),
    ]


class WeeklyMonitor(Monitor):
    """Watches one disease in an area and in its parts: a prefecture's health centres, or Japan's prefectures."""

    SOURCE_PREFIX = "weekly"
    AUDIT_NAME = "weekly_monitor"
    IDENTITY = ("disease", "area")

    disease = models.CharField(_("Disease"), max_length=100)
    area = models.ForeignKey(
        Area, models.PROTECT, related_name="+", limit_choices_to={"kind__in": WATCHED_KINDS}, verbose_name=_("Area")
    )
    levels = models.BooleanField(_("Signal warning and advisory levels"), default=Settings.levels)
    method = models.CharField(_("Statistical test"), max_length=20, choices=method_choices, default=Settings.method)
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
    breaks = models.JSONField(_("Breaks in the series"), default=list, blank=True, validators=[validate_breaks])

    objects = WithoutDeleted.from_queryset(AreaWithPartsQuerySet)()
    with_deleted = AreaWithPartsQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                name="weekly_monitor_once",
                fields=["disease", "area"],
                condition=Q(deleted_at=None),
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
    def settings(self) -> Settings:
        values = {field.name: getattr(self, field.name) for field in fields(Settings)}
        values["breaks"] = tuple(self.breaks)
        return Settings(**values)

    def clean(self) -> None:
        if self.method == "none" and not self.levels:
            message = _("Choose a statistical test, or the levels: this monitor would test nothing.")
            raise ValidationError({"method": message})


class WeeklyRun(Run):
    monitor = models.ForeignKey(WeeklyMonitor, models.CASCADE, related_name="runs")
    inputs = models.JSONField(null=True)  # only the first release's runs have them here
    summary = models.JSONField(db_column="latest")  # of its latest week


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


class PrefectureRule(models.Model):
    """The prefecture's own rules for a disease, from one week until the next row's. An empty one ends them."""

    disease = models.CharField(_("Disease"), max_length=100)
    first_week = models.CharField(_("From week"), max_length=8, validators=[validate_week])
    season_start = models.FloatField(
        _("The season starts at (per sentinel)"), null=True, blank=True, validators=between(0.01, 10_000)
    )
    warning_share = models.FloatField(
        _("Warn above this share of the population at warning level (%)"),
        null=True,
        blank=True,
        validators=between(1, 99),
    )

    class Meta:
        ordering = ["disease", "first_week"]
        constraints = [
            models.UniqueConstraint(
                name="prefecture_rule_once",
                fields=["disease", "first_week"],
                violation_error_message=_("This disease already has rules from this week."),
            )
        ]

    def __str__(self) -> str:
        return f"{self.disease} {self.first_week}"

    @property
    def disease_name(self) -> Text:
        return disease_name(self.disease)

    @property
    def values(self) -> Rule:
        return Rule(self.season_start, self.warning_share)


class WatchSettings(models.Model):
    """What the office sets once for all its weekly monitors. There is at most one row."""

    alerts_per_week = models.FloatField(
        _("Local alerts a week that the office can look into"),
        default=ALERTS_PER_WEEK,
        validators=between(FEWEST_ALERTS, MOST_ALERTS),
    )
    left_out = models.JSONField(
        _("Periods left out of baselines"), default=usual_left_out, blank=True, validators=[validate_left_out]
    )
    any_case_diseases = models.JSONField(
        _("Diseases of which any case is an alert"),
        default=usual_any_case_diseases,
        blank=True,
        validators=[validate_diseases],
    )

    def __str__(self) -> str:
        return str(_("Settings for all diseases"))

    @classmethod
    def current(cls) -> Self:
        return cls.objects.first() or cls(pk=1)

    @property
    def left_out_spans(self) -> tuple[WeekSpan, ...]:
        return tuple((first, last) for first, last in self.left_out)


class StoredHistory(models.Model):
    """A monitor's `LocalHistory`, kept so that a week's run need not read every other disease again."""

    monitor = models.OneToOneField(WeeklyMonitor, models.CASCADE, primary_key=True, related_name="+")
    changes = models.PositiveIntegerField(default=0)  # to its past counts or to settings, so far
    changes_read = models.PositiveIntegerField(null=True)  # the history is out of date if this differs
    quarter = models.DateField(null=True)  # the history is whole up to the first week of this quarter
    history = models.JSONField(null=True)

    def __str__(self) -> str:
        return f"history of monitor {self.monitor_id}"


class LocalLimits(models.Model):
    """The limits on p that hold the monitors of one area to the office's number of local alerts."""

    area = models.OneToOneField(Area, models.CASCADE, primary_key=True, related_name="+")
    digest = models.CharField(max_length=64)  # of what they were worked out from
    by_quarter = models.JSONField()  # by the code of the quarter's first week

    def __str__(self) -> str:
        return f"limits of {self.area_id}"


class OfficeReplay(models.Model):
    """The latest replay of all the diseases of one area together. It holds no counts of cases."""

    area = models.OneToOneField(Area, models.CASCADE, primary_key=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    result = models.JSONField()

    def __str__(self) -> str:
        return f"replay of {self.area_id}"
