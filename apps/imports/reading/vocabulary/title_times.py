"""The periods that a title names."""

import re

from apps.common.japanese import ERA_YEAR, YEAR, fold
from apps.imports.reading.vocabulary.facets import Facets
from apps.imports.reading.vocabulary.times import read_time

_TIME = re.compile(
    rf"(?<![\da-z.])(?:{YEAR}年?[-~]{YEAR}年?(?![\d度])|{ERA_YEAR}年?[-~]\d\d?年|fy{YEAR}|\d{{4}}-?w\d\d?"
    rf"|{YEAR}[./-]\d\d?(?:[./-]\d\d?)?|{YEAR}年(?:度|\(\d{{4}}年\))?(?: ?第?\d\d?週| ?\d\d?月(?:\d\d?日)?)?"
    rf"|{YEAR}(?![\dg人]))(?!\d)"
)
_NOT_THE_PERIOD = re.compile(
    r"(?:作成|公表|公開|更新|発行|出力|集計日|市区町村時点|export|creat|generat|print|updat|download|collected)"
    r"[^\d|]{0,12}?(?=\d|令和|平成)[^ |]+"
    r"|[^ |(]*\d日?(?:作成|公表|更新|発行|出力)"
    r"|(?:昭和|平成)?\d+年[^ |]{0,12}モデル人口|表番号\S* \S+"
)
_REFERENCE_DAYS = {("1", "1"), ("3", "31"), ("10", "1")}
_WEEK = re.compile(r"(?<![\d満])(\d\d?)(?:週(?![間以未区階])|(?:st|nd|rd|th) week)|week ?(\d\d?)\b")
_MONTHS = re.compile(
    r"(?:(?<![^\s(の])|(?<=[各毎]年))(?:\d\d?月?[~-])?\d\d?月"
    r"(?:末?まで|以[降後前]|(?=[分中期の)\s]|$)(?! ?(?:作成|公[表開]|更新|発行|改訂|現在|時点)))"
    r"|第[1-4]四半期|[上下]半期"
)
_STRETCH = re.compile(
    rf"({YEAR}年) ?第?(\d\d?週|\d\d?月(?:\d\d?日)?|\d\d?(?=[~-]\d+([週月]))) ?(?:[~-]|から) ?(?:同年|\1)?"
    r"第?(\d\d?週|\d\d?月(?:\d\d?日)?)"
)


def times_in(text: str) -> tuple[Facets, ...]:
    text = _STRETCH.sub(_both_ends, _about_the_period(text))
    times = [time for found in _TIME.findall(text) if (time := read_time(fold(found)))]
    times = [time for time in times if not _is_day_of_work(time, times, text)]
    weeks = {int(before or after) for before, after in _WEEK.findall(text)}
    if len(weeks) == 1 and times and not any("week" in time for time in times):
        times.append({"year": times[0]["year"], "week": str(weeks.pop())})
    if len(times) == 1 and set(times[0]) == {"year"}:
        times = [times[0] | {"month": part} for part in _months(text)] or times
    return tuple(time for index, time in enumerate(times) if time not in times[:index])


def part_of_year_in(text: str) -> Facets:
    """The week or months of a title that names no year."""
    text = _about_the_period(text)
    weeks = re.findall(r"第(\d\d?)週(?![以未])", text)
    if len(set(weeks)) == 1:
        return {"week": str(int(weeks[0]))}
    months = ", ".join(dict.fromkeys(_months(text)))
    return {"month": months} if months else {}


def _about_the_period(text: str) -> str:
    return _NOT_THE_PERIOD.sub(" ", re.sub(r"(?<=[\d年月和成第]) (?=\d+ ?[年月日週]|[年月日週])", "", text))


def _months(text: str) -> list[str]:
    """One that is no period, such as 上半期 or 6月まで, stays as written, so that it cannot pass for the year."""
    parts = _MONTHS.findall(re.sub(" ?~ ?", "~", text))
    return [(read_time(part) or {}).get("month", part) for part in parts]


def _is_day_of_work(time: Facets, times: list[Facets], text: str) -> bool:
    """A stray day of another year than the table's, on which no population is taken, is when someone saved it."""
    if "day" not in time or (time["month"], time["day"]) in _REFERENCE_DAYS or re.search("現在|時点|as of", text):
        return False
    dated = [other for other in times if "day" not in other or (other["month"], other["day"]) in _REFERENCE_DAYS]
    # A fiscal year ends in the calendar year after its own.
    last_years = [int(other["year"][-4:]) + ("FY" in other["year"]) for other in dated if "Q" not in other["year"]]
    return bool(last_years) and max(last_years) < int(time["year"][-4:])


def _both_ends(stretch: re.Match[str]) -> str:
    """2024年1週~5週 is not the first week, and 2024年1月~12月 is the year, as 4月~6月 is a quarter."""
    year, first, last = stretch[1], stretch[2] + (stretch[3] or ""), stretch[4]
    if re.fullmatch("0?1月(?:0?1日)?12月(?:31日)?", first + last):
        return f"{year} "
    if re.fullmatch("0?1月0?3月|0?4月0?6月|0?7月0?9月|10月12月", first + last):
        return f"{year} ({first}~{last})"
    return f"{year}{first} {year}{last}"
