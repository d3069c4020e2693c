"""What a case list is complete for. Within those areas, days and diseases, no row means zero."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.utils import timezone

from apps.areas.hierarchy import Hierarchy
from apps.areas.models import AreaKind
from apps.areas.scope import in_scope
from apps.common.periods import Period, Unit, containing, parse_period, period_range
from apps.common.sheets import FileProblem, UnreadableError
from apps.common.text import N_
from apps.imports.reading.answers import Answers, spell
from apps.imports.reading.case_lists.columns import DEATHS
from apps.imports.reading.vocabulary.times import NOT_A_PERIOD, fold_time, read_time
from apps.imports.storing.plans import Setting
from apps.registry.diseases import usual_name

ASKS = "complete_areas"


@dataclass(frozen=True)
class Completeness:
    """`areas` may be prefectures or health centres, and stand for all that lies in them."""

    first_day: date
    last_day: date
    areas: list[str]
    diseases: list[str]

    def to_json(self) -> dict[str, Any]:
        return {**vars(self), "first_day": self.first_day.isoformat(), "last_day": self.last_day.isoformat()}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Completeness":
        days = map(date.fromisoformat, [data["first_day"], data["last_day"]])
        return cls(next(days), next(days), data["areas"], data["diseases"])

    def holds(self, first_day: date, last_day: date) -> bool:
        return self.first_day <= first_day and last_day <= self.last_day

    def whole_periods(self, unit: str) -> list[Period]:
        periods = period_range(containing(self.first_day, unit), containing(self.last_day, unit))
        return [period for period in periods if self.holds(period.start, period.end)]

    def overlaps(self, other: "Completeness") -> bool:
        return self.first_day <= other.last_day and other.first_day <= self.last_day


def is_confirmed(answers: Answers) -> bool:
    return bool((answers.complete_from or answers.period) and (answers.complete_areas or answers.area))


def as_answered(likely: Completeness, answers: Answers, kind: str, setting: Setting) -> Completeness:
    """The user's word where they gave it, and what seems likely elsewhere."""
    first, last = (
        answers.complete_from or answers.period,
        answers.complete_to or answers.complete_from or answers.period,
    )
    areas = [_area(text, setting) for text in _items(answers.complete_areas or answers.area)]
    answered = Completeness(
        _period(first).start if first else likely.first_day,
        _period(last).end if last else likely.last_day,
        areas or likely.areas,
        list(map(usual_name, _items(answers.complete_diseases))) or likely.diseases,
    )
    today = timezone.localdate()
    if answered.first_day > answered.last_day:
        raise UnreadableError(
            FileProblem(N_("The time for which the list is complete ends before it begins."), asks=ASKS)
        )
    if answered.last_day > (today if kind == DEATHS else containing(today, Unit.WEEK).end):
        message = N_("A list cannot be complete up to %(day)s, which is still to come.")
        raise UnreadableError(FileProblem(message, {"day": answered.last_day.isoformat()}, asks=ASKS))
    return answered


def likely_areas(listed: Collection[str], level: str, setting: Setting) -> list[str]:
    """A prefecture if the list has most of its areas, and else only the areas that it has."""
    hierarchy = setting.hierarchy
    own = [code for code in listed if level_of(code, hierarchy) == level and in_scope(setting.actor, code)]
    own = [code for code in own if setting.is_wanted(code)]
    by_prefecture = Counter(hierarchy.prefecture_of(code) or code for code in own)
    areas = []
    for prefecture, count in sorted(by_prefecture.items()):
        if count > len(hierarchy.areas_in(prefecture, level)) / 2 and in_scope(setting.actor, prefecture):
            areas.append(prefecture)
        elif prefecture == setting.home or count >= len(own) / 2:  # A few people always live elsewhere.
            areas += sorted(code for code in own if hierarchy.prefecture_of(code) == prefecture)
    return areas


def level_of(code: str, hierarchy: Hierarchy) -> str:
    kind = hierarchy[code].kind
    return AreaKind.MUNICIPALITY.value if kind == AreaKind.WARD else kind


def counted_areas(complete: Completeness, listed: Collection[str], level: str, hierarchy: Hierarchy) -> list[str]:
    """The areas of the list's own level within the confirmed ones. A city counts by its wards if the list does."""
    inside = hierarchy.within(complete.areas, complete.first_day) | hierarchy.within(complete.areas, complete.last_day)
    by_ward = {hierarchy[code].parent for code in listed if hierarchy[code].kind == AreaKind.WARD}
    counted = []
    for code in sorted(inside):
        node = hierarchy[code]
        is_counted = node.parent in by_ward if node.kind == AreaKind.WARD else code not in by_ward
        if level_of(code, hierarchy) == level and (code in listed or is_counted):
            counted.append(code)
    return counted


def _items(text: str) -> list[str]:
    return [item.strip() for item in re.split("[,、]", text) if item.strip()]


def _period(text: str) -> Period:
    if spelled := spell(read_time(fold_time(text), "period") or {}):
        return parse_period(spelled)
    raise UnreadableError(FileProblem(NOT_A_PERIOD, {"text": text[:40]}, asks=ASKS))


def _area(text: str, setting: Setting) -> str:
    code = text if text in setting.hierarchy else Answers(area=text).spelled(setting.directory).area
    if code not in setting.hierarchy:
        message = N_("“%(text)s” is not an area that we know, or is the name of several. Give its code.")
    elif not in_scope(setting.actor, code):
        message = N_("The area %(text)s is outside your scope, so you cannot say that the list is complete for it.")
    else:
        return code
    raise UnreadableError(FileProblem(message, {"text": text[:40]}, asks=ASKS))
