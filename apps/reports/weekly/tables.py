"""The bulletin's tables of sentinel reports: by week, by health centre and by age."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean
from typing import Any

from django.utils.translation import gettext as _

from apps.common.ages import UNKNOWN_AGE, AgeClass, age_label
from apps.common.numbers import NO_VALUE, format_number
from apps.common.records import Kind
from apps.common.tables import HIDDEN, Cell, Column, Table
from apps.common.text import comma_list
from apps.monitoring.weekly.diseases import disease_name
from apps.monitoring.weekly.display.wording import STATUS_MARKS, STATUS_TONES, marked
from apps.monitoring.weekly.figures import by_age as figures_by_age
from apps.monitoring.weekly.tracing import age_cell, marked_weeks, marks_said, weekly_term
from apps.monitoring.weekly.weeks import WEEK, same_week_in
from apps.registry.queries import Figure, Term, traced
from apps.reports.parts import Blocks, NoDataError
from apps.reports.weekly.sentinel import LEVELS, AreaWeek, SentinelDisease
from apps.reports.weekly.week import BulletinWeek

LAST_WEEKS = 4
EARLIER_YEARS = 5
PARTIAL_MARK = "*"


def _cell(week: AreaWeek, value: Any, digits: int) -> Any:
    """With the mark of its level, since colour alone is lost in print."""
    if week.status == "no_sentinel":
        return Cell(None, text=STATUS_MARKS["no_sentinel"])
    number = str(HIDDEN) if value is HIDDEN else format_number(value, digits)
    if week.is_partial:
        number = f"{PARTIAL_MARK}{number}"
    if week.status in LEVELS:
        return Cell(value, tone=STATUS_TONES[week.status], text=f"{STATUS_MARKS[week.status]}{number}")
    return Cell(value, text=number) if week.is_partial else value


def _legend(weeks: Sequence[AreaWeek]) -> list[str]:
    statuses = {week.status for week in weeks}
    marks = [marked(status) for status in (*LEVELS, "no_sentinel", "missing") if status in statuses]
    if any(week.is_partial for week in weeks):
        marks.append(f"{PARTIAL_MARK} {_('Only the health centres that have reported')}")
    return ["　".join(marks)] if marks else []


def recent_weeks(week: BulletinWeek) -> Blocks:
    mondays = [week.monday - back * WEEK for back in range(LAST_WEEKS, 0, -1)]
    columns = [
        Column("disease", _("Disease")),
        Column("sentinels", _("Sentinels"), 0),
        Column("count", _("Cases this week"), 0),
        Column("rate", _("Per sentinel this week"), 2),
    ]
    for monday in reversed(mondays):
        columns.append(Column(f"week-{monday}", _("Week %(week)d") % {"week": monday.isocalendar().week}, 2))
    columns.append(Column("mean", _("Mean of earlier years"), 2))
    rows, shown = [], []
    years: set[int] = set()
    for disease in week.diseases():
        now = disease.week(week.area, week.monday)
        row = {"disease": disease.name, "sentinels": now.sentinels}
        row["count"] = traced(now.count_cell, weekly_term(disease.code, [week.area], [week.period.text]))
        row["rate"] = _cell(now, now.rate_cell, 2)
        for monday in mondays:
            earlier = disease.week(week.area, monday)
            row[f"week-{monday}"] = _cell(earlier, earlier.rate_cell, 2)
            shown.append(earlier)
        same_weeks = _same_week_of_earlier_years(disease, week)
        row["mean"] = _mean_rate(list(same_weeks.values()))
        years.update(same_weeks)
        rows.append(row)
        shown.append(now)
    notes = [*_legend(shown), _("The earlier weeks and the mean are per sentinel."), _years_note(sorted(years))]
    codes = [disease.code for disease in week.diseases()]
    notes += marks_said(marked_weeks(codes, [week.area], [week.period.text]), lambda one: disease_name(one.disease))
    return [Table("recent", _("Cases, and reports per sentinel"), columns, rows, notes)]


def _same_week_of_earlier_years(disease: SentinelDisease, week: BulletinWeek) -> dict[int, AreaWeek]:
    found = {}
    for back in range(1, EARLIER_YEARS + 1):
        monday = same_week_in(week.monday, back)
        earlier = disease.week(week.area, monday)
        if monday and (earlier.hidden or earlier.rate is not None) and not disease.is_left_out(monday):
            found[monday.isocalendar().year] = earlier
    return found


def _mean_rate(weeks: Sequence[AreaWeek]) -> Any:
    if any(week.hidden for week in weeks):  # a mean of the others would be too high
        return HIDDEN
    return fmean(week.rate or 0 for week in weeks) if weeks else None


def _years_note(years: Sequence[int]) -> str:
    if not years:
        return _("There is no mean: the last five years lack this week, or it lies in a period left out of baselines.")
    note = _("The mean is of the same week in %(years)s: the last five years, without periods left out of baselines.")
    return note % {"years": comma_list(_("%(year)d") % {"year": year} for year in years)}


def by_centre(week: BulletinWeek) -> Blocks:
    """A centre's own bulletin sets it beside the prefecture."""
    diseases = week.diseases()
    centres = sorted({centre for disease in diseases for centre in disease.parts})
    if not any(disease.week(centre, week.monday).is_reported for disease in diseases for centre in centres):
        raise NoDataError(_("This week has only the prefecture's totals, and no reports by health centre."))
    areas = [week.prefecture, *centres] if week.is_of_prefecture else [week.area, week.prefecture]
    rates, counts = [], []
    shown: list[AreaWeek] = []
    for area in areas:
        weeks = {disease.code: disease.week(area, week.monday) for disease in diseases}
        name: dict[str, Any] = {"area": week.hierarchy.name(area)}
        rates.append(name | {f"of-{code}": _cell(own, own.rate_cell, 2) for code, own in weeks.items()})
        counts.append(name.copy())
        for code, own in weeks.items():
            term = weekly_term(code, [area], [week.period.text])
            counts[-1][f"of-{code}"] = traced(_cell(own, own.count_cell, 0), term)
        shown += weeks.values()
    first = Column("area", _("Area"))
    return [
        Table(
            "rates", _("Reports per sentinel, by health centre"), _columns(first, diseases, 2), rates, _legend(shown)
        ),
        Table("counts", _("Cases, by health centre"), _columns(first, diseases, 0), counts, _legend(shown)),
    ]


