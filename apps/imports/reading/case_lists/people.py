"""A case list as a table with a row for each person, of which every cell has been understood.

Each distinct cell is read once. A message names its row and column; it quotes the cell only on a terminal, since a
preview is stored.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from operator import itemgetter
from typing import Any

import numpy as np
import pandas as pd
from django.utils import timezone

from apps.areas import gazetteer
from apps.common.ages import OPEN_END, UNKNOWN_AGE, AgeClass
from apps.common.periods import FIRST_YEAR
from apps.common.sheets.limits import MAX_PROBLEMS
from apps.common.sheets.problems import FileProblem, UnreadableError, some
from apps.common.text import N_
from apps.imports.reading.answers import Answers
from apps.imports.reading.case_lists import cells
from apps.imports.reading.case_lists.columns import DEATHS
from apps.imports.reading.case_lists.finding import CaseList
from apps.imports.reading.context import Context
from apps.imports.reading.directory import Directory
from apps.imports.reading.layout.strips import Strip
from apps.imports.reading.meaning.places import read_places
from apps.imports.reading.personal import is_personal_heading
from apps.imports.reading.unseen import HIDDEN_ROWS, stray_cells
from apps.imports.reading.vocabulary.categories import category_of
from apps.imports.reading.vocabulary.icd10 import read_codes, spell_codes
from apps.imports.reading.vocabulary.labels import is_total
from apps.imports.reading.vocabulary.titles import NOTE, Title
from apps.registry.diseases import in_japanese

NO_DAY = 0
UNKNOWN_PLACE = "不詳"

_UNREADABLE = {
    "date": N_("The date is empty, is no date, or lies in the future. Write 2024-04-01 or R6.4.1."),
    "born": N_("The date of birth is no date, or does not fit the date of death or diagnosis."),
    "other date": N_("The date is no date. Write 2024-04-01 or R6.4.1, or leave it empty."),
    "sex": N_("The sex was not understood. Write 男, 女 or 不詳, or 1 for male and 2 for female."),
    "age": N_("The age was not understood. Write the completed years, or 不詳."),
    "age_unit": N_("The unit of the age was not understood. Write 歳, 月 or 日."),
    "area": N_("The area is empty, or is no municipality or health centre. Write its code or name, or 不詳."),
    "disease": N_("The disease is empty, or is not the name of one."),
}
_NO_COLUMN = {
    "date": N_("No column was recognised as the date of death or diagnosis. Say which column it is."),
    "area": N_("No column was recognised as the municipality or health centre. Say which it is, or give the area."),
    "disease": N_("No column was recognised as the disease. Say which it is, or give the disease as the category."),
}
_UNFIT_CAUSES = N_(
    "In %(count)s rows the cause is empty or fits no cause of 死因簡単分類 (codes: %(codes)s; rows: %(rows)s). "
    "These deaths count among all causes only. An injury needs its external cause (V01-Y89)."
)
_REPEATED = N_("These rows repeat the number, date and area of an earlier row, and are counted again: %(rows)s.")
_OUT_OF_ORDER = N_(
    "In these rows the onset is after the diagnosis, or the report before it. That date is left out: %(rows)s."
)
_PLACE_NAME = re.compile(r"\d{1,6}|\D{1,12}(?:[都道府県市区町村]|保健所|事務所|センター)|外国|国外")
_ADDRESS_START = re.compile(r"\D{0,15}[市区町村]")


@dataclass
class People:
    """`frame` has area, day, sex, age and category, and perhaps onset and reported. Days are ordinals."""

    frame: pd.DataFrame
    warnings: list[FileProblem] = field(default_factory=list)


def read_people(case_list: CaseList, answers: Answers, directory: Directory, *, quotes: bool) -> People:
    return _PeopleReader(case_list, answers, directory, quotes).read()


class _PeopleReader:
    def __init__(self, case_list: CaseList, answers: Answers, directory: Directory, quotes: bool) -> None:
        self.sheet, self.columns, self.roles = case_list.sheet, case_list.columns, case_list.columns.roles
        self.answers, self.directory, self.quotes = answers, directory, quotes
        self.is_of_deaths = self.columns.kind == DEATHS
        self.today = timezone.localdate()
        rows = self.sheet.rows
        self.numbers = np.array([n for n in range(case_list.first_row, len(rows)) if self._is_person(rows[n])], int)
        self.rows = [rows[number] for number in self.numbers.tolist()]
        self.errors: list[FileProblem] = []
        self.warnings: list[FileProblem] = stray_cells(self.sheet)

    def read(self) -> People:
        self._check_roles()
        days = self._days("date", self._counted_day, _UNREADABLE["date"])
        frame = pd.DataFrame({"area": self._areas(), "day": days, "sex": self._sexes(), "age": self._ages(days)})
        frame["category"] = self._causes() if self.is_of_deaths else self._diseases()
        for role, sign in [("onset", -1), ("reported", 1)]:
            if role in self.roles:
                frame[role] = self._other_days(role, days, sign)
        if self.errors:
            raise UnreadableError(*sorted(self.errors, key=lambda problem: problem.row or 0))
        self._note_repeats(frame)
        if hidden := self._row_names(np.isin(self.numbers, self.sheet.hidden_rows)):
            self.warnings.append(FileProblem(HIDDEN_ROWS, {"names": hidden}, self.sheet.label, is_doubt=True))
        return People(frame, self.warnings)

    def _is_person(self, row: list[str]) -> bool:
        """Not an empty row, the headings printed again, or a note or total below the list."""
        filled = len(row) - row.count("")
        if filled > 2:
            return row != self.columns.headings
        first = next(filter(None, row), "")
        has_date = any(cells.day_of(row[column]) for column in self.roles.get("date", []))
        return has_date or (filled == 2 and not is_total(first) and not NOTE.match(first))

    def _check_roles(self) -> None:
        lacking = {
            "date": "date" not in self.roles,
            "area": not (self.roles.keys() & {"municipality", "centre", "prefecture"} or self.answers.area),
            "disease": not (self.is_of_deaths or "disease" in self.roles or self.answers.category),
        }
        problems = [
            FileProblem(_NO_COLUMN[name], sheet=self.sheet.label, asks="columns") for name in lacking if lacking[name]
        ]
        if not self.rows:
            problems.append(FileProblem(N_("The list has headings but no rows."), sheet=self.sheet.label))
        if problems:
            raise UnreadableError(*problems)

    def _distinct(self, columns: Sequence[int]) -> tuple[np.ndarray, list[tuple[str, ...]]]:
        """For each person the number of their cells in these columns, and the distinct cells by that number."""
        values = pd.Series(list(map(itemgetter(*columns), self.rows)), dtype=object)
        codes, distinct = pd.factorize(values)
        return codes, [value if len(columns) > 1 else (value,) for value in distinct]

    def _read(self, columns: Sequence[int], read: Callable[[tuple[str, ...]], Any], refusal: str) -> np.ndarray:
        codes, distinct = self._distinct(columns)
        values = [read(value) for value in distinct]
        self._refuse(np.array([value is None for value in values])[codes], columns[-1], refusal)
        return np.array(values, dtype=object)[codes]

    def _refuse(self, is_wrong: np.ndarray, column: int, message: str) -> None:
        for number in self.numbers[is_wrong][:MAX_PROBLEMS].tolist():
            typed = self.sheet.as_typed(self.sheet.rows[number][column])[:40] if self.quotes else ""
            self.errors.append(FileProblem(message, {}, self.sheet.label, number, column, quoted=typed))

    def _row_names(self, chosen: np.ndarray) -> str:
        return some([str(number + 1) for number in self.numbers[chosen][:9].tolist()])

    def _days(self, role: str, read: Callable[[str], date | int | None], refusal: str) -> np.ndarray:
        def ordinal(parts: tuple[str, ...]) -> int | None:
            day = read(cells.joined_date(parts))
            if isinstance(day, date):
                return day.toordinal() if day.year > FIRST_YEAR and day <= self.today else None
            return day

        days = self._read(self.roles[role], ordinal, refusal)
        return np.where(pd.isna(days), NO_DAY, days).astype(int)

    def _counted_day(self, cell: str) -> date | None:
        heading = self.columns.headings[self.roles["date"][-1]]
        is_week = not self.is_of_deaths and re.search("(?i)週|w", cell + heading)
        return cells.day_of(cell) or (cells.monday_of(cell) if is_week else None)

    def _other_days(self, role: str, counted: np.ndarray, sign: int) -> np.ndarray:
        days = self._days(
            role, lambda cell: NO_DAY if cells.is_unstated(cell) else cells.day_of(cell), _UNREADABLE["other date"]
        )
        # Compared by week, since a list may give only the week of diagnosis. Day 1 of the ordinals is a Monday.
        is_out_of_order = (days != NO_DAY) & (sign * ((days - 1) // 7 - (counted - 1) // 7) < 0)
        if rows := self._row_names(is_out_of_order):
            self.warnings.append(
                FileProblem(_OUT_OF_ORDER, {"rows": rows}, self.sheet.label, column=self.roles[role][0])
            )
        return np.where(is_out_of_order, NO_DAY, days)

    def _sexes(self) -> np.ndarray | str:
        if "sex" not in self.roles:
            return ""
        # Beside 1 and 2, a 0 is "unknown". Beside 1 alone it may be either sex, and is refused.
        has_two = any(row[self.roles["sex"][0]] == "2" for row in self.rows)
        return self._read(
            self.roles["sex"],
            lambda cell: "unknown" if has_two and cell[0] == "0" else cells.sex_of(cell[0]),
            _UNREADABLE["sex"],
        )

    def _ages(self, days: np.ndarray) -> np.ndarray | str:
        """The age that is written, and else the one that the date of birth gives."""
        if not self.roles.keys() & {"age", "born"}:
            return ""
        ages = np.full(len(days), UNKNOWN_AGE, dtype=object)
        if "age" in self.roles:
            ages = self._written_ages()
        is_needed = (ages == UNKNOWN_AGE) & (days != NO_DAY)
        if "born" not in self.roles or not is_needed.any():
            return ages
        codes, distinct = self._distinct(self.roles["born"])
        texts = list(map(cells.joined_date, distinct))
        born = np.array([_as_digits(cells.birthday_of(text)) for text in texts])[codes]
        is_needed &= ~np.array(list(map(cells.is_unstated, texts)))[codes]
        counted, positions = np.unique(np.maximum(days, 1), return_inverse=True)
        years = (np.array([_as_digits(date.fromordinal(day)) for day in counted.tolist()])[positions] - born) // 10_000
        is_wrong = is_needed & ((years < 0) | (years > 130))
        self._refuse(is_wrong, self.roles["born"][-1], _UNREADABLE["born"])
        classes = [cells.class_holding(AgeClass(age, age + 1), cells.AGE_CLASSES) for age in range(OPEN_END)]
        return np.where(is_needed, np.array(classes, dtype=object)[years.clip(0, 130)], ages)

    def _written_ages(self) -> np.ndarray:
        age = self.roles["age"][0]
        if "age_unit" not in self.roles:
            named_unit = cells.unit_in_heading(self.columns.headings[age])
            return self._read(
                [age],
                lambda cell: cells.age_class_of(cells.age_in_years(cell[0], named_unit) or ""),
                _UNREADABLE["age"],
            )
        unit = self.roles["age_unit"][0]
        self._read([age, unit], lambda pair: cells.age_in_years(pair[0], pair[1]), _UNREADABLE["age_unit"])
        # A refusal names the last of the columns.
        return self._read(
            [unit, age], lambda pair: cells.age_class_of(cells.age_in_years(pair[1], pair[0]) or ""), _UNREADABLE["age"]
        )

    def _causes(self) -> np.ndarray | str:
        if "cause" not in self.roles:
            return ""
        codes, distinct = self._distinct([*self.roles["cause"], *self.roles.get("external", [])])
        causes = [cells.cause_of(value, self.directory) or "" for value in distinct]
        is_unfit = np.array([not cause for cause in causes])[codes]
        if is_unfit.any():
            # Only what has the form of a code is repeated: other text may be a doctor's words about one person.
            unfit = (read_codes(value[0]) for value, cause in zip(distinct, causes, strict=True) if not cause)
            listed = some(sorted({spell_codes(found) for found in unfit if found})) or "-"
            params: dict[str, str | int] = {
                "count": f"{is_unfit.sum():,}",
                "codes": listed,
                "rows": self._row_names(is_unfit),
            }
            self.warnings.append(
                FileProblem(_UNFIT_CAUSES, params, self.sheet.label, column=self.roles["cause"][0], is_doubt=True)
            )
        return np.array(causes, dtype=object)[codes]

    def _diseases(self) -> np.ndarray | str:
        if "disease" not in self.roles:
            return category_of(self.answers.category, "reports", self.directory)
        is_personal = is_personal_heading(self.columns.headings[self.roles["disease"][0]])

        def disease(cell: tuple[str, ...]) -> str | None:
            if is_personal or cells.is_unstated(cell[0]) or len(cell[0]) > 60 or not re.search(r"[^\W\d]{2}", cell[0]):
                return None
            return category_of(in_japanese(cell[0]), "reports", self.directory)

        return self._read(self.roles["disease"], disease, _UNREADABLE["disease"])

    def _areas(self) -> np.ndarray | str:
        """Deaths count by municipality and notified cases by health centre, as far as the list tells."""
        order = ["municipality", "centre"] if self.is_of_deaths else ["centre", "municipality"]
        level = next((role for role in [*order, "prefecture"] if role in self.roles), None)
        if level is None:
            return self.answers.area
        levels = [role for role in dict.fromkeys(["prefecture", level]) if role in self.roles]
        codes, distinct = self._distinct([self.roles[role][0] for role in levels])
        if level == "municipality":
            town = cache(lambda start: cells.town_in(start, self.directory))
            distinct = [(*value[:-1], _without_street(value[-1], town)) for value in distinct]
        places = list(dict.fromkeys(distinct))
        found = dict(zip(places, self._identify(places, levels), strict=True))
        areas = np.array([found[value] for value in distinct], dtype=object)[codes]
        self._refuse(pd.isna(areas), self.roles[level][0], _UNREADABLE["area"])
        return areas

    def _identify(self, places: list[tuple[str, ...]], levels: list[str]) -> list[str | None]:
        """An area that is not known keeps its name only if that looks like a place's: it may be a person's."""
        context = Context(self.directory, Title(prefecture=self.directory.home), "", self.answers.area, None)
        strips = [
            Strip([place[at] for place in places], 0, list(range(len(places))), axis=level)
            for at, level in enumerate(levels)
        ]
        named = [facets["area"] for facets in read_places(strips, context)]
        has_known = any(map(self.directory.knows, named))
        areas: list[str | None] = []
        for place, area in zip(places, named, strict=True):
            is_short_name = levels[-1] == "centre" and has_known and len(area) <= 8
            if cells.is_unstated(place[-1]) or place[-1] in {"住所不詳", "住所不定", "県外"}:
                areas.append(UNKNOWN_PLACE if place[-1] else None)
            elif self.directory.knows(area) or _PLACE_NAME.fullmatch(area) or (area and is_short_name):
                areas.append(area if self.is_of_deaths else self._centre_of(area))
            else:
                areas.append(None)
        return areas

    def _centre_of(self, area: str) -> str:
        served = self.directory.centre_of
        town = gazetteer.entries().get(area)
        return served.get(area) or (town and served.get(town.successor or town.parent or "")) or area

    def _note_repeats(self, frame: pd.DataFrame) -> None:
        if "id" not in self.roles:
            return
        numbers = pd.Series(list(map(itemgetter(self.roles["id"][0]), self.rows)), dtype=object)
        is_repeat = frame[["area", "day", "category"]].assign(number=numbers).duplicated() & (numbers != "")
        if rows := self._row_names(is_repeat.to_numpy()):
            self.warnings.append(FileProblem(_REPEATED, {"rows": rows}, self.sheet.label, is_doubt=True))


def _without_street(cell: str, town_in: Callable[[str], str]) -> str:
    start = _ADDRESS_START.match(re.sub(r"^〒? ?\d{3}-\d{4} ?", "", cell))
    return (start and town_in(start[0])) or cell


def _as_digits(day: date | None) -> int:
    """20230504. The difference of two such numbers, without its last four digits, is an age in completed years."""
    return day.year * 10_000 + day.month * 100 + day.day if day else 0
