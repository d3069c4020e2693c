"""From strips whose axes are known to the facets of each row or column."""

import re
from itertools import pairwise

from apps.common.records import Source
from apps.common.sheets.limits import MAX_PROBLEMS
from apps.common.sheets.problems import FileProblem, some
from apps.common.text import N_
from apps.imports.reading.context import Context
from apps.imports.reading.layout.strips import Strip
from apps.imports.reading.meaning.axes import AREA_AXES
from apps.imports.reading.meaning.places import read_places
from apps.imports.reading.vocabulary import words
from apps.imports.reading.vocabulary.age_runs import make_up_infancy, may_overlap
from apps.imports.reading.vocabulary.categories import (
    is_sentinel_heading,
    split_cause,
    split_measure,
    with_leading_zero,
)
from apps.imports.reading.vocabulary.facets import NOT_KEPT, RATE, TIME_AXES, Facets
from apps.imports.reading.vocabulary.labels import (
    is_total,
    label_key,
    read_age,
    read_age_from_date,
    read_label,
    read_scale,
)
from apps.imports.reading.vocabulary.subgroups import is_subgroup
from apps.imports.reading.vocabulary.times import NOT_A_PERIOD, WHOLE_YEAR, make_a_year, read_time
from apps.registry.diseases import in_japanese

_UNREADABLE = {
    "sex": N_("“%(text)s” is not a sex. Write male, female or unknown, or leave it empty for both."),
    "age": N_("“%(text)s” is not an age class. Write 0, 0-4, 85+ or unknown, or leave it empty for all ages."),
    "kind": N_("“%(text)s” is not a kind of data, such as population, births, deaths or reports."),
    "category": N_("“%(text)s” is garbled. Download the file again, or save it as UTF-8."),
    **dict.fromkeys(words.TIME_UNITS, NOT_A_PERIOD),
}
_SEX_CODES = {"0": "", "1": "male", "2": "female", "9": "unknown"}
_SOURCES = {label_key(text): source.value for source in Source for text in (source.value, source.name)}


def read_strips(strips: list[Strip], context: Context) -> list[list[Facets]]:
    """For each strip, the facets at each position. All the strips of areas make one."""
    areas = [strip for strip in strips if strip.axis in AREA_AXES and not strip.across]
    lines = [read_places(areas, context)] if areas else []
    areas = [strip for strip in strips if strip.axis in AREA_AXES and strip.across]
    lines += [_read_area_headings(areas, context)] if areas else []
    for strip in strips:
        if strip.axis not in AREA_AXES:
            meanings = _meanings(strip, context)
            line = [meanings[cell] for cell in strip.cells]
            lines.append(_with_years(line, list(meanings.values()), context))
    return lines


def _with_years(line: list[Facets], distinct: list[Facets], context: Context) -> list[Facets]:
    """In 2020年11月, 12月, 2021年1月, a month without a year is in the year written last."""
    context.last_week = max([context.last_week, *(_number(facets) for facets in distinct if "week" in facets)])
    numbers = [_number(facets) for facets in distinct if "year" not in facets and _number(facets)]
    if not numbers:
        return line
    step = -1 if _runs_backwards(distinct) else 1
    numbers = numbers[::step]
    steps_back = sum(later < earlier for earlier, later in pairwise(numbers))
    context.passes_new_year |= steps_back == 1 and numbers[0] > numbers[-1] and len(numbers) > 2
    completed, year, last, after_gap = [], "", 0, False
    seen: set[int] = set()
    for facets in line:
        number = _number(facets)
        if "year" in facets:
            year, seen = facets["year"], set()
        elif number and year:
            # After a total, a month that was already listed begins the same months again, for another group.
            is_new_year = last and (number - last) * step < 0 and not (after_gap and number in seen)
            year = str(int(year) + step) if is_new_year and year.isdecimal() else year
            facets = facets | {"year": year}
        completed.append(facets)
        after_gap = not number
        if number or "year" in facets:
            last = number
            seen.add(number)
    return completed


