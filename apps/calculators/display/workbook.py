"""A calculation as the sheets of an Excel file: the result, and the input that gave it."""

from django.utils.translation import gettext as _

from apps.calculators.display.parts import Report
from apps.calculators.forms import CalculatorForm
from apps.calculators.inputs import Choice, Code
from apps.common.grid import typed_number
from apps.common.tables import Column, Table


def workbook_tables(form: CalculatorForm, report: Report) -> list[Table]:
    pairs = [Column("name", _("Item")), Column("value", _("Value"))]
    items = [(_("Result"), report.sentence), *report.facts, *_settings(form)]
    rows = [{"name": name, "value": value} for name, value in items]
    summary = Table("summary", form.calculator.title, pairs, rows, report.warnings)
    charted = [report.chart.table] if report.chart and report.chart.table else []
    return [summary, *report.tables, *charted, *(_typed_table(form, name) for name in form.grids)]


def _settings(form: CalculatorForm) -> list[tuple[object, object]]:
    values = form.cleaned_data
    return [
        (declared.label, declared.options[values[name]] if isinstance(declared, Choice) else values[name])
        for name, declared in form.scalars.items()
    ]


def _typed_table(form: CalculatorForm, name: str) -> Table:
    declared = form.grids[name]
    rows = [
        {
            key: cell if isinstance(column.cell, Code) else typed_number(cell)
            for (key, column), cell in zip(declared.columns.items(), cells, strict=False)
        }
        for cells in form.cleaned_data[name]
    ]
    return Table(name, declared.label, [Column(key, column.label) for key, column in declared.columns.items()], rows)
