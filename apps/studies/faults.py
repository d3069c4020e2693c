"""What is wrong in a study's table, cell by cell."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice

from django.utils.translation import gettext as _

from apps.common.errors import InputError
from apps.common.japanese import fold

LARGEST_COUNT = 10**10
MAX_FAULTS = 100
MAX_NAME_LENGTH = 100
TOTALS = frozenset({"計", "合計", "総計", "総数", "小計", "全体", "total", "sum", "all", "overall"})


@dataclass(frozen=True)
class Fault:
    """Without a `row`, the heading is at fault. `position` tells apart the columns of a field that is a list."""

    message: str
    row: int | None
    field: str
    position: int | None = None


class TableError(InputError):
    def __init__(self, faults: list[Fault], table: str) -> None:
        def path(fault: Fault) -> str:
            within = () if fault.row is None else (table, fault.row)
            return ".".join(str(part) for part in (*within, fault.field, fault.position) if part is not None)

        details = [{"field": path(fault), "message": fault.message} for fault in faults]
        super().__init__(faults[0].message, details=details)
        self.faults = faults


def refuse(faults: Iterable[Fault], table: str = "rows") -> None:
    if found := list(islice(faults, MAX_FAULTS)):
        raise TableError(found, table)


def name_problem(name: str) -> str | None:
    if not 0 < len(name) <= MAX_NAME_LENGTH:
        return _("Enter a text of 1 to %(limit)s characters.") % {"limit": MAX_NAME_LENGTH}
    if fold(name) in TOTALS:
        return _("Leave totals out: they would be counted twice.")
    return None


def heading_faults(names: list[str], field: str) -> Iterable[Fault]:
    """Of the columns that the user names: diseases, or pathological diagnoses."""
    folded = [fold(name) for name in names]
    for position, name in enumerate(names):
        twice = _("This heading is there twice.") if folded[position] in folded[:position] else None
        if problem := name_problem(name) or twice:
            yield Fault(problem, None, field, position)
