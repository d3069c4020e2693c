"""Figures for a reader who may not see small counts. docs/small-counts.md gives the method and its reasons."""

import itertools
import math
from collections.abc import Iterable
from datetime import date

from apps.areas.models import AreaKind
from apps.common.disclosure import MARGIN, Policy, round_down, rounding_offset
from apps.common.periods import FIRST_YEAR, Period, Unit, parse_period
from apps.common.records import STOCKS
from apps.registry.counts.answers import Counts, shorter_periods
from apps.registry.counts.figures import PRIVATE_AGES, PRIVATE_TOTAL, ROUNDED_AGES, Figure, add

BLOCK_YEARS = 5


def block_start(year: int) -> int:
    """Years are rounded together in blocks: 2015-2019, 2020-2024 and so on."""
    return year - year % BLOCK_YEARS


def first_day_needed(kind: str, day: date) -> date:
    """Rounding a year needs the earlier years of its block."""
    return day if kind in STOCKS else date(block_start(day.year), 1, 1)


def round_figure(figure: Figure, offset: int) -> Figure:
    """Round the running sum over the ages, so that any range of ages is within 4, and the classes make the total."""
    total, counts, marks, margin = figure.total, figure.counts, figure.marks, 0
    if marks & PRIVATE_AGES:
        running = [round_down(offset + count) for count in itertools.accumulate(counts, initial=0)]
        counts = tuple([after - before for before, after in itertools.pairwise(running)])
        marks |= ROUNDED_AGES
    if marks & PRIVATE_TOTAL and total != 0:
        margin = MARGIN
        if total is not None:
            total = round_down(offset + total) - round_down(offset)
    return Figure(total, figure.ages, counts, marks, margin)


def _is_private(figure: Figure) -> bool:
    """Zeros stay in view, since no events are not the same as a few."""
    return bool(figure.marks & (PRIVATE_TOTAL | PRIVATE_AGES)) and bool(figure.total or any(figure.counts))


class RoundedCounts(Counts):
    """The same figures, rounded wherever the policy says so.

    A span of years and a group of areas are whatever the reader chooses. So they are the sums of their rounded
    parts, and subtracting one from another only gives back a part that the reader could have asked for.
    """

    def __init__(self, exact: Counts, policy: Policy) -> None:
        super().__init__(exact.kind, exact.source, exact.loaded, exact.territories, exact.boundaries)
        self.has_rival, self.first_day = exact.has_rival, exact.first_day
        self._unrounded = exact
        self._policy = policy
        self._shown: dict[tuple[str, str, str, str], Figure | None] = {}
        self._protected_areas: dict[str, bool] = {}

    def get(self, area: str, period: object, category: str = "", sex: str = "") -> Figure | None:
        key = (area, str(period), category, sex)
        if key not in self._shown:
            self._shown[key] = self._for_reader(area, parse_period(str(period)), category, sex)
        return self._shown[key]

    def exact(self, area: str, wanted: Period, category: str, sex: str) -> Figure | None:
        return self._unrounded.exact(area, wanted, category, sex)

    def series(self, area: str, periods: Iterable[Period], category: str = "") -> list[int | None]:
        return [self.total(area, period, category) for period in periods]

    def _protects(self, area: str) -> bool:
        if area not in self._protected_areas:
            self._protected_areas[area] = self._policy.protects(area, kind=self.kind)
        return self._protected_areas[area]

    def _for_reader(self, area: str, period: Period, category: str, sex: str) -> Figure | None:
        figure = self.exact(area, period, category, sex)
        if figure is None or not self._protects(area) or not _is_private(figure):
            return figure
        if self.hierarchy[area].kind == AreaKind.GROUP:
            day = self.hierarchy.today if self.boundaries == "today" else period.end
            members = self.territories.parts(area, day)
            if _same_total(figure, add(self.exact(member, period, category, sex) for member in members)):
                return add(self.get(member, period, category, sex) for member in members)
        if period.unit == Unit.YEARS and self.kind not in STOCKS:
            years = shorter_periods(period)
            if _same_total(figure, add(self.exact(area, year, category, sex) for year in years)):
                return self._sum_of_years(area, years, category, sex)
        self._policy.has_rounded = True
        return round_figure(figure, self._offset(area, period, category, sex))

    def _sum_of_years(self, area: str, years: list[Period], category: str, sex: str) -> Figure | None:
        figures = [self.get(area, year, category, sex) for year in years]
        blocks = set()
        for year, figure in zip(years, figures, strict=True):
            if figure and figure.rounded:
                blocks.add(block_start(year.start.year))
        summed = add(figures)
        return summed and summed._replace(margin=MARGIN * math.sqrt(len(blocks)))

    def _offset(self, area: str, period: Period, category: str, sex: str) -> int:
        if self.kind in STOCKS:
            # A day that stands in for its year is one figure, and must not be rounded in two ways.
            return rounding_offset(self.kind, area, self.as_of(area, period, category, sex), category, sex)
        if period.unit != Unit.YEAR:
            return rounding_offset(self.kind, area, period, category, sex)
        # What rounding left over in one year is carried into the next, so that errors do not pile up over a span.
        first = block_start(period.start.year)
        offset = rounding_offset(self.kind, area, f"from {first}", category, sex)
        for year in range(max(first, FIRST_YEAR), period.start.year):
            earlier = self.exact(area, parse_period(str(year)), category, sex)
            if earlier and earlier.total and earlier.marks & PRIVATE_TOTAL:
                offset += earlier.total
        return offset


def _same_total(figure: Figure, summed: Figure | None) -> bool:
    return summed is not None and summed.total == figure.total