def _runs_backwards(distinct: list[Facets]) -> bool:
    """Whether the newest comes first. The years tell, and else the shorter way round the calendar."""
    years = [int(facets["year"]) for facets in distinct if facets.get("year", "").isdecimal()]
    if years and years[0] != years[-1]:
        return years[0] > years[-1]
    steps = [later - earlier for earlier, later in pairwise(filter(None, map(_number, distinct)))]
    cycle = 53 if any("week" in facets for facets in distinct) else 12
    is_shorter = sum(-step % cycle for step in steps) < sum(step % cycle for step in steps)
    return is_shorter and any(step < 0 for step in steps)


def _number(facets: Facets) -> int:
    number = facets.get("week") or facets.get("month", "")
    return int(number) if number.isdecimal() else 0


def _read_area_headings(strips: list[Strip], context: Context) -> list[Facets]:
    """A row of areas may also hold a heading of another sort, such as that of a rate."""
    others = [read_label(cell) for cell in strips[-1].cells]
    return [other or area for other, area in zip(others, read_places(strips, context), strict=True)]


def _meanings(strip: Strip, context: Context) -> dict[str, Facets]:
    labels = strip.labels
    meanings: dict[str, Facets] = {"": {}}
    unknown = []
    for label in labels:
        facets = _meaning(label, strip, labels, context)
        if facets is None and (label not in strip.sections or is_subgroup(label)):
            unknown.append(label)
        meanings[label] = facets or {}
    if make_a_year({facets["month"] for facets in meanings.values() if set(facets) == {"month"}}):
        meanings |= {label: {"month": WHOLE_YEAR} for label in labels if is_total(label)}
    _settle_ages(meanings, context)
    if strip.axis == "age" and not context.is_record_file and (message := _doubt_about_ages(labels)):
        context.errors.append(strip.problem(0, message))
    for before, label in pairwise(labels if strip.axis == "category" else []):
        # After a cause, うち男 may be of that cause or of all.
        is_part = label.lstrip("(").startswith("うち") and meanings[label] and "category" not in meanings[label]
        if is_part and strip.across and ("category" in meanings[before] or before in unknown):
            unknown.append(label)
    if not unknown:
        return meanings
    if strip.axis in _UNREADABLE and not strip.across and (strip.axis != "kind" or context.is_record_file):
        bad = set(unknown)
        places = [index for index, cell in enumerate(strip.cells) if cell in bad][:MAX_PROBLEMS]
        context.errors += [
            strip.problem(index, _UNREADABLE[strip.axis], text=strip.cells[index][:40]) for index in places
        ]
    elif strip.across or strip.axis or any(map(is_total, labels)) or any(map(is_subgroup, unknown)):
        meanings.update({label: {"unknown": label} for label in unknown})
    else:
        message = N_(
            "The column “%(name)s” (%(labels)s) was not understood, and the numbers are taken to be of everyone. "
            "If it narrows them to a part, do not store the file."
        )
        params: dict[str, str | int] = {"name": strip.name, "labels": some(unknown, 3)}
        context.warnings.append(FileProblem(message, params, column=strip.line, is_doubt=True))
    return meanings


def _settle_ages(meanings: dict[str, Facets], context: Context) -> None:
    """Months of age add up to age 0, unless that is given or they leave a gap. A note may open the last age."""
    months = [facets["months"] for facets in meanings.values() if "months" in facets]
    has_whole_year = any(facets.get("age") == "0" and "months" not in facets for facets in meanings.values())
    for label, facets in meanings.items():
        if "months" in facets and has_whole_year:
            meanings[label] = {"omit": NOT_KEPT}
        elif "months" in facets and not make_up_infancy(list(dict.fromkeys(months))):
            meanings[label] = {"unknown": label}
        elif context.open_age and facets.get("age") == context.open_age:
            meanings[label] = facets | {"age": f"{context.open_age}+"}


