"""A typed, pasted or uploaded table, whose columns are known by their headings in any order."""

from collections.abc import Mapping, Sequence

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _

from apps.common.grid import Rows, typed_number
from apps.common.japanese import fold, normalise
from apps.common.text import Text
from apps.studies.faults import LARGEST_COUNT, MAX_FAULTS, Fault, refuse

# For each field: its heading, then other spellings.
Headings = Mapping[str, Sequence[Text]]


class TypedTable:
    """Reading a cell collects its fault in `faults`. Columns with an unknown heading are the user's `own`."""

    def __init__(self, grid: Rows, headings: Headings) -> None:
        filled = [line for line, row in enumerate(grid) if any(row)]
        self.grid, self.headings = grid, headings
        self.top, self.lines = filled[0], filled[1:]
        self.faults: list[Fault] = []
        self.columns: dict[str, int] = {}
        self.own: list[int] = []
        spellings = _spellings(headings)
        for column, heading in enumerate(grid[self.top]):
            field = spellings.get(fold(heading))
            if field and field not in self.columns:
                self.columns[field] = column
            elif heading or any(grid[line][column] for line in self.lines):
                self.own.append(column)

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def own_headings(self) -> list[str]:
        return [normalise(self.grid[self.top][column]) for column in self.own]

    def add_fault(self, fault: Fault) -> None:
        """Enough faults end the reading, so that a large table of the wrong kind is refused quickly."""
        self.faults.append(fault)
        if len(self.faults) >= MAX_FAULTS:
            refuse(self.faults)

    def require(self, *fields: str) -> None:
        for field in fields:
            if field not in self.columns:
                message = _("The first row needs the heading “%(heading)s”.") % {"heading": self.headings[field][0]}
                self.add_fault(Fault(message, None, field))

    def place(self, fault: Fault) -> tuple[int, int] | None:
        """The fault's row and column in the grid, if it has such a column."""
        column = self.columns.get(fault.field) if fault.position is None else self.own[fault.position]
        return None if column is None else (self.top if fault.row is None else self.lines[fault.row], column)

    def text(self, row: int, field: str, position: int | None = None) -> str:
        column = self.columns.get(field) if position is None else self.own[position]
        cell = "" if column is None else self.grid[self.lines[row]][column]
        return cell and normalise(cell)

    def carried_down(self, field: str) -> list[str]:
        """A column in which an empty cell repeats the one above, as merged cells do."""
        texts = [""]
        for row in range(len(self)):
            texts.append(self.text(row, field) or texts[-1])
        return texts[1:]

    def count(self, row: int, field: str, position: int | None = None) -> int | None:
        text = self.text(row, field, position)
        number = 0 if text == "-" else typed_number(text)  # Japanese tables print zero as a dash
        if number is not None and 0 <= number <= LARGEST_COUNT and number % 1 == 0:
            return int(number)
        if text:
            self.add_fault(Fault(_("Enter a whole number, 0 or more."), row, field, position))
        return None

    def needed_count(self, row: int, field: str, position: int | None = None) -> int:
        if not self.text(row, field, position):
            self.add_fault(Fault(_("Enter a whole number, 0 or more."), row, field, position))
        return self.count(row, field, position) or 0


def _spellings(headings: Headings) -> dict[str, str]:
    """A table made in one language can be pasted in the other."""
    spellings: dict[str, str] = {}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            spellings |= {fold(str(name)): field for field, names in headings.items() for name in (field, *names)}
    return spellings
