"""The table of the deaths query, and the sentence above it."""

from typing import Any

from django.utils.translation import gettext as _

from apps.common.ages import UNKNOWN_AGE, AgeClass, age_label
from apps.common.numbers import format_number
from apps.common.records import Kind, Sex
from apps.common.tables import HIDDEN, Cell, Column, Table
from apps.common.text import comma_list, join_sentences
from apps.indicators.display.cells import remark_column
from apps.indicators.queries.deaths import SUM, UNKNOWN, Deaths, DeathsRow
from apps.registry.counts.figures import ALL_AGES
from apps.registry.display.marks import mark_texts
from apps.registry.queries import Term, sum_url


def deaths_table(answer: Deaths, area_name: str) -> Table:
    columns = [Column("area", _("Area"))] if len({row.area for row in answer.rows}) > 1 else []
    columns += [Column("year", _("Year"))] if len({row.span for row in answer.rows}) > 1 else []
    columns += [
        Column("cause", _("Cause of death")),
        Column("code", _("Code")),
        Column(str(ALL_AGES), _("All ages"), 0),
    ]
    columns += [Column(str(age), age_label(age), 0) for age in answer.classes if age != ALL_AGES]
    if any(row.counts.get(UNKNOWN) or UNKNOWN in row.hidden for row in answer.rows):
        columns.append(Column(str(UNKNOWN), _("Age unknown"), 0))
    rows = []
    for row in answer.rows:
        cells: dict[str, Any] = {"area": row.area_name, "year": row.span.label}
        cells["remark"] = join_sentences(row.reason, *mark_texts(adjusted=row.adjusted, provisional=row.provisional))
        cells["cause"] = Cell(row.cause_name, text="　" * row.depth + row.cause_name)
        cells["code"] = "" if row.cause == SUM else row.cause
        for ages, count in row.counts.items():
            cells[str(ages)] = Cell(count, _origin_url(answer, row, ages))
        rows.append(cells | {str(ages): HIDDEN for ages in row.hidden})
    words = {
        "area": area_name,
        "period": answer.span.label,
        "sex": Sex(answer.sex).label if answer.sex else _("Both sexes"),
    }
    title = _("Deaths by cause and age: %(area)s, %(period)s, %(sex)s") % words
    return Table("deaths", title, columns + remark_column(rows), rows, answer.notes)


def _origin_url(answer: Deaths, row: DeathsRow, ages: AgeClass) -> str:
    age = {ALL_AGES: "", UNKNOWN: UNKNOWN_AGE}.get(ages, str(ages))
    if ages == UNKNOWN and not row.counts[ages]:
        return ""  # it also stands for classes that exceed their total
    term = Term(
        Kind.DEATHS, [row.area], [str(row.span)], "", answer.sex, age, answer.sources[0].source, answer.boundaries
    )
    return sum_url([term._replace(category=cause) for cause in (answer.summed if row.cause == SUM else [row.cause])])


def deaths_sentence(answer: Deaths) -> str:
    """The deaths of the chosen causes together, or of the first, if the table has one area and one period."""
    counted = [row for row in answer.rows if ALL_AGES in row.counts]
    if not counted or len({(each.area, each.span) for each in answer.rows}) > 1:
        return ""
    row = counted[-1] if counted[-1].cause == SUM else counted[0]
    cause = comma_list([row.cause_name, Sex(answer.sex).label]) if answer.sex else row.cause_name
    words = {"area": row.area_name, "period": row.span.label, "cause": cause}
    return _("%(area)s, %(period)s, %(cause)s: %(n)s deaths.") % {**words, "n": format_number(row.counts[ALL_AGES])}
