"""Recognising what a strip of labels lists: areas, periods, sexes, ages, categories or measures."""

import re
from collections import Counter

from apps.imports.reading import words
from apps.imports.reading.area_codes import split_area
from apps.imports.reading.categories import CATEGORISED_KINDS, looks_like_category
from apps.imports.reading.context import Context
from apps.imports.reading.facets import TIME_AXES
from apps.imports.reading.labels import is_total, label_key, read_age_from_date, read_label
from apps.imports.reading.outlines import split_outline
from apps.imports.reading.strips import Strip

AREA_AXES = frozenset(words.AREA_LEVELS)
_OPEN_AXES = AREA_AXES | {"category", "breakdown"}
_LIKE_AN_AREA = re.compile(r"全国$|.(?:[都道府県市区町村郡]|保健所|管内|医療圏|[小中]学校)計?$")
_BY_AREA = r"保健所|市区?町村|医療圏|地域別|地区別|管内"
_NUMBERS_IN_HEADINGS = [("年齢|age", "age"), ("週|week", "week"), ("月別|month", "month")]


def assign_axes(strips: list[Strip], context: Context) -> list[Strip]:
    """Give each strip its axis. Columns of codes that only repeat a column of names are dropped."""
    assigned: list[Strip] = []
    for strip in strips:
        if (
            strip.is_code
            or (context.is_record_file and strip.axis)
            or strip.axis in {"unit", "source", "hidden", "breakdown"}
        ):
            assigned.append(strip)
        else:
            has_areas = any(other.axis in AREA_AXES for other in [*assigned, *strips])
            assigned += _assign(strip, context, has_areas)
    return _pair_codes(assigned)


def _assign(strip: Strip, context: Context, has_areas: bool) -> list[Strip]:
    meanings = {label: _axis_of_word(label) for label in strip.labels}
    names = [label for label, axis in meanings.items() if axis is None and not _is_unstated(label)]
    listed = [label for label in names if label not in strip.sections]
    worded = Counter(axis for axis in meanings.values() if axis)
    own_axis = "" if strip.axis == "label" else strip.axis
    if own_axis and own_axis not in _OPEN_AXES and not worded and _axis_of_names(listed, strip, context, True):
        own_axis = ""  # The corner cell named the headings, not the labels below it.
    if "age" in worded:
        listed = [label for label in listed if not read_age_from_date(label_key(label))]
    name_axis = (
        own_axis if own_axis in _OPEN_AXES else _axis_of_names(listed, strip, context, has_areas or bool(worded))
    )
    if strip.across:
        return [strip.with_cells(strip.cells, name_axis or own_axis or _heading_axis(listed, worded, context))]
    main_axis = own_axis or (name_axis if listed else "") or next(iter(dict(worded.most_common(1))), "")
    axes = {}
    for label, axis in meanings.items():
        if axis is None and label in strip.sections:
            axis = _axis_of_names([label], strip, context, True) or None
            axis = main_axis if axis in AREA_AXES and main_axis in AREA_AXES else axis
        elif axis is None:
            axis = name_axis if name_axis and (label in names or not worded) else _closed_axis(worded, main_axis)
        elif axis == "period" and main_axis in words.TIME_UNITS:
            axis = main_axis
        if axis is not None and (axis or is_total(label)):
            axes[label] = axis
    if len(set(axes.values()) - {""}) > 1:
        return split_outline(strip, axes)
    return [strip.with_cells(strip.cells, next(filter(None, axes.values()), main_axis))]


def _is_unstated(label: str) -> bool:
    return bool(words.UNSTATED.fullmatch(label_key(label)))


def _axis_of_word(label: str) -> str | None:
    """The axis of a label made of known words, "" if it names none, and None if it is the name of something."""
    facets = {} if is_total(label) else read_label(label)
    if facets is None:
        return None
    axis = next(iter(facets), "")
    return "period" if axis in TIME_AXES else "kind" if axis in {"omit", "scale"} else axis


def _closed_axis(worded: Counter[str], main_axis: str) -> str:
    return "age" if "age" in worded else main_axis


def _axis_of_names(names: list[str], strip: Strip, context: Context, has_areas: bool) -> str:
    if not names or all(name.isdecimal() and len(name) < 4 for name in names):
        return ""
    areas = sum(_looks_like_area(name, context) for name in names)
    categories = sum(looks_like_category(name, context.directory) for name in names)
    if max(areas, categories) >= len(names) * 0.3:
        return "area" if areas > categories else "category"
    by_area = context.title.says(_BY_AREA) or (context.kind in CATEGORISED_KINDS and not context.area)
    return "area" if by_area and not has_areas and not strip.across else ""


def _looks_like_area(label: str, context: Context) -> bool:
    code, name = split_area(label)
    if not name:
        return context.directory.knows(code) or context.directory.knows(code[:5].removesuffix("000"))
    return bool(_LIKE_AN_AREA.search(name) or context.directory.areas_named(name))


def _heading_axis(names: list[str], worded: Counter[str], context: Context) -> str:
    if names and all(name.isdecimal() for name in names) and not worded:
        return next((axis for pattern, axis in _NUMBERS_IN_HEADINGS if context.title.says(pattern)), "")
    if names and not worded and (context.kind in CATEGORISED_KINDS or context.title.says("死因")):
        return "category" if not context.title.says("場所") else ""
    main_axis = next(iter(dict(worded.most_common(1))), "")
    return main_axis if main_axis in {"age", "sex", "category"} else ""


def _are_cause_codes(strip: Strip) -> bool:
    return all(re.fullmatch(r"\d{4,5}|[A-Z][a-z]\d\d", label) for label in strip.labels)


def _pair_codes(strips: list[Strip]) -> list[Strip]:
    paired = []
    for index, strip in enumerate(strips):
        beside = next((other for other in strips[index + 1 :] if not other.is_code), None)
        if strip.is_code and not strip.axis and beside and beside.axis == "category" and _are_cause_codes(strip):
            strip.axis = "category"
        same_axis = [other for other in strips if other.axis == strip.axis and not other.is_code]
        if not strip.is_code or strip.axis in AREA_AXES:
            paired.append(strip)
        elif not strip.axis and beside is not None and beside.axis in AREA_AXES:
            paired.append(strip.with_cells(strip.cells, beside.axis))
        elif not strip.axis and beside is not None and not beside.axis:
            beside.axis = "breakdown"  # e-Stat gave it a code, so it is an axis, though none that we know.
        elif strip.axis and not same_axis:
            paired.append(strip)
        elif strip.axis == "category" and "_code" not in strip.name and " コード" not in strip.name:
            # e-Stat's own numbering, under those two headings, is not that of the list of causes.
            named = same_axis[0]
            coded = [f"{code}:{name}" if code else name for code, name in zip(strip.cells, named.cells, strict=True)]
            named.cells = coded
    return paired
