"""The meaning of one heading or row label, and of the name of a column."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from apps.common.japanese import fold
from apps.imports.reading.vocabulary import words
from apps.imports.reading.vocabulary.facets import Facets
from apps.imports.reading.vocabulary.times import month_number, read_time, without_clock

_LONGEST_LABEL = 60
_OLDEST = 130
_FOOTNOTE = re.compile(r"[※*†]+\d?$|^[※*]|\(注\d?\)|(?<=[^\d(])注?\d\)$|\(?(?:年齢)?不詳を?含む\)?")
_SEPARATORS = "()[]【】「」<>_/・,、:の"
_AGE_UNIT = r"(?:歳|才|y(?:ea)?rs?(?:old)?|y)?"
_POWERS = {"十": 10, "百": 100, "千": 1000, "万": 10_000}
INFANT_MONTHS = re.compile(r"(?:(\d\d?)(?:[かヶケカヵ箇]月)?)?([-~])?(\d\d?)[かヶケカヵ箇]月(未満|以下)?")
# The classes that Excel turns into dates: 5-9 becomes 9 May.
_AGES_LIKE_DATES = {(1, 4), (5, 9), (10, 14)}


class AxisName(NamedTuple):
    axis: str  # A key of `words.AXIS_NAMES`; empty for a column of codes that does not say of what.
    is_code: bool = False


@lru_cache(maxsize=4096)
def read_axis_name(cell: str) -> AxisName | None:
    """What a cell such as 都道府県, 団体コード or age_group says of the column below it."""
    text = re.sub(r"\(.*\)|\[.*\]|【.*】|^/|^#(?=.)", "", fold(cell)).replace("-", "_")
    if words.AXIS_NAMES["ignored"].fullmatch(text):
        return AxisName("ignored")
    stem = re.sub(r"_?(?:コード|code)$|(?<=[県村所体域因設])番号$|_(?:id|cd)$", "", text)
    for name in (stem, re.sub(r"_?(?:名称?|別|name|label)$", "", stem)):
        for axis, pattern in words.AXIS_NAMES.items():
            if pattern.fullmatch(name):
                return AxisName(axis, stem != text)
    return AxisName("", is_code=True) if stem != text and len(text) < _LONGEST_LABEL and not text[0].isdigit() else None


def label_key(cell: str) -> str:
    """A label without its padding, footnote marks and the code that e-Stat puts before it."""
    cell = without_clock(cell)
    return _FOOTNOTE.sub("", fold(re.sub(r" \d\)$|^(?!(?:19|20)\d\d\D)[A-Z]?\d+[_:](?=\D|\d+ ?[歳~])", "", cell)))


def is_total(cell: str) -> bool:
    """総数(年齢) is a total, but 総数(男) is that of one sex."""
    word, bracket = [*re.split(r"(\(.*\))$", label_key(cell).lstrip("0")), ""][:2]
    return bool(words.TOTAL.fullmatch(word)) and not any((read_label(bracket) or {}).values())


def read_label(cell: str) -> Facets | None:
    """The facets of a label made of known words, such as 死亡数(男) or female_0-4. Names of things give None."""
    text = label_key(cell)
    return _read_words(text) if len(text) <= _LONGEST_LABEL else None


def read_whole_word(cell: str) -> Facets | None:
    return _read_word(label_key(cell))


def read_age(text: str) -> str | None:
    """An age class from folded text. A bare number counts, so the caller must know that ages are meant."""
    text = re.sub(r"^(?:age[sd]?_?|満)|\(?再掲\)?|合?計$", "", text)
    if match := re.fullmatch(
        rf"(\d{{1,3}}){_AGE_UNIT}(?:[-~ー_]|to|から|以上)(\d{{1,3}}){_AGE_UNIT}(未満|以下)?", text
    ):
        return _age_range(int(match[1]), int(match[2]) - (match[3] == "未満"))
    if match := re.fullmatch(rf"(\d{{1,3}}){_AGE_UNIT}(?:以上|[-~+ー]|(?:and|or|&)?(?:over|older)|plus)歳?", text):
        return f"{int(match[1])}+" if int(match[1]) <= _OLDEST else None
    if match := re.fullmatch(rf"(\d{{1,3}})歳?未満|(?:under|<)(\d{{1,3}}){_AGE_UNIT}", text):
        return _age_range(0, int(match[1] or match[2]) - 1)
    if match := re.fullmatch(r"(\d{1,3})歳?以下|[-~](\d?[49])歳", text):
        return _age_range(0, int(match[1] or match[2]))
    if match := re.fullmatch(r"([1-9]0)歳?代(以上)?", text):
        return f"{match[1]}+" if match[2] else _age_range(int(match[1]), int(match[1]) + 9)
    if match := re.fullmatch(rf"(\d{{1,3}}){_AGE_UNIT}", text):
        return _age_range(int(match[1]), int(match[1]))
    return None


def read_age_from_date(text: str) -> str | None:
    """The age class that Excel took for a date and saved as 5月9日, 9-May, Oct-14 or 2024/5/9."""
    if match := re.fullmatch(r"(\d\d?)-(jan|apr|may|sep|oct)|(jan|may|oct)-(\d\d?)", text):
        pair = (month_number(match[2] or match[3]), int(match[1] or match[4]))
    else:
        time = read_time(text, "day" if len(text) == 5 else "") or {}
        pair = (int(time["month"]), int(time["day"])) if time.keys() >= {"month", "day"} else (0, 0)
    first, last = sorted(pair)
    return f"{first}-{last}" if (first, last) in _AGES_LIKE_DATES else None


def read_scale(text: str) -> str | None:
    """How many one stands for under a unit such as 千人, 100人 or 10万件."""
    match = re.fullmatch(r"(10*)?([十百千万]*)[人件組]", re.sub("[, ]", "", text))
    return str(int(match[1] or 1) * math.prod(_POWERS[sign] for sign in match[2])) if match else None


def read_weight(text: str) -> str | None:
    """A class of birth weight from folded text: 2000-2499g or 4000g+."""
    grams = re.sub(r"(\d)\.(\d)(?=\D*(?:[\d.]+)?kg)", r"\g<1>\g<2>00", text.replace(",", "")).replace("kg", "g")
    if match := re.fullmatch(r"(\d{1,4})g?(?:[-~]|以上)(\d{3,4})g(未満)?", grams):
        last = int(match[2])
        return f"{match[1]}-{last - 1 if match[3] or last % 100 == 0 else last}g"
    if match := re.fullmatch(r"(\d{3,4})g未満|<(\d{3,4})g", grams):
        return f"0-{int(match[1] or match[2]) - 1}g"
    match = re.fullmatch(r"(\d{3,4})g(?:以上|[-~+])", grams)
    return f"{match[1]}g+" if match else None


def _age_range(first: int, last: int) -> str | None:
    if not 0 <= first <= last <= _OLDEST:
        return None
    return str(first) if first == last else f"{first}-{last}"


@lru_cache(maxsize=16384)
def _read_words(text: str) -> Facets | None:
    """Cut the text into known words, longest first. Two words never speak of the same axis."""
    if not text.strip(_SEPARATORS):
        return {}
    for end in range(len(text), 0, -1):
        head, rest = text[:end], text[end:]
        if _within_word(head, rest):
            continue
        first = _read_word(head)
        others = None if first is None else _read_words(rest.lstrip(_SEPARATORS))
        if first is not None and others is not None and first | others == others | first:
            return first | others
    return _read_words(text[1:]) if text[0] in _SEPARATORS else None


def _within_word(head: str, rest: str) -> bool:
    joint = head[-1] + rest[:1]
    return len(joint) == 2 and joint.isascii() and (joint.isalnum() or any(mark in joint for mark in "-.~"))


def _read_word(text: str) -> Facets | None:
    if words.TOTAL.fullmatch(text) or words.NEUTRAL.fullmatch(text):
        return {}
    for pattern, facets in words.WORDS:
        if pattern.fullmatch(text):
            return facets
    if not text.isdecimal() and (age := read_age(text)):
        return {"age": age}
    if INFANT_MONTHS.fullmatch(text):
        return {"age": "0", "months": text}
    if weight := read_weight(text):
        return {"category": weight}
    return read_time(text)
