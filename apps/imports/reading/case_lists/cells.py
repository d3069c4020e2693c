"""What one cell of a case list says. Each function gives None for a cell that it cannot read."""

import re
from datetime import date

from apps.common.ages import OPEN_END, UNKNOWN_AGE, AgeClass, parse_age
from apps.common.japanese import fold, normalise, squeeze
from apps.imports.reading.directory import Directory
from apps.imports.reading.vocabulary import words
from apps.imports.reading.vocabulary.categories import category_of
from apps.imports.reading.vocabulary.icd10 import causes_holding, is_external, read_codes
from apps.imports.reading.vocabulary.labels import read_age, read_label
from apps.imports.reading.vocabulary.times import fold_time, read_day, read_time
from apps.registry.causes import bundled_causes

AGE_CLASSES = [AgeClass(0, 1), AgeClass(1, 5), *(AgeClass(age, age + 5) for age in range(5, 100, 5))]
AGE_CLASSES.append(AgeClass(100, OPEN_END))
# Deaths by week and month are too few for finer classes.
BROAD_AGE_CLASSES = [AgeClass(0, 65), AgeClass(65, 75), AgeClass(75, 85), AgeClass(85, OPEN_END)]

_TIME_OF_DAY = re.compile(r"(?:[ T]|(?<=日))(?:午[前後] ?)?\d\d?(?::\d\d|時).*$|\(?(?:頃|推定)\)?$")
_ERA_INITIALS = dict(zip("12345", "mtshr", strict=True))  # as the ministry's and insurers' systems number the eras
_SEX_CODES = {"1": "male", "2": "female", "3": "unknown", "9": "unknown"}
_UNDER_A_YEAR = re.compile(
    r"(?:生後)?(\d{1,3})([かヶケカヵ箇]?月|週間?|日|時間|分|months?|days?)(?:\d+(?:日|時間|分))?"
)
_UNITS_IN_A_YEAR = {
    "[歳才年]|y|yrs?|years?": 1,
    "[かヶケカヵ箇]?月|月齢|months?": 12,
    "週間?|w|weeks?": 53,
    "日齢?|d|days?": 365,
    "時間?|h|hours?": 365 * 24,
    "分|minutes?": 365 * 24 * 60,
}
_YEARS_AND_MONTHS = re.compile(r"(\d{1,3})(?:\.\d+|[歳才]\(?\d+(?:[かヶケカヵ箇]?月|日).*)")


def is_unstated(cell: str) -> bool:
    return cell in {"", "-", "..."} or bool(words.UNSTATED.fullmatch(fold(cell)))


def day_of(cell: str) -> date | None:
    """Also with a time of day after it, and in the packed forms R050504, 5050504 and 202305041320."""
    text = fold(_TIME_OF_DAY.sub("", cell))
    if match := re.fullmatch(r"([1-5mtshr])(\d\d)(\d\d)(\d\d)", text):
        text = f"{_ERA_INITIALS.get(match[1], match[1])}{match[2]}.{match[3]}.{match[4]}"
    elif match := re.fullmatch(r"(\d{8})\d{4}(?:\d\d)?|([2-5]\d{4})\.\d+", text):
        text = match[1] or match[2]
    return read_day(text)


def birthday_of(cell: str) -> date | None:
    """Excel's number for a day before 1955 is too small to be told from other numbers, except in this column."""
    if re.fullmatch(r"\d{3,4}|1\d{4}", cell) and not 1868 <= int(cell) <= 2100:
        return date.fromordinal(date(1899, 12, 30).toordinal() + int(cell))
    return day_of(cell)


def monday_of(cell: str) -> date | None:
    """The first day of a week such as 2025年29週."""
    time = read_time(fold_time(cell), "week") or {}
    try:
        return date.fromisocalendar(int(time["year"]), int(time["week"]), 1)
    except (KeyError, ValueError):
        return None


