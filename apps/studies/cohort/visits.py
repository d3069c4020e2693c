"""Sums the records of single visits into a follow-up table."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.db.models import TextChoices
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.common.errors import InputError
from apps.common.japanese import fold
from apps.studies.cohort.rows import FollowUpRow, check_size
from apps.studies.faults import Fault, heading_faults, name_problem, refuse

BIRTH = frozenset({"birth", "atbirth", "出生", "出生時", "分娩時"})
_AGE = re.compile(
    r"(?:(?P<years>\d+(?:\.\d+)?)(?:歳|才|years?|y))?(?:(?P<months>\d+)(?:[かヶケカヵ箇]月|months?|m))?(?P<half>半)?児?(?:健診)?"
)


class Returning(TextChoices):
    """What to do with a child who comes back after missing an examination."""

    COUNTED = (
        "counted",
        gettext_lazy("Count the child: the records cover only the time since the last examination held"),
    )
    LEFT_OUT = (
        "left_out",
        gettext_lazy("Leave that visit out: the records cover all the time since the child last came"),
    )


@dataclass(frozen=True, kw_only=True)
class Visit:
    """A child, under a pseudonym, at one examination, with the diseases reported there."""

    child: str
    group: str = ""
    examination: str
    diseases: Sequence[str] = ()


@dataclass(frozen=True)
class SummedVisits:
    rows: list[FollowUpRow]
    cases_on_return: bool


def sum_visits(
    visits: Sequence[Visit], diseases: list[str], examinations: Sequence[str] = (), returning: str = Returning.COUNTED
) -> SummedVisits:
    """Only a child's first report of a disease is a new case.

    An illness from a missed interval is already allowed for by the children who did come. Counted again on the child's
    return, it raises the estimate; `LEFT_OUT` avoids that by counting only children who also came the time before.
    """
    order = {name: place for place, name in enumerate(dict.fromkeys(examinations or _by_age(visits)))}
    groups = list(dict.fromkeys(visit.group for visit in visits))
    check_size(groups=len(groups), examinations=len(order), diseases=len(diseases))
    refuse([*heading_faults(diseases, "diseases"), *_faults(visits, set(diseases), order, len(groups) > 1)], "visits")

    examined: Counter[tuple[str, str]] = Counter()
    cases: Counter[tuple[str, str, str]] = Counter()
    last_seen: dict[str, int] = {}
    had: dict[str, set[str]] = defaultdict(set)
    cases_on_return = False
    for visit in sorted(visits, key=lambda visit: order[visit.examination]):
        place = order[visit.examination]
        returned = last_seen.get(visit.child, -1) < place - 1
        new = set(visit.diseases) - had[visit.child]
        had[visit.child] |= new
        last_seen[visit.child] = place
        if not (returned and returning == Returning.LEFT_OUT):
            examined[visit.group, visit.examination] += 1
            cases.update((visit.group, visit.examination, disease) for disease in new)
            cases_on_return |= returned and bool(new)

    rows = [
        FollowUpRow(
            group=group,
            examination=name,
            examined=examined[group, name],
            new_cases=[cases[group, name, disease] for disease in diseases],
        )
        for group in groups
        for name in order
    ]
    for row in rows:
        if not row.examined:
            raise InputError(_("No child counts at “%(name)s”.") % {"name": f"{row.group} {row.examination}".strip()})
    return SummedVisits(rows, cases_on_return)


def _months(name: str) -> float | None:
    """The age that a name such as 1歳6か月 or 3 months stands for."""
    if fold(name) in BIRTH:
        return 0
    age = _AGE.fullmatch(fold(name))
    if not age or not (age["years"] or age["months"]):
        return None
    return 12 * float(age["years"] or 0) + float(age["months"] or 0) + (6 if age["years"] and age["half"] else 0)


def _by_age(visits: Sequence[Visit]) -> list[str]:
    names = {visit.examination for visit in visits if visit.examination}
    numbered = all(re.fullmatch(r"\d+(\.\d+)?", name) for name in names)
    ages = {float(name) if numbered else _months(name): name for name in names}
    if None in ages or len(ages) < len(names):
        message = _("The order of the examinations cannot be told from their names. List them in order.")
        raise InputError(message, field="examinations")
    return [ages[age] for age in sorted(age for age in ages if age is not None)]


def _faults(visits: Sequence[Visit], diseases: set[str], order: dict[str, int], named: bool) -> Iterator[Fault]:
    groups: dict[str, str] = {}
    seen = set()
    for index, visit in enumerate(visits):
        if not visit.child:
            yield Fault(_("Enter the child's pseudonym."), index, "child")
        elif groups.setdefault(visit.child, visit.group) != visit.group:
            yield Fault(_("This child is in another group further up."), index, "group")
        elif (visit.child, visit.examination) in seen:
            yield Fault(_("This child is listed twice at this examination."), index, "examination")
        if named and (problem := name_problem(visit.group)):
            yield Fault(problem, index, "group")
        if visit.examination not in order:
            yield Fault(_("This is none of the examinations."), index, "examination")
        elif problem := name_problem(visit.examination):
            yield Fault(problem, index, "examination")
        if not diseases.issuperset(visit.diseases):
            yield Fault(_("This is none of the study's diseases."), index, "diseases")
        seen.add((visit.child, visit.examination))
