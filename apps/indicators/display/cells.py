"""The cells of one row, the same in every table, hover box and sentence."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext

from apps.common.disclosure import format_percent, percent_decimals
from apps.common.numbers import NO_VALUE, format_interval, format_number, interval_name
from apps.common.tables import HIDDEN, Cell, Column
from apps.common.text import join_sentences, labelled, with_details
from apps.indicators.measuring.indicator import Indicator, Subject
from apps.indicators.measuring.rows import Row
from apps.registry.display.marks import mark_texts
from apps.registry.queries import sum_url

TESTS = {
    "normal": gettext_lazy("normal approximation"),
    "f": gettext_lazy("F form"),
    "poisson": gettext_lazy("Poisson"),
    "z": gettext_lazy("z test"),
    "gamma": gettext_lazy("gamma"),
    "posterior": gettext_lazy("posterior"),
    "interval": gettext_lazy("by the interval"),
}
STARS = {0.01: "**", 0.05: "*", 0.1: "†"}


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
    word = pgettext("test", "▲ High") if measure.above else pgettext("test", "▼ Low")
    return word + STARS[measure.significant_at]


def verdict_cell(row: Row) -> Cell:
    if not row.measure.significant_at:
        return Cell(verdict_text(row))
    return Cell(verdict_text(row), tone="high" if row.measure.above else "low")


def count_cell(row: Row) -> Any:
    return HIDDEN if row.hidden else Cell(row.measure.count, sum_url(row.count_terms))


def value_cell(row: Row) -> Any:
    """The page rounds a percentage by its denominator; a download keeps every digit."""
    if row.hidden:
        return HIDDEN
    is_count = row.subject.indicator.key == "population" and row.measure.value == row.measure.count
    url = sum_url(row.count_terms) if is_count else ""
    return Cell(row.measure.value, url, text=value_text(row))


def remark_text(row: Row) -> str:
    measure = row.measure
    remarks = [row.reason, measure.remark, *mark_texts(adjusted=row.adjusted, provisional=row.provisional)]
    if row.estimated_population:
        remarks.append(_("Estimated population."))
    if measure.age_surplus:
        remarks.append(_("The age classes exceed the total by %(n)s.") % {"n": format_number(measure.age_surplus)})
    if measure.unknown_age != 0:
        unknown = HIDDEN if measure.unknown_age is None else measure.unknown_age
        remarks.append(_("Age unknown: %(n)s") % {"n": format_number(unknown)})
    return join_sentences(*remarks)


def cells_of(row: Row) -> dict[str, Any]:
    measure = row.measure
    numbers: dict[str, Any] = {
        "count": count_cell(row),
        "denominator": Cell(measure.denominator, sum_url(row.denominator_terms)),
        "expected": measure.expected,
        "value": value_cell(row),
        "interval": Cell(measure.interval, text=interval_text(row)),
        "p": measure.p,
        "detectable": measure.detectable,
        "probability_above": measure.probability_above,
    }
    if row.hidden:
        numbers = dict.fromkeys(numbers, HIDDEN)
    return numbers | {
        "reference": Cell(measure.reference_value, text=reference_text(row)),
        "test": TESTS.get(measure.test or ""),
        "verdict": verdict_cell(row),
        "remark": remark_text(row),
    }


def value_heading(indicator: Indicator) -> str:
    return with_details(indicator.name, indicator.unit)


def interval_column(subject: Subject, digits: int, key: str = "interval") -> Column:
    return Column(key, interval_name(subject.confidence), digits, "interval")


def measure_columns(subject: Subject, reference_name: str) -> list[Column]:
    """Those of count, value, interval and test that this indicator has."""
    indicator = subject.indicator
    columns = [Column("count", indicator.count_name, 0)]
    if indicator.is_indirect:
        columns.append(Column("expected", indicator.expected_name, 2))
    elif indicator.denominator_name:
        columns.append(Column("denominator", indicator.denominator_name, 0))
    columns.append(Column("value", value_heading(indicator), indicator.digits))
    if indicator.key == "population":
        return columns
    columns.append(interval_column(subject, indicator.digits))
    if not indicator.is_ratio:
        columns.append(Column("reference", reference_name, indicator.digits))
    columns.append(Column("verdict", _("Against the reference")))
    if indicator.is_smoothed:
        return [*columns, Column("probability_above", _("Probability of being above 100"), 3)]
    columns += [Column("p", _("p value"), kind="p"), Column("test", pgettext("statistics", "Test"))]
    if indicator.is_ratio:
        columns.append(Column("detectable", _("Smallest detectable"), 0))
    return columns


def remark_column(rows: Sequence[dict[str, Any]]) -> list[Column]:
    return [Column("remark", pgettext("table", "Remarks"))] if any(row.get("remark") for row in rows) else []


def hover_lines(row: Row) -> list[str]:
    measure, indicator = row.measure, row.subject.indicator
    if row.hidden:
        return [_("The count is too small to be shown.")]
    pairs: list[tuple[object, str]] = []
    if not row.reason:
        pairs += [(indicator.name, value_text(row)), (interval_name(row.subject.confidence), interval_text(row))]
    pairs.append((_("Probability of being above 100"), format_number(measure.probability_above, 2)))
    pairs.append((indicator.count_name, format_number(measure.count)))
    if measure.expected:
        pairs.append((indicator.expected_name, format_number(measure.expected, 2)))
    elif measure.denominator:
        pairs.append((indicator.denominator_name, format_number(measure.denominator)))
    lines = [labelled(name, text) for name, text in pairs if text != NO_VALUE]
    return [*lines, *filter(None, [verdict_text(row), remark_text(row)])]
