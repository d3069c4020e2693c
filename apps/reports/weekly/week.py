"""The readings that the parts of one bulletin share."""

from datetime import date
from functools import cached_property

from django.utils.translation import gettext as _

from apps.areas.hierarchy import Hierarchy, load_hierarchy
from apps.common.periods import Unit, containing
from apps.common.text import span_of, with_details
from apps.monitoring.weekly.figures import YearSoFar, year_so_far
from apps.monitoring.weekly.queries import held_diseases
from apps.monitoring.weekly.weeks import WEEK
from apps.registry.notifiable import is_notifiable
from apps.reports.parts import NoDataError, Subject
from apps.reports.weekly.sentinel import LEVELS, SentinelDisease, sentinel_diseases


def mondays_of(year: int) -> list[date]:
    first, after = (date.fromisocalendar(one, 1, 1) for one in (year, year + 1))
    return [first + number * WEEK for number in range((after - first) // WEEK)]


class BulletinWeek(Subject):
    @property
    def monday(self) -> date:
        return self.period.start

    @cached_property
    def hierarchy(self) -> Hierarchy:
        return load_hierarchy()

    @cached_property
    def prefecture(self) -> str:
        return self.hierarchy.prefecture_of(self.area) or self.area

    @property
    def is_of_prefecture(self) -> bool:
        return self.area == self.prefecture

    def period_name(self) -> str:
        days = [containing(day, Unit.DAY).label for day in (self.period.start, self.period.end)]
        return with_details(self.period.label, span_of(*days))

    @cached_property
    def reported(self) -> list[SentinelDisease]:
        """The sentinel diseases that the area reported in this week, in the order of the national report."""
        diseases = sentinel_diseases(self.prefecture, self.monday, self.monday)
        return [disease for disease in diseases if disease.week(self.area, self.monday).is_reported]

    @cached_property
    def mondays_so_far(self) -> list[date]:
        return [monday for monday in mondays_of(self.monday.isocalendar().year) if monday <= self.monday]

    @cached_property
    def notified(self) -> dict[str, YearSoFar]:
        diseases = [code for code in held_diseases(self.area, self.mondays_so_far[0]) if is_notifiable(code)]
        return year_so_far(diseases, self.area, self.monday)

    def diseases(self) -> list[SentinelDisease]:
        """The same, for a part that has nothing to show without them."""
        if not self.reported:
            raise NoDataError(_("There are no sentinel reports for this week."))
        source = _(
            "Sentinel reports are the patients that designated clinics and hospitals (sentinels) saw in the week. "
            "The rate is their number divided by the number of sentinels. Late reports may change both."
        )
        self.keep_notes([source])
        return self.reported

    @cached_property
    def noteworthy(self) -> list[SentinelDisease]:
        """Those in a wave or at a level, the most pressing first."""
        return sorted((disease for disease in self.reported if any(self._concern(disease))), key=self._concern)[::-1]

    @cached_property
    def by_rate(self) -> list[SentinelDisease]:
        """Those with cases, the highest rate first."""
        rates = {disease: disease.week(self.area, self.monday).rate or 0 for disease in self.reported}
        return sorted((disease for disease in rates if rates[disease]), key=lambda disease: -rates[disease])

    def _concern(self, disease: SentinelDisease) -> tuple[float, ...]:
        own, whole = disease.week(self.area, self.monday), disease.whole_week(self.monday)
        is_in_wave = bool(whole and (whole.wave_since or whole.season_starts))
        centres = [len(disease.parts_at(level, self.monday)) if self.is_of_prefecture else 0 for level in LEVELS]
        concern = (own.status == "warning", centres[0], own.status == "advisory", is_in_wave, centres[1])
        return (*concern, own.rate or 0) if any(concern) else ()
