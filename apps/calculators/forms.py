"""A calculator's page form, built from its declaration. It only turns text into values; the declaration checks them."""

from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _

from apps.calculators.calculator import Calculation, Calculator, Example
from apps.calculators.inputs import Choice, Code, Column, ColumnGroup, Flag, Input, Json
from apps.common.errors import error_text
from apps.common.forms import FoldingForm
from apps.common.grid import GridField, Rows, grid_text, mark_cell, typed_number
from apps.common.text import comma_list, join_sentences
from apps.methods.errors import MethodError

MAX_ROWS_ON_PAGE = 100_000
MAIN_GRID = "table"
ROW_NAMES = "row_names"  # a column of the page alone, which labels the rows of the result


class CalculatorForm(FoldingForm, forms.Form):
    def __init__(self, calculator: Calculator, example: Example, data: QueryDict | None = None) -> None:
        """Without `data`, the form is filled in with the example."""
        self.calculator = calculator
        self.folded = calculator.folded
        shown = {name: declared for name, declared in calculator.inputs.items() if name not in example.without}
        self.grids = _grids(calculator, shown, example.needs)
        self.scalars = {
            name: declared for name, declared in shown.items() if not isinstance(declared, Column | ColumnGroup)
        }
        super().__init__(self._typed(example) if data is None else data)
        for name, table in self.grids.items():
            columns = [column.label for column in table.columns.values()]
            self.fields[name] = GridField(
                label=table.label, help_text=table.help, columns=columns, example=data is None, required=False
            )
        self.fields.update({name: _scalar_field(declared) for name, declared in self.scalars.items()})

    def default_of(self, name: str) -> Any:
        return self.scalars[name].default

    def calculate(self) -> Calculation | None:
        """The result; or None, with each fault shown where it was typed."""
        if not self.is_valid():
            return None
        given = {name: self.cleaned_data[name] for name in self.scalars}
        for name in self.grids:
            columns = self._read_columns(name, self.cleaned_data[name])
            given |= columns if name == MAIN_GRID else {name: columns or None}
        if self.errors:
            return None
        row_names = given.pop(ROW_NAMES, [])
        try:
            values = self.calculator.clean(given)
            return Calculation(values, self.calculator.run(values, web=True), row_names)
        except MethodError as error:
            self._show(error)
            return None

    def _typed(self, example: Example) -> dict[str, Any]:
        typed = {name: example.input.get(name, declared.default) for name, declared in self.scalars.items()}
        for name, table in self.grids.items():
            values = example.input | {ROW_NAMES: example.rows} if name == MAIN_GRID else example.input.get(name, {})
            columns = [values.get(key, ()) for key in table.columns]
            length = max(map(len, columns))
            typed[name] = grid_text(zip(*(column or [None] * length for column in columns), strict=True))
        return typed

    def _read_columns(self, grid: str, rows: Rows) -> Json:
        """The columns that hold anything."""
        declared = self.grids[grid].columns
        if len(rows) > MAX_ROWS_ON_PAGE:
            self.add_error(grid, _("Give at most %(limit)s rows.") % {"limit": f"{MAX_ROWS_ON_PAGE:,}"})
            return {}
        for index, row in enumerate(rows):
            if any(row[len(declared) :]):
                message = _("This cell lies outside the table. Paste into the column with the right heading.")
                column = max(position for position, cell in enumerate(row) if cell)
                mark_cell(self, grid, row=index, column=column, heading=row[column], message=message)
                return {}
        return {
            name: [self._read_cell(grid, name, index, cell) for index, cell in enumerate(cells)]
            for name, cells in zip(declared, zip(*rows, strict=True), strict=False)
            if any(cells)
        }

    def _read_cell(self, grid: str, name: str, row: int, text: str) -> Any:
        column = self.grids[grid].columns[name]
        if isinstance(column.cell, Code):
            return text
        number = typed_number(text)
        if number is None and (text or not column.gaps):
            self._mark(grid, name, row, _("Enter a number."))
        return number

    def _show(self, error: MethodError) -> None:
        grid, _dot, column = (error.field or "").rpartition(".")
        grid = grid or MAIN_GRID
        if grid in self.grids and column in self.grids[grid].columns:
            self._mark(grid, column, error.index, error_text(error))
        else:
            self.add_error(error.field if error.field in self.fields else None, error_text(error))

    def _mark(self, grid: str, name: str, row: int | None, message: str) -> None:
        columns = self.grids[grid].columns
        mark_cell(self, grid, row=row, column=list(columns).index(name), heading=columns[name].label, message=message)


class TypedNumberField(forms.CharField):
    def clean(self, value: Any) -> float | None:
        text = super().clean(value)
        number = typed_number(text)
        if text and number is None:
            raise forms.ValidationError(_("Enter a number."))
        return number


def _grids(calculator: Calculator, shown: Mapping[str, Input], needs: Sequence[str]) -> dict[str, ColumnGroup]:
    """The named tables, or one table of the top-level columns."""
    columns = {name: declared for name, declared in shown.items() if isinstance(declared, Column)}
    if not columns:
        return {name: declared for name, declared in shown.items() if isinstance(declared, ColumnGroup)}
    hints = [_("Click a cell and paste from Excel."), *(str(column.help) for column in columns.values() if column.help)]
    optional = [str(column.label) for name, column in columns.items() if column.optional and name not in needs]
    if optional:
        hints.append(_("May be left empty: %(columns)s.") % {"columns": comma_list(optional)})
    if calculator.row_label:
        columns = {ROW_NAMES: Column(calculator.row_label, cell=Code("")), **columns}
    return {MAIN_GRID: ColumnGroup(_("Numbers"), columns, help=join_sentences(*hints))}


def _scalar_field(declared: Input) -> forms.Field:
    common: dict[str, Any] = {"label": declared.label, "help_text": declared.help, "required": declared.required}
    if isinstance(declared, Choice):
        return forms.ChoiceField(label=declared.label, help_text=declared.help, choices=list(declared.options.items()))
    if isinstance(declared, Flag):
        return forms.BooleanField(**common)
    placeholder = "" if declared.default is None else declared.default
    return TypedNumberField(widget=forms.TextInput({"inputmode": "decimal", "placeholder": placeholder}), **common)
