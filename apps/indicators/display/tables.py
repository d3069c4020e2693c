"""The tables whose rows are measured rows: by area, by year, by age and by cause."""

from collections.abc import Callable, Sequence
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.common.ages import age_label
from apps.common.tables import HIDDEN, Cell, Column, Table
from apps.common.text import Text, comma_list, with_details
from apps.indicators.display.cells import (
    cells_of,
    measure_columns,
    remark_column,
    remark_text,
    value_cell,
    value_heading,
)
from apps.indicators.measuring.terms import Row
from apps.indicators.queries.ages import AgeRates
from apps.indicators.queries.answers import Answer
from apps.indicators.queries.scatter import Scatter
from apps.indicators.queries.trend import Trend

Link = Callable[[Row], str]
WITHOUT_COUNT = ("population", "fertility-rate", "birth-sex-ratio")


def stars_note() -> str:
    return _("* significant at 5%, ** at 1% (two-sided). Among many tests, about one in twenty is so by chance.")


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
    columns = measure_columns(rows[0][1].subject.indicator, reference_name, cells) if rows else []
    return Table(key, title, [*first, *columns], cells, [*notes, stars_note()])


def area_columns() -> list[Column]:
    return [Column("area", _("Area")), Column("code", _("Code"))]


def area_cells(row: Row, link: Link) -> dict[str, Any]:
    return {"area": Cell(row.area_name, link(row)), "code": row.area}


def tests_table(trend: Trend) -> Table | None:
    tests = trend.tests
    if not tests.chi_squares and not tests.change:
        return None
    rows: list[dict[str, Any]] = []
    if squares := tests.chi_squares:
        for name, part in (
            (_("Overall χ²: do the years differ?"), squares.overall),
            (_("Trend χ²: is there a steady rise or fall?"), squares.trend),
            (_("Departure χ²: do the years stray from that line?"), squares.departure),
        ):
            rows.append({"name": name, "value": part.chi2, "df": part.df, "interval": "", "p": part.p})
    if change := tests.change:
        rows.append(
            {
                "name": _("Change a year, %"),
                "value": change.percent,
                "df": "",
                "interval": change.interval,
                "p": change.p,
            }
        )
    columns = [
        Column("name", pgettext("statistics", "Test")),
        Column("value", _("Value"), 2),
        Column("df", _("Degrees of freedom"), 0),
        Column("interval", _("95% interval"), 2, "interval"),
        Column("p", _("p value"), kind="p"),
    ]
    method = _(
        "The change is the slope of a Poisson regression, its limits widened when the years scatter beyond chance."
    )
    scope = _("Years without a value are left out.") if any(row.reason for row in trend.rows) else ""
    notes = [*filter(None, [tests.reason, scope]), method]
    return Table(
        "tests",
        _("Tests of the trend"),
        columns,
        rows,
        notes,
        [trend.subject.title, trend.rows[0].area_name, *trend.notes],
    )


def life_table(answer: AgeRates, title: str) -> Table:
    columns = [
        Column("ages", _("Age class")),
        Column("deaths", _("Deaths"), 0),
        Column("population", _("Population"), 0),
        Column("probability", _("Probability of dying (q)"), 5),
        Column("survivors", _("Survivors (l)"), 0),
        Column("person_years", _("Years lived (L)"), 0),
        Column("expectancy", _("Life expectancy (e)"), 2),
        Column("interval", _("95% interval"), 2, "interval"),
    ]
    rows = []
    for row in answer.life_table:
        values = {column.key: getattr(row, column.key) for column in columns}
        blank = HIDDEN if row.hidden else None
        rows.append(
            {key: blank if value is None else value for key, value in values.items()} | {"ages": age_label(row.ages)}
        )
    method = _("From Chiang's abridged life table. It differs a little from the official tables' method.")
    return Table("life-table", title, columns, rows, [*filter(None, [answer.life_table_reason]), method], answer.notes)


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
            "x_count": _count(x),
            "y": value_cell(y),
            "y_count": _count(y),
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
        Column("interval", _("95% interval"), 3, "interval"),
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
            cells |= {row.subject.indicator.key: value_cell(row), f"{row.subject.indicator.key}:count": _count(row)}
        rows.append(cells)
    absent = comma_list(indicator.name for key, indicator in indicators.items() if key not in known)
    notes = [*answer.notes, *([_("No counts are reported for: %(names)s.") % {"names": absent}] if absent else [])]
    return Table("summary", title, columns + remark_column(rows), rows, notes)


def _count(row: Row) -> Any:
    return HIDDEN if row.hidden else row.measure.count


def _remarks(rows: Sequence[Row]) -> str:
    return " ".join(dict.fromkeys(filter(None, map(remark_text, rows))))
