"""What becomes of each area and cause that a file names: it is known, matched, added, left out or asked about."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from operator import attrgetter

from apps.areas.models import JAPAN, AreaKind
from apps.areas.scope import in_scope
from apps.common.errors import InputError
from apps.common.periods import parse_period
from apps.common.records import Record
from apps.common.sheets.problems import FileProblem, some
from apps.common.text import N_
from apps.imports.models import Subject
from apps.imports.reading.checks import NO_PLACE, subtotals_among
from apps.imports.reading.directory import DEATH_KINDS
from apps.imports.reading.results import Part, Reading
from apps.imports.reading.vocabulary.icd10 import read_codes
from apps.imports.storing.plans import Setting, Unknown
from apps.registry.diseases import usual_name

_SUBTOTALS = N_("Subtotals and rows of no area were only used to check the details: %(names)s.")
_ELSEWHERE = N_("Rows of other prefectures or outside your scope are left out: %(names)s.")
_JAPAN_LEFT_OUT = N_(
    "Japan's figures are outside your scope and are left out. To compare with Japan, ask an administrator to import "
    "this file."
)
_BY_CHOICE = N_("Left out, as you chose: %(names)s.")
_OUTSIDE_SCOPE = N_("These areas are outside your scope: %(names)s. Choose to leave out the rows of other areas.")
_ONE_AREA = N_(
    "%(names)s are read as one area, and their numbers are never added up. Add them up in the file, "
    "or forget the match under “Remembered names”."
)
_ENDED = N_(
    "By the list of areas, these had merged before the period of their counts, which are therefore not added to the "
    "municipality they joined: %(names)s. If they still existed then, correct the day of the merger."
)


@dataclass
class Matcher:
    setting: Setting
    reading: Reading
    historical: dict[str, str] = field(default_factory=dict)  # these three are to be added: code -> name
    centres: dict[str, str] = field(default_factory=dict)
    causes: dict[str, str] = field(default_factory=dict)
    left_out: dict[str, dict[str, None]] = field(default_factory=dict)  # names, by the message that says why
    ended: dict[str, str] = field(default_factory=dict)  # code -> name
    doubled: dict[str, dict[str, None]] = field(default_factory=dict)  # the names that give one area's cells twice
    unknown: Counter[tuple[str, str, str]] = field(default_factory=Counter)

    def match(self, part: Part) -> None:
        """Give the part's records the registry's codes, and drop those that will not be stored."""
        records = part.cells.records
        counted = Counter(map(attrgetter("area"), records))
        subtotals = subtotals_among(counted, self.reading.area_names)
        areas = {area: self._area(area, part.prefecture, number, subtotals) for area, number in counted.items()}
        self._note_ended(records, areas)
        self._note_doubled(records, areas)
        kinds = Counter(map(attrgetter("kind", "category"), records))
        categories = {key: self._category(*key, number) for key, number in kinds.items()}
        if all(area == code for area, code in areas.items()) and all(
            key[1] == code for key, code in categories.items()
        ):
            return
        part.cells = part.cells.only(
            [areas[r.area] is not None and categories[r.kind, r.category] is not None for r in records]
        )
        part.cells.records = [
            Record(kind, areas[area] or "", period, sex, age, categories[kind, category] or "", value)
            for kind, area, period, sex, age, category, value in part.cells.records
        ]

    def area_code(self, area: str, prefecture: str, records: int) -> str | None:
        """The registry's code for one name, or None if it is left out or asked about."""
        return self._area(area, prefecture, records, set())

    def questions(self) -> list[Unknown]:
        named = self.setting.directory.areas_named
        return [
            Unknown(subject, name, prefecture, records, named(name) if subject == Subject.AREA else [])
            for (subject, name, prefecture), records in self.unknown.items()
        ]

    def errors(self) -> list[FileProblem]:
        lists = [(_OUTSIDE_SCOPE, self.left_out.get(_OUTSIDE_SCOPE)), *((_ONE_AREA, n) for n in self.doubled.values())]
        return [FileProblem(message, {"names": some(list(names))}) for message, names in lists if names]

    def warnings(self) -> list[FileProblem]:
        lists = {message: list(names) for message, names in self.left_out.items() if message != _OUTSIDE_SCOPE}
        lists[N_("These health centres will be added: %(names)s.")] = list(self.centres.values())
        lists[N_("These causes will be added to the list of causes: %(names)s.")] = list(self.causes.values())
        lists[_ENDED] = list(self.ended.values())
        return [FileProblem(message, {"names": some(names)}) for message, names in lists.items() if names]

    def _note_ended(self, records: list[Record], codes: dict[str, str | None]) -> None:
        """A former town's last day may only be that of the first old table that listed it."""
        nodes = {
            area: self.setting.hierarchy[code]
            for area, code in codes.items()
            if code and code in self.setting.hierarchy
        }
        merged = {area: node for area, node in nodes.items() if node.successor and node.kind == AreaKind.MUNICIPALITY}
        for area, period in {(r.area, r.period) for r in records if r.area in merged and r.value} if merged else ():
            node = merged[area]
            with suppress(InputError):  # the registry refuses a bad period, and names its cell
                if node.valid_to and node.valid_to < parse_period(period).start:
                    self.ended[node.code] = node.name

    def _note_doubled(self, records: list[Record], codes: dict[str, str | None]) -> None:
        """Two branch offices matched to their centre: with equal counts, the registry would keep just one."""
        shared = {code for code, names in Counter(codes.values()).items() if code and names > 1}
        first: dict[Record, str] = {}
        for record in records if shared else ():
            if (code := codes[record.area] or "") in shared:
                area = first.setdefault(record._replace(area=code, value=None), record.area)
                if area != record.area:
                    names = (self.reading.area_names.get(name, name) for name in (area, record.area))
                    self.doubled.setdefault(code, {}).update(dict.fromkeys(names))

    def _area(self, area: str, prefecture: str, records: int, subtotals: set[str]) -> str | None:
        setting, name = self.setting, self.reading.area_names.get(area, "")
        if area in setting.hierarchy:
            name = name or setting.hierarchy.name(area)
            if not setting.is_wanted(area):
                return self._leave_out(_JAPAN_LEFT_OUT if area == JAPAN else _ELSEWHERE, name)
            return area if in_scope(setting.actor, area) else self._leave_out(_OUTSIDE_SCOPE, name)
        if area in subtotals or area in NO_PLACE:
            return self._leave_out(_SUBTOTALS, name or area)
        has_code = area.isdecimal() and area[:2] != JAPAN and area[:2] in setting.hierarchy
        if setting.is_elsewhere(area[:2] if has_code else prefecture):
            return self._leave_out(_ELSEWHERE, name or area)
        if has_code and name and len(area) == 5:
            if not in_scope(setting.actor, area[:2]):
                return self._leave_out(_ELSEWHERE if setting.batch.home_only else _OUTSIDE_SCOPE, name)
            self.historical[area] = name
            return area
        if has_code and name and len(area) == 4 and setting.actor.is_administrator:
            self.centres[area] = name
            return area
        code = self._ask(Subject.AREA, area, prefecture, records)
        return code and self._area(code, prefecture, records, set())

    def _category(self, kind: str, category: str, records: int) -> str | None:
        if kind not in DEATH_KINDS:
            return usual_name(category)
        if not category or category in self.setting.causes:
            return category
        name = self.reading.category_names.get(category)
        # The ministry's short lists (Se02, Hi02) select from the long one: one cause is kept as one series.
        if name and re.match("Se|Hi", category) and (same := self.setting.directory.cause_named(name)):
            return same
        if name:
            self.causes[category] = name
        # An ICD-10 code that is still here fits no cause, and would become one without a name.
        is_code = re.fullmatch(r"[A-Za-z]{0,2}[0-9][!-~]*", category) and not read_codes(category)
        return category if name or is_code else self._ask(Subject.CAUSE, category, "", records)

    def _ask(self, subject: str, name: str, prefecture: str, records: int) -> str | None:
        key = (subject, name[:200], prefecture)
        if code := self.setting.matches.get(key):
            return code
        if key in self.setting.matches or self.setting.batch.skip_unknown:
            return self._leave_out(_BY_CHOICE, name)
        self.unknown[key] += records
        return None

    def _leave_out(self, message: str, name: str) -> str | None:
        self.left_out.setdefault(message, {})[name] = None
        return None
