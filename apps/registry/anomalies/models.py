from collections.abc import Iterable

from django.core.validators import RegexValidator
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.areas.models import Area, local_name
from apps.areas.scope import ScopedQuerySet
from apps.common.japanese import fold
from apps.registry.anomalies.codes import falls_in

ALL_ANOMALIES = "all_anomalies"


class AnomalyGroup(models.Model):
    code = models.CharField(_("Code"), max_length=100, unique=True)
    name = models.CharField(_("Name"), max_length=100)
    name_en = models.CharField(_("English name"), max_length=100, blank=True)
    codes = models.JSONField(_("Q codes"), default=list, blank=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return local_name(self.name, self.name_en)

    def holds(self, codes: Iterable[str]) -> bool:
        """Whether an infant with these codes counts here, which it does once however many of them fit."""
        return any(falls_in(code, self.codes) for code in codes)

    def is_called(self, name: str) -> bool:
        return _plain(name) in map(_plain, filter(None, (self.code, self.name, self.name_en)))

    def is_category(self, category: str) -> bool:
        """Whether counts of this category are this group's. Counts of several Q codes would count an infant twice."""
        if not category:
            return self.code == ALL_ANOMALIES
        return self.is_called(category) or [_plain(category)] == list(map(_plain, self.codes))


def _plain(name: str) -> str:
    return fold(name).translate(str.maketrans("", "", "._-"))


class Outcome(models.TextChoices):
    LIVE = "live", pgettext_lazy("outcome", "Live birth")
    STILLBIRTH = "stillbirth", pgettext_lazy("outcome", "Stillbirth")


class AnomalyCase(models.Model):
    """One affected infant. There is no field for a name, an address or free text."""

    key = models.CharField(
        _("Case key"),
        max_length=64,
        unique=True,
        validators=[
            RegexValidator(
                r"\A[A-Za-z0-9][A-Za-z0-9_.-]*\Z",
                _("Use only letters A–Z, digits, “-”, “_” and “.”. Never enter a name."),
            )
        ],
    )
    born_on = models.DateField(_("Date of birth"))
    area = models.ForeignKey(Area, models.PROTECT, related_name="+", verbose_name=_("Area"))
    outcome = models.CharField(_("Live birth or stillbirth"), max_length=10, choices=Outcome, default=Outcome.LIVE)
    codes = models.JSONField(_("Q codes"))
    serial = models.PositiveIntegerField(_("Serial number of the birth"), null=True, blank=True)
    updated_at = models.DateTimeField(auto_now=True)

    objects = ScopedQuerySet.as_manager()

    class Meta:
        ordering = ["-born_on", "key"]
        indexes = [models.Index(fields=["area", "born_on"])]
        constraints = [
            models.CheckConstraint(name="case_outcome_known", condition=Q(outcome__in=Outcome.values)),
            models.CheckConstraint(name="case_serial_from_one", condition=Q(serial__gte=1)),
        ]

    def __str__(self) -> str:
        return self.key
