"""Totals are never added to their parts. They check them."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator
from functools import cache
from itertools import pairwise
from operator import itemgetter

from apps.areas import gazetteer
from apps.common.ages import OPEN_END, UNKNOWN_AGE, AgeClass, parse_age
from apps.common.records import Record
from apps.common.sheets.problems import FileProblem
from apps.common.text import N_
from apps.imports.reading.directory import DEATH_KINDS, TOKYO_WARDS
from apps.imports.reading.results import Reading
from apps.registry.causes import bundled_causes

NO_PLACE = frozenset({"外国", "不詳", "不明", "住所不詳", "国外"})
_SUBTOTAL = re.compile(r"(?:郡|島しょ|島嶼|[市郡区]部|振興局|支庁|医療圏|小計|[市町村郡]計)$")
_SUM_OF_PREFECTURES = frozenset({"population", "reports"})
_EXAMPLES = 5

_MISMATCH = N_("The total of %(cell)s is %(total)s, but its parts add up to %(parts)s.")
_AREA, _SEX, _AGE, _CATEGORY = 1, 3, 4, 5

# From the labels that one total has beside it, each total label with the labels that make it up.
Sums = Callable[[frozenset[str]], list[tuple[str, list[str]]]]


def subtotals_among(areas: Collection[str], names: dict[str, str]) -> set[str]:
    """Rows such as a 郡, which sum towns and are no areas of the registry. Without towns, 島しょ is a health centre."""
    entries = gazetteer.entries()
    has_towns = any(len(area) == 5 and area in entries for area in areas)
    named = {
        area
        for area in areas
        if area not in entries and not (area.isdecimal() and len(area) == 4) and _SUBTOTAL.search(names.get(area, area))
    }
    return (named if has_towns else set()) | ({TOKYO_WARDS} & set(areas))


def check_totals(reading: Reading, home: str = "", *, home_only: bool = False) -> list[FileProblem]:
    """Where a total differs from its parts, for each of the axes. The first few are named with their cell,
    beginning with those of the prefecture `home`. With `home_only`, other prefectures are passed over.
    """
    checks: list[tuple[int, Sums, str]] = [
        (
            _AREA,
            lambda areas: _area_sums(areas, reading.area_names),
            N_("%(count)s more totals differ from the sum of their areas."),
        ),
        (_SEX, _sex_sums, N_("%(count)s more totals differ from the sum of the sexes.")),
        (_AGE, _age_sums, N_("%(count)s more totals differ from the sum of their age classes.")),
        (_CATEGORY, _cause_sums, N_("%(count)s more totals differ from the sum of their causes.")),
    ]
    problems: list[FileProblem] = []
    for axis, sums, more in checks:
        found = [
            mismatch
            for source in dict.fromkeys(part.source for part in reading.parts)
            for mismatch in _mismatches(
                [r for p in reading.parts if p.source == source for r in p.cells.records], axis, cache(sums)
            )
        ]
        if home_only:
            found = [mismatch for mismatch in found if not _is_elsewhere(mismatch[0].area, home)]
        found.sort(key=lambda mismatch: not mismatch[0].area.startswith(home))
        problems += _describe(reading, dict(found[:_EXAMPLES]))
        if len(found) > _EXAMPLES:
            problems.append(FileProblem(more, {"count": f"{len(found) - _EXAMPLES:,}"}))
    return problems


def _is_elsewhere(area: str, home: str) -> bool:
    return area.isdecimal() and not area.startswith(("00", home))


def _may_have_totals(labels: frozenset[str], axis: int, sums: Sums) -> bool:
    """Most large files have no total along most axes, and grouping their records is what takes the time."""
    if axis == _AREA:
        cities = {_city_of(area) for area in labels}
        return any(len(area) != 5 or area in cities or area not in gazetteer.entries() for area in labels)
    if axis == _AGE:
        classes = sorted(map(parse_age, labels - {"", UNKNOWN_AGE}))
        return bool(classes) and ("" in labels or any(one.stop > other.start for one, other in pairwise(classes)))
    return bool(sums(labels))


def _mismatches(records: list[Record], axis: int, sums: Sums) -> Iterator[tuple[Record, int]]:
    if not _may_have_totals(frozenset(map(itemgetter(axis), records)), axis, sums):
        return
    groups: dict[Hashable, dict[str, Record]] = defaultdict(dict)
    for record in records:
        if record.kind != "sentinels" and (axis != _CATEGORY or record.kind in DEATH_KINDS):
            groups[record[:axis] + record[axis + 1 : 6]][str(record[axis])] = record
    for group in groups.values():
        for total, parts in sums(frozenset(group)):
            values = [group[part].value for part in parts]
            stated, added = group[total].value, sum(filter(None, values))
            # Japan's vital events include those of people abroad or of no known address, which few tables list.
            unlisted = total == "00" and group[total].kind not in _SUM_OF_PREFECTURES and NO_PLACE.isdisjoint(parts)
            if stated is not None and (added > stated if unlisted or None in values else added != stated):
                yield group[total], added


def _describe(reading: Reading, found: dict[Record, int]) -> Iterator[FileProblem]:
    for part in reading.parts if found else []:
        for index, record in enumerate(part.cells.records):
            if record in found:
                cell = reading.name_of(record)
                yield part.problem(index, _MISMATCH, cell=cell, total=f"{record.value:,}", parts=f"{found[record]:,}")


def _sex_sums(sexes: frozenset[str]) -> list[tuple[str, list[str]]]:
    return [("", list(sexes - {""}))] if sexes >= {"", "male", "female"} else []


def _age_sums(ages: frozenset[str]) -> list[tuple[str, list[str]]]:
    classes = {parse_age(age): age for age in ages - {"", UNKNOWN_AGE}}
    sums = [(age, _tiling(whole, classes)) for whole, age in classes.items()]
    if "" in ages and (parts := _tiling(AgeClass(0, OPEN_END), classes)):
        sums.append(("", parts + list(ages & {UNKNOWN_AGE})))
    return [(total, parts) for total, parts in sums if parts]


def _tiling(whole: AgeClass, classes: dict[AgeClass, str]) -> list[str]:
    """The narrowest classes that make up `whole` without a gap, or none."""
    parts, start = [], whole.start
    for age in sorted(classes):
        if age.start == start and age != whole and age.stop <= whole.stop:
            parts.append(classes[age])
            start = age.stop
    return parts if start == whole.stop else []


def _cause_sums(codes: frozenset[str]) -> list[tuple[str, list[str]]]:
    children = _grouped((cause.parent or "", code) for code, cause in bundled_causes().items())
    return [(parent, parts) for parent, parts in children.items() if parent in codes and codes.issuperset(parts)]


def _area_sums(areas: frozenset[str], names: dict[str, str]) -> list[tuple[str, list[str]]]:
    """A sum is checked only where the file seems to list all its parts."""
    entries = gazetteer.entries()
    subtotals = subtotals_among(areas, names)
    towns = [area for area in areas - subtotals if len(area) == 5 and area.isdecimal()]
    wards = _grouped((city, town) for town in towns if (city := _city_of(town)))
    in_listed_city = {ward for city, members in wards.items() if city in areas for ward in members}
    by_prefecture = _grouped((town[:2], town) for town in towns if town not in in_listed_city)
    expected = Counter(entry.parent for entry in entries.values() if entry.valid_to is None)
    sums = [(whole, parts) for whole, parts in (by_prefecture | wards).items() if len(parts) >= 0.9 * expected[whole]]
    prefectures = [area for area in areas if len(area) == 2 and area.isdecimal() and area != "00"]
    if len(prefectures) == expected["00"]:
        sums.append(("00", prefectures + list(areas & NO_PLACE)))
    centres = [
        area for area in areas - subtotals - NO_PLACE if (len(area) == 4 and area.isdecimal()) or not area.isascii()
    ]
    if len(prefectures) == 1 and len(centres) > 2:
        sums.append((prefectures[0], centres))
    for district in subtotals:
        inside = [t for t in towns if t[:2] == district[:2] and names.get(t, "").startswith(names.get(district, "?"))]
        # Hokkaido has several districts of one name.
        if sum(names.get(other) == names.get(district) and other[:2] == district[:2] for other in subtotals) == 1:
            sums.append((district, inside))
    return [(whole, parts) for whole, parts in sums if whole in areas and parts]


def _city_of(town: str) -> str | None:
    entry = gazetteer.entries().get(town)
    return entry.parent if entry and entry.kind == "ward" else None


def _grouped(pairs: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    groups = defaultdict(list)
    for key, member in pairs:
        groups[key].append(member)
    return dict(groups)
