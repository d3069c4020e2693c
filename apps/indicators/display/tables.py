"""The tables whose rows are measured rows: by area, by year, by age and by cause."""

from collections.abc import Callable, Sequence
from typing import Any

from django.utils.translation import gettext as _

from apps.common.ages import age_label
from apps.common.tables import HIDDEN, Cell, Column, Table
from apps.common.text import Text, comma_list, labelled, with_details
from apps.indicators.display.cells import (
    cells_of,
    count_cell,
    interval_column,
    measure_columns,
    remark_column,
    remark_text,
    value_cell,
    value_heading,
)
from apps.indicators.measuring.catalogue import INDICATORS
from apps.indicators.measuring.indicator import Subject
from apps.indicators.measuring.rows import Row
from apps.indicators.queries.ages import AgeRates
from apps.indicators.queries.answers import Answer
from apps.indicators.queries.scatter import Scatter
from apps.registry.queries import traced

Link = Callable[[Row], str]
TEST_COLUMNS = ("reference", "verdict", "p", "test", "detectable")  # of no use where an area is its own reference
WITHOUT_COUNT = ("population", "fertility-rate", "birth-sex-ratio")


def notes_on_tests(subject: Subject) -> list[str]:
    """What the marks and the columns of the test mean."""
    marks = {
        0.01: _("** significant at 1% (two-sided)."),
        0.05: _("* significant at 5%, ** at 1% (two-sided). Among many tests, about one in twenty is so by chance."),
        0.1: _(
            "† significant at 10%, * at 5%, ** at 1% (two-sided). Among many tests, about one in ten is so by chance."
        ),
    }
    notes = [marks[subject.significance]]
    if subject.indicator.is_ratio and not subject.indicator.is_smoothed:
        notes.append(_("Smallest detectable: a true ratio this high would come out significant four times in five."))
    return notes


def measured_table(
    key: str,
    title: Text,
    first: Sequence[Column],
    rows: Sequence[tuple[dict[str, Any], Row]],
    reference_name: str,
    notes: Sequence[str],
) -> Table:
    """Each row comes with its cells for the `first` columns."""
    cells = [own | cells_of(row) for own, row in rows]
    if not rows:
        return Table(key, title, first, [], notes)
    subject = rows[0][1].subject
    columns = [*first, *measure_columns(subject, reference_name), *remark_column(cells)]
    if all(row.reference in (None, row.area) for _own, row in rows):
        return Table(key, title, [column for column in columns if column.key not in TEST_COLUMNS], cells, notes)
    return Table(key, title, columns, cells, [*notes, *notes_on_tests(subject)])


def area_columns() -> list[Column]:
    return [Column("area", _("Area")), Column("code", _("Code"))]


def area_cells(row: Row, link: Link) -> dict[str, Any]:
    return {"area": Cell(row.area_name, link(row)), "code": row.area}


def life_table(answer: AgeRates, title: str) -> Table:
    columns = [
        Column("ages", _("Age class")),
        Column("deaths", _("Deaths"), 0),
        Column("population", _("Population"), 0),
        Column("probability", _("Probability of dying (q)"), 5),
        Column("survivors", _("Survivors (l)"), 0),
        Column("person_years", _("Years lived (L)"), 0),
        Column("expectancy", _("Life expectancy (e)"), 2),
        interval_column(answer.subject, 2),
    ]
    notes = [answer.life_table_reason, INDICATORS["life-expectancy"].definition]
    if answer.life_table[0].healthy_expectancy is not None:
        columns.append(Column("healthy_expectancy", _("Healthy life expectancy"), 2))
        columns.append(interval_column(answer.subject, 2, "healthy_interval"))
        notes.append(labelled(_("Healthy life expectancy"), INDICATORS["healthy-life-expectancy"].definition))
    rows = []
    for row in answer.life_table:
        cells = {column.key: getattr(row, column.key) for column in columns} | {"ages": age_label(row.ages)}
        cells["deaths"] = traced(row.deaths, row.deaths_term)
        cells["population"] = traced(row.population, row.population_term)
        if row.hidden:
            cells |= {"deaths": HIDDEN, "probability": HIDDEN}
        rows.append(cells)
    return Table("life-table", title, columns, rows, list(filter(None, notes)), answer.notes)


def scatter_table(answer: Scatter, link: Link) -> Table:
    columns = area_columns()
    for axis, subject in (("x", answer.x), ("y", answer.y)):
        heading = with_details(subject.title, subject.indicator.unit)
        columns += [
            Column(f"{axis}_count", subject.indicator.count_name, 0),
            Column(axis, heading, subject.indicator.digits),
        ]
    rows = [
        area_cells(x, link)
        | {
            "x": value_cell(x),
            "x_count": count_cell(x),
            "y": value_cell(y),
            "y_count": count_cell(y),
            "remark": _remarks([x, y]),
        }
        for x, y in answer.pairs
    ]
    return Table("scatter", _("Values by area"), columns + remark_column(rows), rows, answer.notes)


def correlation_table(answer: Scatter) -> Table | None:
    if not (result := answer.correlation):
        return None
    columns = [
        Column("name", _("Correlation")),
        Column("r", _("Coefficient"), 3),
        interval_column(answer.x, 3),
        Column("p", _("p value"), kind="p"),
        Column("n", _("Areas"), 0),
    ]
    rows = [
        {"name": name, "r": each.r, "interval": each.interval, "p": each.p, "n": result.n}
        for name, each in ((_("Pearson"), result.pearson), (_("Spearman (ranks)"), result.spearman))
    ]
    caution = _(
        "Each area counts once, whatever its size. A correlation between areas says nothing of individuals or causes."
    )
    return Table(
        "correlation", _("Correlation"), columns, rows, [caution], [answer.x.title, answer.y.title, *answer.notes]
    )


def summary_table(answer: Answer, title: str, link: Link, *, by_year: bool) -> Table:
    """An indicator of which nothing at all is reported gets no column, and a note instead."""
    indicators = {row.subject.indicator.key: row.subject.indicator for row in answer.rows}
    known = {row.subject.indicator.key for row in answer.rows if row.hidden or row.measure.count is not None}
    columns = [Column("year", _("Year"))] if by_year else area_columns()
    for key, indicator in indicators.items():
        if key in known:
            columns += [] if key in WITHOUT_COUNT else [Column(f"{key}:count", indicator.count_name, 0)]
            columns.append(Column(key, value_heading(indicator), indicator.digits))
    lines: dict[tuple, list[Row]] = {}
    for row in answer.rows:
        if row.subject.indicator.key in known:
            lines.setdefault((row.area, row.span), []).append(row)
    rows = []
    for line in lines.values():
        cells = area_cells(line[0], link) | {"year": line[0].span.label, "remark": _remarks(line)}
        for row in line:
            cells |= {row.subject.indicator.key: value_cell(row), f"{row.subject.indicator.key}:count": count_cell(row)}
        rows.append(cells)
    absent = comma_list(indicator.name for key, indicator in indicators.items() if key not in known)
    notes = [*answer.notes, *([_("No counts are reported for: %(names)s.") % {"names": absent}] if absent else [])]
    return Table("summary", title, columns + remark_column(rows), rows, notes)


def _remarks(rows: Sequence[Row]) -> str:
    return " ".join(dict.fromkeys(filter(None, map(remark_text, rows))))
