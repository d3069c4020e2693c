"""What a record must be before the registry takes it."""

import functools
import itertools
import operator
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from apps.accounts.actors import SYSTEM, Actor
from apps.areas.hierarchy import load_hierarchy
from apps.areas.models import Area, AreaKind
from apps.areas.scope import in_scope
from apps.common.ages import UNKNOWN_AGE, parse_age
from apps.common.errors import InputError
from apps.common.periods import parse_period
from apps.common.records import Kind, Record, Sex, cell_of, possible_repeats
from apps.registry.diseases import in_japanese, usual_name
from apps.registry.models import LARGEST_COUNT, LONGEST_CATEGORY

MOST_PROBLEMS = 1000


class RecordProblem(NamedTuple):
    position: int  # in the list of records, from 0
    field: str
    message: str


class RecordsError(InputError):
    def __init__(self, problems: Sequence[RecordProblem]) -> None:
        first = problems[0]
        message = _("Nothing was stored. Record %(number)d: %(message)s")
        super().__init__(
            message % {"number": first.position + 1, "message": first.message},
            details=[{"index": position, "field": field, "message": text} for position, field, text in problems],
        )
        self.problems = problems


def _refusal_of(parse: Callable[[str], object], text: str) -> str | None:
    try:
        parse(text)
    except InputError as error:
        return str(error)
    return None


def _check_kind(kind: str) -> str | None:
    message = _("“%(text)s” is not a kind of count. The kinds are: %(kinds)s")
    return None if kind in Kind.values else message % {"text": kind[:40], "kinds": ", ".join(Kind.values)}


def _check_sex(sex: str) -> str | None:
    message = _("“%(text)s” is not a sex. Write male, female or unknown, or leave it empty for both.")
    return None if sex in ("", *Sex.values) else message % {"text": sex[:40]}


def _check_age(age: str) -> str | None:
    if age in ("", UNKNOWN_AGE):
        return None
    if (refusal := _refusal_of(parse_age, age)) or str(parse_age(age)) == age:
        return refusal
    return _("Write the age class “%(text)s” as %(proper)s.") % {"text": age, "proper": parse_age(age)}


def _check_category(category: str) -> str | None:
    if len(category) <= LONGEST_CATEGORY and category == category.strip() and category.replace("　", "").isprintable():
        return None
    message = _("A category has at most %(limit)d characters, on one line, with no space at either end.")
    return message % {"limit": LONGEST_CATEGORY}


def _check_area(actor: Actor, kinds: dict[str, str], code: str) -> str | None:
    if code not in kinds:
        return _("There is no area with the code “%(code)s”.") % {"code": code[:40]}
    if kinds[code] == AreaKind.GROUP:
        return _("%(code)s is a group of areas. Give the counts of its members.") % {"code": code}
    return None if in_scope(actor, code) else _("The area %(code)s is outside your scope.") % {"code": code}


def with_usual_names(records: Sequence[Record]) -> Sequence[Record]:
    """With each disease under its one name, so that "Influenza" does not start a second series."""
    kinds = (Kind.REPORTS.value, Kind.SENTINELS.value)
    renamed = {}
    for name in {record.category for record in records if record.kind in kinds}:
        if isinstance(name, str) and (usual := usual_name(in_japanese(name))) != name:
            renamed[name] = usual
    if not renamed:
        return records
    named = []
    for record in records:
        if record.category in renamed and record.kind in kinds:
            record = record._replace(category=renamed[record.category])
        named.append(record)
    return named


def check_cell(cell: Record) -> list[RecordProblem]:
    """For a cell that is only read, which may be a group's."""
    refusals = {
        "kind": _check_kind(cell.kind),
        "area": None if cell.area in load_hierarchy() else _check_area(SYSTEM, {}, cell.area),
        "period": _refusal_of(parse_period, cell.period),
        "sex": _check_sex(cell.sex),
        "age": _check_age(cell.age),
        "category": _check_category(cell.category),
    }
    return [RecordProblem(0, field, refusal) for field, refusal in refusals.items() if refusal]


def check_records(actor: Actor, records: Sequence[Record]) -> list[RecordProblem]:
    """The first thousand problems. A record given twice is one only if the two values differ."""
    checks: dict[str, Callable[[str], str | None]] = {
        "kind": _check_kind,
        "area": functools.partial(_check_area, actor, dict(Area.objects.values_list("code", "kind"))),
        "period": functools.partial(_refusal_of, parse_period),
        "sex": _check_sex,
        "age": _check_age,
        "category": _check_category,
    }
    problems: list[RecordProblem] = []
    for field, check in checks.items():
        text_of = operator.itemgetter(Record._fields.index(field))
        refusals = {}
        for text in set(map(text_of, records)):
            if refusal := check(str(text)):
                refusals[text] = refusal
        if refusals:
            positions = (position for position, record in enumerate(records) if text_of(record) in refusals)
            for position in itertools.islice(positions, MOST_PROBLEMS):
                problems.append(RecordProblem(position, field, refusals[text_of(records[position])]))
    problems += itertools.islice(_bad_values(records), MOST_PROBLEMS)
    problems += itertools.islice(_contradictions(records), MOST_PROBLEMS)
    return sorted(problems)[:MOST_PROBLEMS]


def _bad_values(records: Sequence[Record]) -> Iterator[RecordProblem]:
    for position, value in enumerate(map(operator.attrgetter("value"), records)):
        if value is not None and (type(value) is not int or not 0 <= value <= LARGEST_COUNT):
            message = _("A count is a whole number from 0 to %(limit)s, not %(value)s.")
            yield RecordProblem(position, "value", message % {"limit": f"{LARGEST_COUNT:,}", "value": value})


def _contradictions(records: Sequence[Record]) -> Iterator[RecordProblem]:
    seen: dict[tuple[str, ...], int | None] = {}
    for position in possible_repeats(records):
        value = records[position].value
        earlier = seen.setdefault(cell_of(records[position]), value)
        if earlier != value:
            message = _("The same cell was given before with another value: %(earlier)s, and now %(value)s.")
            shown = {"earlier": "…" if earlier is None else earlier, "value": "…" if value is None else value}
            yield RecordProblem(position, "value", message % shown)