def _meaning(label: str, strip: Strip, labels: list[str], context: Context) -> Facets | None:
    key, axis = label_key(label), strip.axis
    if axis == "unit":
        return _unit(key)
    if axis == "hidden":  # The API's mark for a count that it kept from its reader; it is not withheld at the source.
        return {"omit": NOT_KEPT} if key == "true" else {}
    if axis == "source":
        return {"source": _SOURCES[key]} if key in _SOURCES else {}
    if axis == "district":
        return {} if is_total(label) or label == "-" else {"omit": NOT_KEPT, "district": f"{strip.name}: {label}"}
    if axis == "icd" and not is_total(label):
        return {"category": label}
    if is_total(label):
        return {"omit": NOT_KEPT} if axis == "kind" and context.is_record_file else _total(axis)
    if axis == "breakdown":
        return (read_label(label) or None) if "nationality" in (read_label(label) or {}) else None
    if axis in {"age", "sex"} and words.UNSTATED.fullmatch(key):
        return {"age": "unknown"} if axis == "age" else {"sex": "unknown"}
    if axis == "age" and (age := read_age(key.removesuffix(".0")) or read_age_from_date(key)):
        return {"age": age}
    if axis == "sex" and {"1", "2"} <= set(labels) and key in _SEX_CODES:
        return {"sex": _SEX_CODES[key]}
    if axis in words.TIME_UNITS:
        worded = read_label(label)
        is_time = bool(worded) and set(worded or {}) <= {*TIME_AXES, "status"}  # such as 1899 明治32年
        return read_time(key.removesuffix(".0"), axis) or (worded if strip.across or is_time else None)
    facets = read_label(label)
    if context.kind == "office_counts" and _may_name_counts(strip, context) and _names_own_count(label, facets):
        return {"category": label}
    if axis == "category" and (facets is None or context.is_record_file):
        return _category(label, context)
    if context.is_record_file and axis in {"sex", "age"} and axis not in (facets or {}):
        return None
    return facets


def _may_name_counts(strip: Strip, context: Context) -> bool:
    return strip.across or (strip.axis == "kind" and not context.is_record_file)


def _names_own_count(label: str, facets: Facets | None) -> bool:
    """Any heading may name one of an office's own counts, also one such as 転入者数 or 患者数. Only rates do not."""
    if facets is None:
        return not re.search(words.RATES, label)
    return facets.get("omit", RATE) != RATE or facets.get("kind", "office_counts") != "office_counts"


def _unit(key: str) -> Facets | None:
    if re.search(words.RATES, key):
        return {"omit": RATE}
    scale = read_scale(key) or (read_label(key) or {}).get("scale")
    return None if not scale and re.search(r"[\d十百千万]", key) else {"scale": scale or "1"}


def _total(axis: str) -> Facets:
    if axis in words.TIME_UNITS:
        return {"omit": NOT_KEPT}
    return {"sex": ""} if axis == "sex" else {"age": ""} if axis == "age" else {}


def _category(label: str, context: Context) -> Facets | None:
    if "\ufffd" in label or "??" in label:
        return None
    if context.is_record_file:
        return {"category": label}
    if words.UNSTATED.fullmatch(label_key(label)):
        return {"category": "unknown"}
    if is_sentinel_heading(label):
        return {"kind": "sentinels", "category": label}
    label, kind = split_measure(label)
    label = in_japanese(label)
    code, name = split_cause(with_leading_zero(label))
    if code and name:
        context.category_names[code] = name
    return {"category": label, "kind": kind} if kind else {"category": label}


def _doubt_about_ages(labels: list[str]) -> str:
    numbers = [int(label) for label in labels if label.isdecimal() and len(label) < 4]
    if len(numbers) > 3 and all(number % 5 == 0 or number == 1 for number in numbers):
        return N_("The ages 0, 5, 10, … may be single ages or classes. Write classes as 0-4, 5-9, ….")
    if may_overlap(labels):
        return N_("The age classes have only upper limits, so they may overlap or not. Write them as 0-9, 10-19, ….")
    return ""
