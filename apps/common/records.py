"""A record is one cell of a table: the form in which counts enter and leave the product."""

from collections.abc import Sequence
from operator import itemgetter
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
    CARE_CERTIFIED = "care_certified", _("Care certifications")
    OFFICE_COUNTS = "office_counts", _("The office's own counts")


# These are counted at a moment, so they are never summed over time.
STOCKS = frozenset({Kind.POPULATION.value, Kind.SENTINELS.value, Kind.PUPILS.value, Kind.CARE_CERTIFIED.value})

# The categories of care certifications. The last is for a file that gives only the sum of those four levels.
CARE_LEVELS = {
    "support1": ("要支援1", "Support level 1"),
    "support2": ("要支援2", "Support level 2"),
    "care1": ("要介護1", "Care level 1"),
    "care2": ("要介護2", "Care level 2"),
    "care3": ("要介護3", "Care level 3"),
    "care4": ("要介護4", "Care level 4"),
    "care5": ("要介護5", "Care level 5"),
    "care2-5": ("要介護2〜5", "Care levels 2–5"),
}


class Sex(TextChoices):
    MALE = "male", _("Male")
    FEMALE = "female", _("Female")
    UNKNOWN = "unknown", _("Sex unknown")


class Source(TextChoices):
    """Where a figure comes from. Where several hold it, the earliest in this list is the default."""

    VITAL = "vital", _("Vital statistics")
    # Vital statistics count Japanese nationals, so their rates need these populations.
    CENSUS_JAPANESE = "census_japanese", _("Census (Japanese nationals)")
    ESTIMATE_JAPANESE = "estimate_japanese", _("Population estimate (Japanese nationals)")
    CENSUS = "census", _("Census")
    ESTIMATE = "estimate", _("Population estimate")
    REGISTER = "register", _("Resident register")
    REGISTER_JAPANESE = "register_japanese", _("Resident register (Japanese nationals)")
    CANCER_CENTER = "cancer_center", _("National Cancer Center")
    SURVEILLANCE = "surveillance", _("Surveillance reports")
    CARE_INSURANCE = "care_insurance", _("Long-term care insurance reports")
    CASE_RECORDS = "case_records", _("Case records")
    OTHER = "other", _("Other source")
    PROJECTION = "projection", _("Projection")


def default_source(kind: str) -> str:
    if kind == Kind.CARE_CERTIFIED:
        return Source.CARE_INSURANCE.value
    if kind == Kind.OFFICE_COUNTS:
        return Source.OTHER.value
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


cell_of = itemgetter(slice(6))
"""A record without its value."""


def possible_repeats(records: Sequence[Record]) -> list[int]:
    """The positions of the records whose cell may be given more than once. All others are given only once.

    It compares hashes, since a set of a million cells would take 200 MB.
    """
    import numpy as np  # every command loads this module at its start

    hashes = np.fromiter(map(hash, map(cell_of, records)), np.int64, len(records))
    in_order = np.sort(hashes)
    repeated = in_order[1:][in_order[1:] == in_order[:-1]]
    return np.flatnonzero(np.isin(hashes, repeated)).tolist()


class Timing(NamedTuple):
    """How many of a week's cases fell ill, or were reported, so many weeks after that week.

    `period` is the week in which they are counted. `event` is "onset" or "report". `weeks` is None without a date.
    """

    kind: str
    area: str
    period: str
    category: str
    event: str
    weeks: int | None
    cases: int