def joined_date(parts: tuple[str, ...]) -> str:
    """One text for a date whose era, year, month and day stand in columns of their own."""
    if len(parts) == 1 or not any(parts):
        return parts[0]
    if len(parts) == 2:
        return f"{parts[0].removesuffix('年')}年{parts[1].removesuffix('週')}週"
    *era, year, month, day = (part.rstrip("年月日") for part in parts)
    initial = _ERA_INITIALS.get(era[0], era[0]) if era and len(year) < 4 else ""
    return f"{initial}{year}.{month}.{day}"


def sex_of(cell: str) -> str | None:
    """1 is male and 2 female, as in every Japanese register. A word beside the code wins."""
    key = fold(cell)
    word = re.sub(r"^\d+[:._]?(?=\D)", "", key)
    if is_unstated(word) or word in {"その他", "other", "u"}:
        return "unknown"
    return _SEX_CODES.get(key.lstrip("0")) or (read_label(word) or {}).get("sex") or None


def age_class_of(cell: str) -> str | None:
    """The class of 81, 81歳, 0歳3ヶ月 or 10日. A wider class, such as 30代, stays as it is."""
    key = fold(cell)
    if is_unstated(key) or key == "999":
        return UNKNOWN_AGE
    if match := _UNDER_A_YEAR.fullmatch(key):
        key = str(int(match[1]) // (12 if "月" in match[2] or "month" in match[2] else 53 if "週" in match[2] else 365))
    elif match := _YEARS_AND_MONTHS.fullmatch(key):
        key = match[1]
    age = read_age(key)
    return age and (class_holding(parse_age(age), AGE_CLASSES) or age)


def age_in_years(age: str, unit: str) -> str | None:
    """The age as `age_class_of` reads it, from a number whose unit has its own column. No unit means years."""
    number = fold(age)
    if not unit or not number.isdecimal() or number == "999":
        return age
    if is_unstated(unit):
        return ""
    word = re.sub(r"^\d+[:._]?(?=\D)", "", fold(unit))
    for pattern, in_a_year in _UNITS_IN_A_YEAR.items():
        if re.fullmatch(pattern, word):
            return str(int(number) // in_a_year)
    return None


def unit_in_heading(heading: str) -> str:
    """The 月 of 年齢(月) or 年齢(月齢). Empty if the heading names no unit of age."""
    match = re.search(r"\((.+?)[齢数]?\)", fold(heading))
    return match[1] if match and any(re.fullmatch(pattern, match[1]) for pattern in _UNITS_IN_A_YEAR) else ""


def class_holding(age: AgeClass, classes: list[AgeClass]) -> str:
    """Empty if the age reaches over several of them."""
    return next((str(whole) for whole in classes if whole.start <= age.start and age.stop <= whole.stop), "")


def cause_of(cells: tuple[str, ...], directory: Directory) -> str | None:
    """The narrowest cause of 死因簡単分類, from the underlying cause and perhaps the external cause beside it.

    An injury (S, T) says what was hurt. The death counts under the code that says how: a fall, a crash, a suicide.
    """
    words_in_cells = [word for cell in cells for word in re.split(r"[\s/,、・;()]+", normalise(cell))]
    coded = [codes for text in [*cells[:1], *words_in_cells] if (codes := read_codes(text))]
    if not coded:
        named = category_of(cells[0], "deaths", directory)
        return named if named in bundled_causes() else None
    fitting = coded[:1] if causes_holding(coded[0]) else list(filter(is_external, coded))
    return causes_holding(fitting[0])[-1] if fitting else None


def town_in(address: str, directory: Directory) -> str:
    """福岡市博多区 in 福岡市博多区博多駅前2丁目. Empty if it begins with no municipality."""
    text = squeeze(address)
    for end in range(len(text), 1, -1):
        name = text[:end]
        if name.endswith(tuple("市区町村")):
            without_district = re.sub(r"(?<=[都道府県])[^都道府県]+郡", "", name)
            for spelling in (name, without_district):
                if any(len(code) == 5 for code in directory.areas_named(spelling)):
                    return spelling
    return ""