def _columns(first: Column, diseases: Sequence[SentinelDisease], digits: int) -> list[Column]:
    return [first, *(Column(f"of-{disease.code}", disease.name, digits) for disease in diseases)]


def by_age(week: BulletinWeek) -> Blocks:
    """Diseases are reported in different age classes, so each set of classes has its own tables."""
    diseases = week.diseases()
    with_ages = figures_by_age([disease.code for disease in diseases], week.area, week.monday)
    groups: dict[tuple[AgeClass, ...], dict[SentinelDisease, Figure]] = defaultdict(dict)
    for disease in diseases:
        if figure := with_ages.get(disease.code):
            groups[figure.ages][disease] = figure
    if not groups:
        raise NoDataError(_("This week's reports are not divided by age, or not those of every health centre."))
    return [table for ages, figures in groups.items() for table in _age_tables(week, ages, figures)]


def _age_tables(week: BulletinWeek, ages: Sequence[AgeClass], figures: dict[SentinelDisease, Figure]) -> list[Table]:
    labels = [age_label(age) for age in ages]
    if any(figure.unknown_age for figure in figures.values()):
        labels.append(age_label(UNKNOWN_AGE))
    counts: list[dict[str, Any]] = [{"age": label} for label in labels]
    rates: list[dict[str, Any]] = [{"age": label} for label in labels]
    for disease, figure in figures.items():
        sentinels, key = disease.week(week.area, week.monday).sentinels, f"of-{disease.code}"
        term = Term(Kind.REPORTS, [week.area], [week.period.text], disease.code)
        by_class = zip([*map(str, ages), UNKNOWN_AGE], [*figure.counts, figure.unknown_age], strict=True)
        for count_row, rate_row, (age, count) in zip(counts, rates, by_class, strict=False):
            if count < 0:  # the classes exceed the total that was given
                count_row[key] = rate_row[key] = NO_VALUE
            elif figure.hides(count):
                count_row[key] = rate_row[key] = HIDDEN
            else:
                count_row[key] = age_cell(count, figure, term._replace(age=age))
                rate_row[key] = count / sentinels if sentinels else None
    first, diseases, key = Column("age", _("Age class")), list(figures), "-".join(map(str, ages))
    return [
        Table(f"counts-{key}", _("Cases, by age"), _columns(first, diseases, 0), counts),
        Table(f"rates-{key}", _("Reports per sentinel, by age"), _columns(first, diseases, 2), rates),
    ]
