"""The cells of one row, the same in every table, hover box and sentence."""

from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext

from apps.common.disclosure import format_percent, percent_decimals
from apps.common.numbers import NO_VALUE, format_interval, format_number
from apps.common.tables import HIDDEN, Cell, Column
from apps.common.text import join_sentences, labelled, with_details
from apps.indicators.measuring.terms import Indicator, Row

TESTS = {
    "normal": gettext_lazy("normal approximation"),
    "f": gettext_lazy("F form"),
    "poisson": gettext_lazy("Poisson"),
    "z": gettext_lazy("z test"),
}


def _digits(indicator: Indicator, denominator: int | None) -> int | None:
    return percent_decimals(denominator or 0) if indicator.is_percentage else indicator.digits


def value_text(row: Row) -> str:
    measure, indicator = row.measure, row.subject.indicator
    if row.hidden:
        return HIDDEN.value
    if indicator.is_percentage and measure.denominator:
        return format_percent(measure.count or 0, measure.denominator)
    return format_number(measure.value, indicator.digits)


def reference_text(row: Row) -> str:
    measure, indicator = row.measure, row.subject.indicator
    if indicator.is_percentage and measure.reference_denominator and measure.reference_value is not None:
        total = measure.reference_denominator
        return format_percent(round(measure.reference_value * total / 100), total)
    return format_number(measure.reference_value, indicator.digits)


def interval_text(row: Row) -> str:
    digits = _digits(row.subject.indicator, row.measure.denominator)
    return NO_VALUE if digits is None else format_interval(row.measure.interval, digits)


def verdict_text(row: Row) -> str:
    measure = row.measure
    if not measure.significant_at:
        return _("No significant difference") if measure.verdict else ""
    stars = "**" if measure.significant_at == 0.01 else "*"
    return (pgettext("test", "▲ High") if measure.above else pgettext("test", "▼ Low")) + stars


def verdict_cell(row: Row) -> Cell:
    if not row.measure.significant_at:
        return Cell(verdict_text(row))
    return Cell(verdict_text(row), tone="high" if row.measure.above else "low")


def value_cell(row: Row) -> Any:
    """The page rounds a percentage by its denominator; a download keeps every digit."""
    return HIDDEN if row.hidden else Cell(row.measure.value, text=value_text(row))


def remark_text(row: Row) -> str:
    unknown = row.measure.unknown_age
    remarks = [row.reason, row.measure.remark, _("Estimated population.") if row.estimated_population else ""]
    if unknown != 0:
        remarks.append(_("Age unknown: %(n)s") % {"n": format_number(HIDDEN if unknown is None else unknown)})
    return join_sentences(*remarks)


def cells_of(row: Row) -> dict[str, Any]:
    measure = row.measure
    cells: dict[str, Any] = {
        "count": measure.count,
        "denominator": measure.denominator,
        "expected": measure.expected,
        "value": value_cell(row),
        "interval": Cell(measure.interval, text=interval_text(row)),
        "p": measure.p,
    }
    words = {"test": TESTS.get(measure.test or ""), "verdict": verdict_cell(row), "remark": remark_text(row)}
    reference = Cell(measure.reference_value, text=reference_text(row))
    return (dict.fromkeys(cells, HIDDEN) if row.hidden else cells) | words | {"reference": reference}


def value_heading(indicator: Indicator) -> str:
    return with_details(indicator.name, indicator.unit)


def measure_columns(indicator: Indicator, reference_name: str, rows: list[dict[str, Any]]) -> list[Column]:
    """Those of count, value, interval and test that this indicator has."""
    columns = [Column("count", indicator.count_name, 0)]
    if indicator.is_indirect:
        columns.append(Column("expected", _("Expected deaths"), 2))
    elif indicator.denominator_name:
        columns.append(Column("denominator", indicator.denominator_name, 0))
    columns.append(Column("value", value_heading(indicator), indicator.digits))
    if indicator.key != "population":
        columns.append(Column("interval", _("95% interval"), indicator.digits, "interval"))
        if not indicator.is_indirect or indicator.per != 100:
            columns.append(Column("reference", reference_name, indicator.digits))
        columns += [Column("verdict", _("Against the reference")), Column("p", _("p value"), kind="p")]
        columns.append(Column("test", pgettext("statistics", "Test")))
    return columns + remark_column(rows)


def remark_column(rows: list[dict[str, Any]]) -> list[Column]:
    return [Column("remark", pgettext("table", "Remarks"))] if any(row.get("remark") for row in rows) else []


def hover_lines(row: Row) -> list[str]:
    measure, indicator = row.measure, row.subject.indicator
    if row.hidden:
        return [_("Hidden: the count is 1–4, or would reveal such a count.")]
    pairs = [] if row.reason else [(indicator.name, value_text(row)), (_("95% interval"), interval_text(row))]
    pairs.append((indicator.count_name, format_number(measure.count)))
    if measure.expected:
        pairs.append((_("Expected deaths"), format_number(measure.expected, 2)))
    elif measure.denominator:
        pairs.append((indicator.denominator_name, format_number(measure.denominator)))
    lines = [labelled(name, text) for name, text in pairs if text != NO_VALUE]
    return [*lines, *filter(None, [verdict_text(row), remark_text(row)])]
