"""A record is one cell of a table: the form in which counts enter and leave the product."""

from typing import NamedTuple

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _


class Kind(TextChoices):
    POPULATION = "population", _("Population")
    BIRTHS = "births", _("Live births")
    DEATHS = "deaths", _("Deaths")
    INFANT_DEATHS = "infant_deaths", _("Infant deaths")
    NEONATAL_DEATHS = "neonatal_deaths", _("Neonatal deaths")
    EARLY_NEONATAL_DEATHS = "early_neonatal_deaths", _("Early neonatal deaths")
    STILLBIRTHS = "stillbirths", _("Stillbirths")
    LATE_STILLBIRTHS = "late_stillbirths", _("Stillbirths from 22 weeks")
    PERINATAL_DEATHS = "perinatal_deaths", _("Perinatal deaths")
    MARRIAGES = "marriages", _("Marriages")
    DIVORCES = "divorces", _("Divorces")
    ANOMALIES = "anomalies", _("Birth defects")
    REPORTS = "reports", _("Reported cases")
    SENTINELS = "sentinels", _("Sentinels")
    ABSENCES = "absences", _("Absences")
    CLASS_CLOSURES = "class_closures", _("Class closures")
    PUPILS = "pupils", _("Pupils enrolled")


# These are counted at a moment, so they are never summed over time.
STOCKS = frozenset({Kind.POPULATION.value, Kind.SENTINELS.value, Kind.PUPILS.value})


class Sex(TextChoices):
    MALE = "male", _("Male")
    FEMALE = "female", _("Female")
    UNKNOWN = "unknown", _("Sex unknown")


class Source(TextChoices):
    """Where a figure comes from. Where several hold it, the earliest in this list is the default."""

    VITAL = "vital", _("Vital statistics")
    CENSUS = "census", _("Census")
    ESTIMATE = "estimate", _("Population estimate")
    REGISTER = "register", _("Resident register")
    REGISTER_JAPANESE = "register_japanese", _("Resident register (Japanese nationals)")
    CANCER_CENTER = "cancer_center", _("National Cancer Center")
    SURVEILLANCE = "surveillance", _("Surveillance reports")
    OTHER = "other", _("Other source")


def default_source(kind: str) -> str:
    watched = (Kind.ANOMALIES, Kind.REPORTS, Kind.SENTINELS, Kind.ABSENCES, Kind.CLASS_CLOSURES, Kind.PUPILS)
    return Source.SURVEILLANCE.value if kind in watched else Source.VITAL.value


class Record(NamedTuple):
    """An empty sex, age or category means all of them. A value of None is withheld or unknown, never zero."""

    kind: str
    area: str
    period: str
    sex: str = ""
    age: str = ""
    category: str = ""
    value: int | None = None
