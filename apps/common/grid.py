"""A form field that looks like a small spreadsheet. It posts tab-separated text; static/js/grid.js draws it."""

import json
import re
from collections.abc import Iterable, Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from apps.common.japanese import normalise, parse_number
from apps.common.text import labelled

Rows = list[list[str]]

MAX_CELLS = 5_000_000
MAX_MARKS = 20
_SHORT_OR_SCIENTIFIC = re.compile(r"[-+]?(\d{1,18}\.?\d*|\.\d+)([eE][-+]?\d{1,2})?", re.ASCII)


class GridField(forms.CharField):
    """Cleans to rows of equal length. Without `columns`, the first row is the user's own headings."""

    widget = forms.Textarea

    def __init__(self, *, columns: Sequence[object] = (), example: bool = False, **options: Any) -> None:
        self.columns = [str(column) for column in columns]
        self.example = example
        super().__init__(strip=False, **options)

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        words = {"row": _("Row"), "column": _("Column"), "clear": _("Empty the table")}
        grid = {"columns": self.columns, "example": self.example, "words": words}
        return {"data-grid": json.dumps(grid, ensure_ascii=False), "wrap": "off", "spellcheck": "false"}

    def clean(self, value: Any) -> Rows:
        rows = grid_rows(super().clean(value), width=len(self.columns))
        self.validate(rows)  # a table of blank cells is an empty one
        return rows


def grid_rows(text: str, *, width: int = 0) -> Rows:
    """Blank rows and columns at the end are dropped; those inside keep their place, and so their number."""
    too_large = forms.ValidationError(_("The table is too large."))
    if text.count("\t") + max(text.count("\n"), text.count("\r")) > MAX_CELLS:
        raise too_large
    rows = [[cell.strip() for cell in line.rstrip().split("\t")] for line in re.split(r"\r\n?|\n", text.rstrip())]
    width = max(width, *map(len, rows))
    if width * len(rows) > MAX_CELLS:
        raise too_large
    return [row + [""] * (width - len(row)) for row in rows] if text.strip() else []


def grid_text(rows: Iterable[Iterable[object]]) -> str:
    return "\n".join("\t".join("" if cell is None else " ".join(str(cell).split()) for cell in row) for row in rows)


def typed_number(text: str) -> int | float | None:
    """1,234, １２, .5 or 1E-3; None if the text is no number."""
    number = parse_number(text)
    if number is not None:
        return int(number) if number == number.to_integral_value() else float(number)
    return float(normalise(text)) if _SHORT_OR_SCIENTIFIC.fullmatch(normalise(text)) else None


def mark_cell(form: forms.BaseForm, name: str, *, row: int | None, column: int, heading: object, message: str) -> None:
    """Add an error to a grid and mark its cell, or its whole column. Rows and columns count from 0."""
    if len(form.errors.get(name, ())) >= MAX_MARKS:
        return
    attrs = form.fields[name].widget.attrs
    marks = json.loads(attrs.get("data-marks", "[]"))
    attrs["data-marks"] = json.dumps([*marks, {"row": row, "column": column, "message": message}], ensure_ascii=False)
    place = str(heading) if row is None else _("Row %(row)s, %(column)s") % {"row": row + 1, "column": heading}
    form.add_error(name, labelled(place, message))
