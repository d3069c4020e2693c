"""Weekly figures straight from the registry, for any area and without a monitor. They follow the current policy."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import product
from typing import NamedTuple

from django.utils.translation import gettext as _

from apps.areas.hierarchy import load_hierarchy
from apps.common.disclosure import MARGIN, ShownCount, current_policy, exact_counts
from apps.common.numbers import format_number
from apps.common.periods import Unit, current
from apps.common.records import Kind
from apps.common.tables import Cell, Marker
from apps.monitoring.weekly.reading import sentinel_categories
from apps.monitoring.weekly.weeks import WEEK, week_code
from apps.registry.queries import Figure, add, read_counts, reporting_parts


class WeekReport(NamedTuple):
    area: str
    week: str
    figure: Figure


@dataclass(frozen=True, slots=True)
class WeekFigure:
    monday: date
    count: int | None  # None if it was not reported, or is hidden
    hidden: bool
    sentinels: int | None
    per_sentinel: float | None


class YearSoFar(NamedTuple):
    week: ShownCount
    year: ShownCount  # of the weeks that were reported, from week 1 to this one
    weeks_reported: int
    is_partial: bool = False  # some week is the sum of only those parts of the area that reported it

    @property
    def is_rough(self) -> bool:
        """Whether the year is a sum of rounded counts, and so further out than one rounding."""
        return self.year.margin > MARGIN

    @property
    def year_text(self) -> str:
        """A rough total carries its margin wherever it is printed."""
        if self.year.hidden or not self.is_rough:
            return format_number(self.year.cell)
        words = {"count": format_number(self.year.value), "margin": round(self.year.margin)}
        return _("about %(count)s (±%(margin)d)") % words

    @property
    def year_cell(self) -> int | Marker | Cell | None:
        return Cell(self.year.value, text=self.year_text) if self.is_rough and not self.year.hidden else self.year.cell


def weekly_figures(disease: str, area: str, mondays: Sequence[date]) -> list[WeekFigure]:
    weeks, categories = list(map(week_code, mondays)), sentinel_categories(disease)
    reports = read_counts(Kind.REPORTS, [area], weeks, [disease])
    numbers = read_counts(Kind.SENTINELS, [area], weeks, categories)
    figures = []
    for monday, week in zip(mondays, weeks, strict=True):
        given = [numbers.total(area, week, category) for category in categories]
        sentinels = next((number for number in given if number is not None), None)
        shown = shown_total(reports.get(area, week, disease))
        count = None if (shown.value, sentinels) == (0, 0) else shown.or_none
        rate = count / sentinels if count is not None and sentinels else None
        figures.append(WeekFigure(monday, count, shown.hidden, sentinels, rate))
    return figures


def by_age(diseases: Sequence[str], area: str, monday: date) -> dict[str, Figure]:
    """Of the diseases that were reported by age in this week."""
    week = week_code(monday)
    counts = read_counts(Kind.REPORTS, [area], [week], diseases, need_ages=True)
    figures = {disease: counts.get(area, week, disease) for disease in diseases}
    return {disease: figure for disease, figure in figures.items() if figure and figure.ages}


def weeks_so_far(monday: date) -> list[str]:
    """The codes of this week's year from week 1 to it."""
    return [week_code(monday - back * WEEK) for back in reversed(range(monday.isocalendar().week))]


def year_so_far(diseases: Sequence[str], area: str, monday: date) -> dict[str, YearSoFar]:
    """Of the diseases that were reported in any week of this year. One late part does not hide the others' cases.

    A running total is the sum of the weeks as they are shown. If it were rounded by itself week after week, a reader
    could average the totals, or count the weeks between their steps. A year that is over is just one more figure.
    """
    weeks = weeks_so_far(monday)
    is_over = (monday + WEEK).isocalendar().week == 1 and monday < current(Unit.WEEK).start
    found = {}
    for disease, reports in _reports(diseases, area, weeks).items():
        this_week = shown_total(add(report.figure for report in reports if report.week == weeks[-1]))
        year = shown_total(add(report.figure for report in reports))
        if is_over and sum(report.figure.rounded for report in reports) > 1:
            year = _rounded_once(disease, area, reports, monday.isocalendar().year)
        is_partial = any(report.area != area for report in reports)
        found[disease] = YearSoFar(this_week, year, len({report.week for report in reports}), is_partial)
    return {disease: found[disease] for disease in diseases if disease in found}


def _reports(diseases: Sequence[str], area: str, weeks: Sequence[str]) -> dict[str, list[WeekReport]]:
    """By disease, the area's figure of each week, or else those of its parts that reported."""
    reports: dict[str, list[WeekReport]] = defaultdict(list)
    missing = list(product(diseases, weeks))
    for areas in ([area], reporting_parts(area, load_hierarchy())):
        wanted, missing = missing, []
        wanted_weeks, wanted_diseases = {week for _disease, week in wanted}, {disease for disease, _week in wanted}
        counts = read_counts(Kind.REPORTS, areas, sorted(wanted_weeks), sorted(wanted_diseases))
        for disease, week in wanted:
            figures = {code: counts.get(code, week, disease) for code in areas}
            given = [WeekReport(code, week, one) for code, one in figures.items() if one and one.total is not None]
            if given:
                reports[disease] += given
            else:
                missing.append((disease, week))
    return reports


def _rounded_once(disease: str, area: str, reports: Sequence[WeekReport], year: int) -> ShownCount:
    """Weeks that the reader has exactly stay out of the rounding, or subtracting them would narrow the rest down."""
    rounded = [report for report in reports if report.figure.rounded]
    areas, weeks = {report.area for report in rounded}, {report.week for report in rounded}
    with exact_counts():
        counts = read_counts(Kind.REPORTS, sorted(areas), sorted(weeks), [disease])
        private = sum(counts.total(report.area, report.week, disease) or 0 for report in rounded)
    shown = current_policy().count(private, area=area, kind=Kind.REPORTS, category=disease, zone=f"year {year}")
    known = sum(report.figure.total or 0 for report in reports if not report.figure.rounded)
    return ShownCount((shown.value or 0) + known, shown.margin)


def summed_weeks(disease: str, area: str, weeks: Sequence[str], sexes: Sequence[str] = ("",)) -> dict[str, Figure]:
    """By sex, the sum of those of these weeks that were reported by age."""
    counts = read_counts(Kind.REPORTS, [area], weeks, [disease], sexes)
    found = {}
    for sex in sexes:
        figures = [counts.get(area, week, disease, sex) for week in weeks]
        total = add(figure for figure in figures if figure and figure.ages and figure.total is not None)
        if total and total.ages:
            found[sex] = total
    return found


def shown_total(figure: Figure | None) -> ShownCount:
    return ShownCount(figure.total, figure.margin) if figure else ShownCount(None)
