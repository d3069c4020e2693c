"""The follow-up table as it is given and stored, and what makes it impossible."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from apps.common.errors import InputError
from apps.studies.faults import Fault, heading_faults, name_problem, refuse

MAX_GROUPS = 20
MAX_EXAMINATIONS = 100
MAX_DISEASES = 200


@dataclass(frozen=True, kw_only=True)
class FollowUpRow:
    """One group at one examination, with a number of new cases for each disease. A single group needs no name."""

    group: str = ""
    examination: str
    examined: int
    new_cases: list[int]


def group_names(rows: Sequence[FollowUpRow]) -> list[str]:
    return list(dict.fromkeys(row.group for row in rows))


def examination_names(rows: Sequence[FollowUpRow]) -> list[str]:
    return list(dict.fromkeys(row.examination for row in rows))


def check_size(*, groups: int, examinations: int, diseases: int) -> None:
    if not diseases:
        raise InputError(_("Add a column for each disease, with its name as the heading."), field="diseases")
    if groups > MAX_GROUPS or examinations > MAX_EXAMINATIONS or diseases > MAX_DISEASES:
        message = _("A study holds at most %(groups)s groups, %(examinations)s examinations and %(diseases)s diseases.")
        limits = {"groups": MAX_GROUPS, "examinations": MAX_EXAMINATIONS, "diseases": MAX_DISEASES}
        raise InputError(message % limits, field="rows")


def checked_follow_up(rows: Sequence[FollowUpRow], diseases: list[str]) -> list[FollowUpRow]:
    """The rows group by group, each with the examinations in the order in which they first appear."""
    groups, examinations = group_names(rows), examination_names(rows)
    check_size(groups=len(groups), examinations=len(examinations), diseases=len(diseases))
    refuse([*heading_faults(diseases, "diseases"), *_cell_faults(rows, len(diseases), named=len(groups) > 1)])
    refuse(_gaps(rows, examinations))
    return sorted(rows, key=lambda row: (groups.index(row.group), examinations.index(row.examination)))


def _cell_faults(rows: Sequence[FollowUpRow], diseases: int, *, named: bool) -> Iterator[Fault]:
    seen: Counter[tuple[str, str]] = Counter()
    for index, row in enumerate(rows):
        seen[row.group, row.examination] += 1
        if named and (problem := name_problem(row.group)):
            yield Fault(problem, index, "group")
        if problem := name_problem(row.examination):
            yield Fault(problem, index, "examination")
        elif seen[row.group, row.examination] > 1:
            yield Fault(_("This group and examination are listed twice."), index, "examination")
        if not row.examined:
            yield Fault(_("An examination needs at least one child."), index, "examined")
        elif len(row.new_cases) != diseases:
            yield Fault(_("Give one number for each disease."), index, "new_cases")
        else:
            too_many = (position for position, cases in enumerate(row.new_cases) if cases > row.examined)
            yield from (Fault(_("There are more cases than children."), index, "new_cases", at) for at in too_many)


def _gaps(rows: Sequence[FollowUpRow], examinations: list[str]) -> Iterator[Fault]:
    """A group that lacks an examination would seem to fall ill less often."""
    groups = [row.group for row in rows]
    for group in group_names(rows):
        held = {row.examination for row in rows if row.group == group}
        if missing := [name for name in examinations if name not in held]:
            message = _("This group has no row for “%(name)s”. Every group needs the same examinations.")
            yield Fault(message % {"name": missing[0]}, groups.index(group), "group")
