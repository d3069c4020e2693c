"""One description of a table, which the page shows and the downloads write."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from enum import Enum
from typing import Any, Literal

from django.utils.translation import gettext as _

from apps.common.numbers import NO_VALUE, format_interval, format_number, format_p, plain_number
from apps.common.periods import format_moment
from apps.common.text import Text

Tone = Literal["", "danger", "warning", "high", "low", "good", "muted"]


class Marker(Enum):
    HIDDEN = "X"

    def __str__(self) -> str:
        return self.value


HIDDEN = Marker.HIDDEN


@dataclass(frozen=True)
class Cell:
    """A value with a link, a badge colour, or a text that the page shows in its place."""

    value: Any
    url: str = ""
    tone: Tone = ""
    text: Text = ""


@dataclass(frozen=True)
class Column:
    """`digits` makes it a column of numbers. An `interval` column holds (lower, upper) pairs."""

    key: str
    label: Text
    digits: int | None = None
    kind: Literal["plain", "interval", "p"] = "plain"

    @property
    def is_numeric(self) -> bool:
        return self.digits is not None or self.kind != "plain"

    def text(self, value: Any) -> str:
        if value is None:
            return NO_VALUE if self.is_numeric else ""
        if self.kind == "interval" and isinstance(value, tuple | list):
            return format_interval(value, self.digits or 0)
        if isinstance(value, datetime):
            return format_moment(value)
        if isinstance(value, date):
            return value.isoformat()
        if isinstance(value, bool):
            return _("Yes") if value else _("No")
        return format_p(value) if self.kind == "p" else format_number(value, self.digits)

    def cell_text(self, cell: Any) -> str:
        """What a page, a print and a Word file show for a cell of this column."""
        if isinstance(cell, Cell) and cell.text:
            return str(cell.text)
        return self.text(plain_value(cell))


@dataclass(frozen=True)
class Table:
    """A cell is a plain value, a Cell, HIDDEN, or None where there is no value. `notes` go into downloads too."""

    key: str
    title: Text
    columns: Sequence[Column]
    rows: Sequence[Mapping[str, Any]]
    notes: Sequence[Text] = ()
    download_notes: Sequence[Text] = ()  # what the page says elsewhere, and a file must say itself

    @property
    def all_notes(self) -> list[str]:
        hides = any(plain_value(value) is HIDDEN for row in self.rows for value in row.values())
        legend = _("X: a small count, which is not shown.")
        return [*map(str, self.notes), *([legend] if hides else [])]


def plain_value(value: Any) -> Any:
    return plain_number(value.value if isinstance(value, Cell) else value)
