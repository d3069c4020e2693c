"""The reader's policy on small counts, applied to the exact figures that signals keep."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from apps.common.disclosure import CountRange, ShownCount, coarse_estimate, current_policy
from apps.common.periods import Unit, containing

UNITS = (Unit.DAY, Unit.WEEK, Unit.MONTH, Unit.QUARTER, Unit.YEAR, Unit.FISCAL_YEAR)


@dataclass(frozen=True)
class Counted:
    """What one figure counts. The same figure is rounded the same way wherever it is shown."""

    topic: str
    areas: Sequence[str]
    start: date
    end: date
    published: bool = False

    def count(self, value: int | None) -> ShownCount:
        if self.published:
            return ShownCount(value)
        kind, category, sex = self._topic_parts()
        period = self._period()
        zone = "" if period else f"{self.start}/{self.end}"
        return current_policy().count(
            value, area=self.areas, kind=kind, category=category, sex=sex, period=period, zone=zone
        )

    def estimate(self, value: float | None) -> float | None:
        """An expected number or a limit. All its digits would give away the counts that it was made from."""
        return coarse_estimate(value) if self.is_protected() else value

    def is_protected(self) -> bool:
        if self.published:
            return False
        kind, category, _sex = self._topic_parts()
        return current_policy().protects(self.areas, kind=kind, category=category, period=self._period())

    def as_range(self) -> CountRange:
        kind, category, _sex = self._topic_parts()
        return CountRange(kind, category, self.areas, self.start, self.end)

    def _topic_parts(self) -> tuple[str, str, str]:
        kind, _colon, rest = self.topic.partition(":")
        category, _colon, sex = rest.partition(":")
        return kind, category, sex

    def _period(self) -> str:
        """As the registry writes it, or empty for a span of several periods."""
        for unit in UNITS:
            period = containing(self.start, unit)
            if (period.start, period.end) == (self.start, self.end):
                return period.text
        return ""
