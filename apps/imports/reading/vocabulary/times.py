"""Years, months, weeks and days in all their spellings, and the period that they make together."""

import re
from datetime import date, timedelta

from apps.common.japanese import ERA_YEAR, YEAR, fold, normalise, parse_date, parse_year
from apps.common.text import N_
from apps.imports.reading.vocabulary.facets import Facets

WHOLE_YEAR = "all"
"""The month of a total over all twelve."""

NOT_A_DAY = N_("“%(text)s” is not a date, or could be read as two. Write 2024-04-01 or R6.4.1.")
NOT_A_PERIOD = N_("“%(text)s” is not a period, or could be read as two. Write 2020, 2020-04, 2024-W05 or 2021-01-01.")

_MONTH_NAMES = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_MONTH = (
    "(jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?"
    r"|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)\.?"
)
# A bracket that restates the time or names the weekday, and "as of".
_DECORATION = re.compile(r"\((?:[^()]*\d[^()歳]*|[月火水木金土日a-d])\)|末?(?:現在|時点|分|中)$|(?<=[月度])末$")
# In another zone than Japan's, only midnight is sure to mean its own date.
_CLOCK = re.compile(
    r"(?:(?<=[\d)])[ T]|(?<=[日)]) ?)"
    r"(?:0?0:00(?::00(?:\.0+)?)? ?(?:Z|\+00:?00)|\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?\+09:?00)?)$",
    re.I,
)
_STRETCH_IN_BRACKET = re.compile(
    rf"\((?:{YEAR}年)?第?(\d\d?)[月週]?(?:\d\d?日)?(?:[-~]|から)(?:{YEAR}年)?第?(\d\d?)([月週])[^()]*\)"
)
_PART_IN_BRACKET = re.compile(r"\((?:第?\d\d?[月週]分?|第\d四半期|(?!12月|第?5[23]週)[^()]*[月週日]末?まで[^()]*)\)")
_QUARTERS = ["1-3", "4-6", "7-9", "10-12"]
_NUMBERED_QUARTERS = ["Q1", "Q2", "Q3", "Q4"]
_MONTH_NUMBERS = [str(number) for number in range(1, 13)]
_EXCEL_EPOCH = date(1899, 12, 30)


def read_time(text: str, unit: str = "") -> Facets | None:
    """Read folded text. `unit` is what the column's name promises: year, fiscal, month, week, day or period."""
    if _narrows_its_year(text):
        return None
    text = _DECORATION.sub("", re.sub(r"^([12]),(\d{3})$", r"\1\2", text) if unit else text)
    day = _read_day(text, unit)
    if day and unit == "week":
        return {"year": str(day.isocalendar().year), "week": str(day.isocalendar().week)}
    if day and unit == "month" and day.day == 1:  # Excel shows a month but saves its first day.
        return {"year": str(day.year), "month": str(day.month)}
    if day:
        return {"year": str(day.year), "month": str(day.month), "day": str(day.day)}
    return _read_years(text, unit) or _read_months(text) or _read_part_of_year(text, unit)


def read_day(cell: str) -> date | None:
    return _read_day(_DECORATION.sub("", fold_time(cell)), "day")


def fold_time(cell: str) -> str:
    """A cell as `read_time` takes it."""
    return fold(without_clock(cell))


def without_clock(cell: str) -> str:
    """The time of day must go before the spaces do: 4/10 0:00 and 4/1 00:00 fold to the same text."""
    return _CLOCK.sub("", normalise(cell)) if ":" in cell or "：" in cell else cell


def spell_period(year: str, month: str, week: str, day: str) -> str | None:
    """The period as a record spells it, or None if there is no such period."""
    if month == WHOLE_YEAR or not (month or week or day):
        return year
    if not year.removeprefix("FY").isdecimal() or (week and year.startswith("FY")):
        return None
    if month and not month.isdecimal():
        return None if day else _spell_months(year, month)
    number = int(year.removeprefix("FY")) + (year.startswith("FY") and int(month or 0) < 4)
    try:
        if week:
            date.fromisocalendar(number, int(week), 1)
            return f"{number}-W{int(week):02}"
        first = date(number, int(month or 0), int(day or 1))
    except ValueError:
        return None
    return first.isoformat() if day else f"{first:%Y-%m}"


def _spell_months(year: str, months: str) -> str | None:
    """`months` is a stretch (4-6), or a quarter (Q1), which in a fiscal year is counted from April."""
    is_fiscal = year.startswith("FY")
    if months == ("4-3" if is_fiscal else "1-12"):
        return year
    if months in _NUMBERED_QUARTERS:
        quarter = (int(months[1]) - 1 + is_fiscal) % 4 + 1
    elif months in _QUARTERS:
        quarter = _QUARTERS.index(months) + 1
    else:
        return None
    return f"{int(year.removeprefix('FY')) + (is_fiscal and quarter == 1)}-Q{quarter}"


def make_a_year(months: set[str]) -> bool:
    """Whether all twelve months, or all four quarters, are among these."""
    return any(months.issuperset(parts) for parts in (_MONTH_NUMBERS, _QUARTERS, _NUMBERED_QUARTERS))


