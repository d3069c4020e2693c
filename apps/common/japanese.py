"""Japanese text as people type it: character widths, padding, numbers and era dates."""

import re
import unicodedata
from datetime import date
from decimal import Decimal

# The year before each era's first, by its name, its first character and its initial.
_ERA_OFFSETS = {
    spelling: first_year - 1
    for name, initial, first_year in [
        ("明治", "m", 1868),
        ("大正", "t", 1912),
        ("昭和", "s", 1926),
        ("平成", "h", 1989),
        ("令和", "r", 2019),
    ]
    for spelling in (name, name[0], initial)
}
ERA_YEAR = rf"(?:{'|'.join(_ERA_OFFSETS)})\.?(?:元|\d{{1,2}})"
YEAR = rf"(?:{ERA_YEAR}|(?:18|19|20|21)\d\d)"
"""A pattern for a Western or era year, without its 年, in text that went through `fold`."""

_DASHES = dict.fromkeys(map(ord, "‐‑‒–—―−─"), "-")
_INVISIBLE = dict.fromkeys(map(ord, "\0\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\u00ad\x1a"))
# NFKC would turn the footnote mark of 123¹ into a fourth digit.
_SUPERSCRIPTS = dict.fromkeys(map(ord, "⁰¹²³⁴⁵⁶⁷⁸⁹"), "*")
_BEFORE_NFKC: dict[int, str | None] = {**_DASHES, **_INVISIBLE, **_SUPERSCRIPTS, ord("〜"): "~", ord("∼"): "~"}

_NUMBER = re.compile(r"([-+△▲]?) ?([0-9]{1,18}|[1-9][0-9]{0,2}(?:[, '’][0-9]{3}){1,5})(\.[0-9]+)?", re.ASCII)
_DATE = re.compile(rf"({YEAR})[年./-](\d{{1,2}})[月./-](\d{{1,2}})日?")


def normalise(text: str) -> str:
    """Half-width letters and digits, full-width kana, one kind of dash, single spaces and no padding."""
    return " ".join(unicodedata.normalize("NFKC", text.translate(_BEFORE_NFKC)).split())


def squeeze(text: str) -> str:
    """`normalise`, without any spaces: tables pad names from within, as in 全　国."""
    return normalise(text).replace(" ", "")


def fold(text: str) -> str:
    """The form in which two spellings of one word are compared."""
    return squeeze(text).casefold()


def parse_number(text: str) -> Decimal | None:
    """Read 1,234, １２３４ or △12 (minus twelve). Anything else, a decimal comma included, gives None."""
    match = _NUMBER.fullmatch(normalise(text))
    if not match:
        return None
    sign, whole, fraction = match.groups()
    number = Decimal(re.sub(r"\D", "", whole) + (fraction or ""))
    return number if sign in {"", "+"} else -number


def parse_year(text: str) -> int | None:
    """Read 2020, 2020年, 令和２年, 令和元年 or H30. An era may run past its end, as in 平成32年."""
    year = fold(text).removesuffix("年")
    if not re.fullmatch(YEAR, year):
        return None
    if year.isdecimal():
        return int(year)
    era = year.rstrip("0123456789元.")
    number = year.removeprefix(era).lstrip(".").replace("元", "1")
    return _ERA_OFFSETS[era] + int(number) if era in _ERA_OFFSETS and int(number) else None


def parse_date(text: str) -> date | None:
    """Read a date that begins with its year: 2023-04-01, 2023/4/1, 2023年4月1日, 令和5年4月1日 or R5.4.1."""
    match = _DATE.fullmatch(fold(text))
    year = parse_year(match[1]) if match else None
    if not match or not year:
        return None
    try:
        return date(year, int(match[2]), int(match[3]))
    except ValueError:
        return None
