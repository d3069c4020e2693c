"""Who the chosen area's cases are: by age and sex, and for a notifiable disease by onset and in the year so far."""

from typing import Any

from django.utils.translation import gettext as _

from apps.common import charts, traces
from apps.common.ages import UNKNOWN_AGE, age_label, shared_classes
from apps.common.charts import Chart
from apps.common.disclosure import ShownCount
from apps.common.numbers import format_number
from apps.common.periods import parse_period, period_range
from apps.common.records import Kind, Sex
from apps.common.tables import HIDDEN, Cell, Column, Table
from apps.common.text import join_sentences
from apps.documents.blocks import Block, Link, Paragraph
from apps.monitoring.weekly.display.charts import week_axis
from apps.monitoring.weekly.display.selection import Selection
from apps.monitoring.weekly.figures import YearSoFar, summed_weeks, weeks_so_far, year_so_far
from apps.monitoring.weekly.tracing import age_cell, year_term
from apps.monitoring.weekly.weeks import week_label
from apps.registry.notifiable import is_notifiable
from apps.registry.queries import Figure, Term, as_spans, onset_curve, sum_url

SEXES = ("", Sex.MALE.value, Sex.FEMALE.value)
EARLIER_ONSET_WEEKS = 8


def case_blocks(selection: Selection) -> list[Block | None]:
    disease, area, row = selection.inputs.disease, selection.area, selection.row
    facts = {"area": selection.hierarchy.name(area), "week": week_label(row.monday)}
    title = _("Cases by age: %(area)s, %(week)s") % facts
    blocks: list[Block | None] = [_ages_in(selection, [row.week], "ages", title)]
    if is_notifiable(disease) or selection.inputs.any_case:
        title = _("Cases by age: %(area)s, from week 1 to %(week)s") % facts
        so_far = year_so_far([disease], area, row.monday).get(disease)
        year = _ages_in(selection, weeks_so_far(row.monday), "ages-of-year", title, so_far.year if so_far else None)
        blocks = [_year_so_far(selection, so_far), _onset_chart(selection), *blocks, year]
    return blocks


def _ages_in(
    selection: Selection, weeks: list[str], key: str, title: str, all_cases: ShownCount | None = None
) -> Chart | None:
    disease, area = selection.inputs.disease, selection.area
    term = Term(Kind.REPORTS, [area], as_spans(weeks), disease)
    return age_chart(key, title, summed_weeks(disease, area, weeks, SEXES), term, all_cases)


def _year_so_far(selection: Selection, so_far: YearSoFar | None) -> Paragraph | None:
    disease, monday = selection.inputs.disease, selection.row.monday
    if so_far is None:
        return None
    text = _("The year so far: %(count)s case(s) in the %(reported)d reported of its %(weeks)d week(s).")
    count = so_far.year_text
    sentence = text % {"count": count, "reported": so_far.weeks_reported, "weeks": monday.isocalendar().week}
    partial = _("The figures are those of the areas that have reported.") if so_far.is_partial else ""
    url = sum_url([year_term(disease, selection.area, monday)])
    return Paragraph(
        join_sentences(sentence, partial), link=Link(_("Where this count came from"), url) if url else None
    )


def _onset_chart(selection: Selection) -> Chart | None:
    """The cases of the curve's weeks by the week in which they fell ill, where a case list gave that."""
    rows = selection.history[-len(selection.window) :]
    onsets = onset_curve(Kind.REPORTS, selection.area, [row.week for row in rows], selection.inputs.disease)
    if not onsets.by_week:
        return None
    # An onset long before the diagnosis, as in tuberculosis, must not squeeze the curve: it is in the table.
    first = max(min(onsets.by_week), parse_period(rows[0].week).shift(-EARLIER_ONSET_WEEKS))
    weeks = period_range(min(first, parse_period(rows[0].week)), parse_period(rows[-1].week))
    counts = [onsets.by_week.get(week, ShownCount(0)).or_none for week in weeks]
    title = _("Cases by week of onset: %(area)s") % {"area": selection.hierarchy.name(selection.area)}
    note = _("%(count)s case(s) have no date of onset. The latest weeks lack those who are not yet diagnosed.") % {
        "count": format_number(onsets.without_date.cell)
    }
    columns = [Column("week", _("Week of onset")), Column("count", _("Reported cases"), 0)]
    lines = [{"week": Cell(week.text, text=week.label), "count": shown.cell} for week, shown in onsets.by_week.items()]
    few_cases = {"dtick": 1} if max(count or 0 for count in counts) <= 5 else {}
    layout = {
        "xaxis": week_axis([week.start for week in weeks]) | {"title": {"text": _("Week of onset")}},
        "yaxis": {"title": {"text": _("Reported cases")}, "rangemode": "tozero", **few_cases},
        "bargap": 0.05,
    }
    bars = traces.bars(_("Reported cases"), [week.text for week in weeks], counts)
    return Chart(title, [bars], layout, Table("onsets", title, columns, lines[::-1], [note]), "short", note)


def age_chart(
    key: str, title: str, by_sex: dict[str, Figure], term: Term, all_cases: ShownCount | None = None
) -> Chart | None:
    """The sexes stand side by side where both were reported in the total's age classes.

    `all_cases` also counts those of weeks that were not reported by age.
    """
    total = by_sex.get("")
    if total is None or not total.total:
        return None
    figures = {"": total}
    sexes = {sex: by_sex[sex] for sex in SEXES[1:] if sex in by_sex}
    if len(sexes) == 2 and shared_classes([total.ages, *(figure.ages for figure in sexes.values())]) == total.ages:
        figures |= sexes
    has_unknown = total.unknown_age > 0
    classes = [*map(str, total.ages), *([UNKNOWN_AGE] if has_unknown else [])]
    ages = list(map(age_label, classes))

    columns, bars = [Column("age", _("Age"))], []
    rows: list[dict[str, Any]] = [{"age": age} for age in ages]
    for number, (sex, figure) in enumerate(figures.items()):
        name = str(Sex(sex).label) if sex else _("Reported cases")
        counts = [*(figure.by_age(total.ages) or ()), *([max(figure.unknown_age, 0)] if has_unknown else [])]
        columns.append(Column(f"count{number}", name, 0))
        for row, age, count in zip(rows, classes, counts, strict=True):
            row[f"count{number}"] = (
                HIDDEN if figure.hides(count) else age_cell(count, figure, term._replace(sex=sex, age=age))
            )
        heights = [None if figure.hides(count) else count for count in counts]
        bars.append(traces.bars(name, list(range(len(ages))), heights, charts.SERIES[max(number - 1, 0)]))
    note = _("The age classes add up to more than the total that was reported.") if total.unknown_age < 0 else ""
    if all_cases and (all_cases.or_none or 0) - all_cases.margin > total.total + total.margin:
        note = join_sentences(note, _("Weeks that were not reported by age, or not by all areas, are left out here."))
    few_cases = {"dtick": 1} if max(total.counts) <= 5 else {}
    layout = {
        "xaxis": traces.named_axis(ages),
        "yaxis": {"title": {"text": _("Reported cases")}, "rangemode": "tozero", **few_cases},
        "showlegend": len(bars) > 1,
    }
    return Chart(
        title, bars[1:] or bars, layout, Table(key, title, columns, rows, [note] if note else []), "short", note
    )