def month_number(name: str) -> int:
    return _MONTH_NAMES.index(name[:3]) + 1


def _narrows_its_year(text: str) -> bool:
    """2024年(1~6月) is not the year 2024, but 2024年(1~12月) and 2024年度(4月~3月) are whole years."""
    if "(" not in text or not _read_years(_DECORATION.sub("", text), ""):
        return False
    if stretch := _STRETCH_IN_BRACKET.search(text):
        first, last = int(stretch[1]), int(stretch[2])
        return (first, last) not in ([(1, 12), (4, 3)] if stretch[3] == "月" else [(1, 52), (1, 53)])
    return bool(_PART_IN_BRACKET.search(text))


def _read_day(text: str, unit: str) -> date | None:
    if match := re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text):
        return parse_date("-".join(match.groups())) if unit else None
    if re.fullmatch(r"[2-5]\d{4}", text):
        return _EXCEL_EPOCH + timedelta(days=int(text)) if unit in {"day", "month", "week", "period"} else None
    if match := re.fullmatch(rf"{_MONTH}(\d\d?),(\d{{4}})", text):
        return parse_date(f"{match[3]}-{month_number(match[1])}-{match[2]}")
    if match := re.fullmatch(rf"(\d\d?)-?{_MONTH}[-,]?(\d{{4}})", text):
        return parse_date(f"{match[3]}-{month_number(match[2])}-{match[1]}")
    if match := re.fullmatch(r"(\d\d?)[./-](\d\d?)[./-](\d{4})", text):
        # With the year last, 1/2/2024 may be in January or February: only a date with one reading is taken.
        readings = {parse_date(f"{match[3]}-{a}-{b}") for a, b in [(match[1], match[2]), (match[2], match[1])]}
        return (readings - {None}).pop() if len(readings - {None}) == 1 else None
    return parse_date(text)


def _read_years(text: str, unit: str) -> Facets | None:
    if match := re.fullmatch(rf"({YEAR})(?:年次?|000000)?", text):
        year = parse_year(match[1])
        return {"year": f"FY{year}" if unit == "fiscal" else str(year)} if year else None
    if match := re.fullmatch(rf"({YEAR})(?:年度|fy)|fy({YEAR})", text):
        year = parse_year(match[1] or match[2])
        return {"year": f"FY{year}"} if year else None
    if match := re.fullmatch(r"(\d{4})-?q([1-4])", text):
        return {"year": f"{match[1]}-Q{match[2]}"}
    if match := re.fullmatch(rf"({YEAR})年?[-~]({YEAR})年?|({ERA_YEAR})年?[-~](\d\d?)年", text):
        first = parse_year(match[1] or match[3])
        last = parse_year(match[2] or match[3].rstrip("0123456789元") + match[4])
        if first and last and first < last and unit != "fiscal":
            return {"year": f"{first}-{last}"}
    return None


def _read_months(text: str) -> Facets | None:
    """Months that make a quarter or a year, such as 4~6月 or 第2四半期, perhaps after their year."""
    match = re.fullmatch(rf"({YEAR}年度?)?(?:(\d\d?)月?[-~](\d\d?)月期?|第([1-4])四半期|q([1-4]))", text)
    if not match:
        return None
    year, first, last, quarter, short_quarter = match.groups()
    months = f"{int(first)}-{int(last)}" if first else f"Q{quarter or short_quarter}"
    if first and months not in [*_QUARTERS, "1-12", "4-3"]:
        return None
    return {**(_read_years(year or "", "") or {}), "month": months}


def _read_part_of_year(text: str, unit: str) -> Facets | None:
    if unit in {"week", "month"} and re.fullmatch(r"\d{6}|\d{4}[-/]\d\d?", text):
        text = f"{text[:4]}年{text[4:].lstrip('-/')}{'週' if unit == 'week' else '月'}"
    elif re.fullmatch(r"\d\d?", text):
        text += {"week": "週", "month": "月", "day": "日"}.get(unit, "")
    elif match := re.fullmatch(rf"{_MONTH}(?:[-,]?(\d{{4}}))?", text):
        text = f"{match[2] + '年' if match[2] else ''}{month_number(match[1])}月"
    elif match := re.fullmatch(rf"({YEAR})[./-](\d\d?)", text):
        text = f"{match[1]}年{match[2]}月"
    elif match := re.fullmatch(r"(?:(\d{4})[-/,]?)?w(?:eek|k)?(\d\d?)", text):
        text = f"{match[1] + '年' if match[1] else ''}{match[2]}週"
    match = re.fullmatch(rf"(?:({YEAR})年(度?))?(?:第?(\d\d?)週|(?:(\d\d?)月)?(?:(\d\d?)日)?)", text)
    if not match or not any(match.groups()[2:]) or (match[1] and not parse_year(match[1])):
        return None
    year = f"{'FY' if match[2] else ''}{parse_year(match[1])}" if match[1] else None
    parts: Facets = {"year": year or "", "week": match[3], "month": match[4], "day": match[5]}
    return {axis: value.lstrip("0") or "0" for axis, value in parts.items() if value}
