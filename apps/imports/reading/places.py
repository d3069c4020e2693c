"""The area of each row, from however many columns of codes and names say it."""

import re
from collections import Counter
from typing import NamedTuple

from apps.areas import gazetteer
from apps.common.text import N_
from apps.imports.reading import words
from apps.imports.reading.area_codes import CodeColumn, split_area
from apps.imports.reading.context import Context
from apps.imports.reading.directory import TOKYO_WARDS
from apps.imports.reading.facets import NOT_KEPT, Facets
from apps.imports.reading.labels import is_total
from apps.imports.reading.strips import Strip

_WHOLE_PREFECTURE = re.compile(r"[都道府県](?:内|全体)?(?:合?計|総数|全体)|全[都道府県]")
_JAPAN = re.compile(r"全国(?:合?計|総数)?|日本|(?:all ?)?japan", re.I)
_TOTAL = "total"


class _Label(NamedTuple):
    """The finest code and name that a row gives, and the prefecture that a coarser column puts them in."""

    code: str = ""
    name: str = ""
    level: str = ""
    prefecture: str = ""


def read_places(strips: list[Strip], context: Context) -> list[Facets]:
    strips = sorted(strips, key=lambda strip: words.AREA_LEVELS.index(strip.axis))
    rows = list(zip(*(strip.cells for strip in strips), strict=True))
    labels = {row: _label(row, strips, context) for row in dict.fromkeys(rows)}
    finder = _Finder(list(labels.values()), context)
    facets: dict[str, Facets] = {}
    areas = []
    for row in rows:
        area = finder.find(labels[row])
        areas.append(facets.get(area) or facets.setdefault(area, {"area": area}))
    for row, label in labels.items():
        if clash := finder.clash(label):
            message = N_("The code %(code)s is not that of %(name)s.")
            context.errors.append(strips[0].problem(rows.index(row), message, code=clash, name=label.name))
    if _TOTAL in facets:
        whole = _whole(set(facets) - {_TOTAL}, context)
        facets[_TOTAL].update({"area": whole} if whole else {"omit": NOT_KEPT})
    return areas


def _label(row: tuple[str, ...], strips: list[Strip], context: Context) -> _Label:
    label = _Label()
    for cell, strip in zip(row, strips, strict=True):
        code, name = split_area(cell)
        if cell in {"", "-"} or (not code and is_total(name)):
            label = label._replace(name=label.name or (_TOTAL if cell not in {"", "-"} and not label.code else ""))
            continue
        if strip.axis == "prefecture" and len(strips) > 1:
            named = [entry.code for entry in gazetteer.find_by_name(name) if entry.kind == "prefecture"]
            prefecture = named[0] if named else code[:2] if len(code) > 4 else code.zfill(2) if code else ""
            label = label._replace(prefecture=label.prefecture or prefecture.replace("00", ""))
        same_area = strip.axis == label.level or strip.axis == "area" or (strip.is_code and strip.axis != "site")
        if code and not name and same_area:
            label = label._replace(code=code, level=strip.axis if len(code) < 5 or not label.level else label.level)
        elif not code and (strip.axis == label.level or len(label.code) > 4):
            label = label._replace(name=name, level=strip.axis)
        else:
            label = label._replace(code=code, name=name, level=strip.axis)
    if context.is_record_file or label.code or label.name:
        return label
    return label._replace(name=_TOTAL)


class _Finder:
    """Reads a column from the top, since a name such as 東区 belongs to the city or prefecture before it."""

    def __init__(self, labels: list[_Label], context: Context) -> None:
        self.context, self.directory = context, context.directory
        self.columns = {
            level: CodeColumn.of(
                {label.code for label in labels if label.code and label.level == level}, level, self.directory
            )
            for level in {label.level for label in labels}
        }
        self.by_centre = context.title.says("保健所別") and not context.title.says("市区?町村")
        self.prefecture = context.prefecture or self._shared_prefecture(labels)
        self.containers = {entry.parent for entry in gazetteer.entries().values()} - {"00"}
        self.above = ""
        self.found: dict[tuple[_Label, str], str] = {}

    def find(self, label: _Label) -> str:
        key = (label, "" if label.code else self.above)
        if key not in self.found:
            self.found[key] = area = self._by_code(label) if label.code else self._by_name(label)
            if label.name and label.name != area and area != _TOTAL:
                self.context.area_names.setdefault(area, label.name)
        area = self.found[key]
        if area in self.containers:
            self.above = area
        return area

    def clash(self, label: _Label) -> str:
        """The code of a prefecture beside the name of another."""
        named = [entry.code for entry in gazetteer.find_by_name(label.name) if entry.kind == "prefecture"]
        code = self._by_code(label) if label.code and named else ""
        return label.code if len(code) == 2 and code not in named else ""

    def _by_code(self, label: _Label) -> str:
        if len(label.code) == 2 and label.code > "47" and label.level != "centre" and label.name:
            # Vital statistics list the big cities again under numbers of their own, which change with the years.
            cities = self.directory.areas_named(label.name + "市") or self.directory.areas_named(label.name)
            return cities[0] if len(cities) == 1 else label.name
        if label.name in {"外国", "不詳"} or ("保健所" in label.name and len(label.code) > 4):
            return self._by_name(label)
        return self.columns[label.level].repair(label.code, label.name, label.prefecture, self.directory)

    def _by_name(self, label: _Label) -> str:
        name = label.name
        if name == _TOTAL or _WHOLE_PREFECTURE.fullmatch(name):
            return label.prefecture or (_TOTAL if name == _TOTAL else self.prefecture or name)
        if _JAPAN.fullmatch(name):
            return "00"
        if not name or self.directory.knows(name):
            return name
        centres_only = label.level == "centre" or (self.by_centre and label.level == "area")
        is_prefecture = any(entry.name == name and len(entry.code) == 2 for entry in gazetteer.find_by_name(name))
        hints = [label.prefecture] if label.prefecture else [self.above, self.above[:2], self.prefecture]
        if label.level == "prefecture" or is_prefecture or not ((centres_only and self.prefecture) or label.prefecture):
            hints.append("")
        for within in [hint for hint in hints[:-1] if hint] + hints[-1:]:
            codes = self.directory.areas_named(name, within, centres_only=centres_only and not is_prefecture)
            if len(codes) == 1:
                return codes[0]
        return name

    def _shared_prefecture(self, labels: list[_Label]) -> str:
        found = (self.directory.areas_named(label.name, centres_only=self.by_centre) for label in labels if label.name)
        prefectures = {codes[0][:2] for codes in found if len(codes) == 1} - {"00"}
        return prefectures.pop() if len(prefectures) == 1 else ""


def _whole(parts: set[str], context: Context) -> str:
    """The area that a row called "total" stands for. The total of a few chosen towns is no area."""
    if context.area:
        return context.area
    by_prefecture = Counter(code[:2] for code in parts if context.directory.knows(code) or code == TOKYO_WARDS)
    if len(by_prefecture) >= 46 or (
        len(by_prefecture) > 1 and (context.title.says("都道府県") or context.title.is_national)
    ):
        return "00"
    if len(by_prefecture) != 1:
        return ""
    prefecture = next(iter(by_prefecture))
    centres = {code for code in context.directory.centres if code.startswith(prefecture)}
    towns = {code for code, entry in gazetteer.entries().items() if entry.parent == prefecture}
    covered = any(members and len(members & parts) >= 0.8 * len(members) for members in (centres, towns))
    return prefecture if covered or context.title.says("保健所別") else ""
