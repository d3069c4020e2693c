"""ICD-10 Q codes as people type them, and the groups that they fall in."""

import re
import unicodedata
from collections.abc import Iterable

from django.utils.translation import gettext as _

from apps.common.errors import InputError

CODE = re.compile(r"Q([0-9]{2})\.?([0-9]{0,3})")
MOST_CODES = 30


def parse_codes(typed: str | Iterable[str]) -> list[str]:
    """An infant's codes, each once and in order: "ｑ210、Q90" gives Q21.0 and Q90."""
    codes = sorted({_code(word) for word in _words(typed)})
    if not 1 <= len(codes) <= MOST_CODES:
        raise InputError(_("Give from 1 to %(most)s Q codes.") % {"most": MOST_CODES}, field="codes")
    return codes


def parse_ranges(typed: str | Iterable[str]) -> list[str]:
    """A group's codes, which may also be ranges such as Q71-Q73."""
    ranges = set()
    for word in _words(typed):
        first, dash, last = word.partition("-")
        first, last = _code(first), _code(last if dash else first)
        if len(first) != len(last) or first > last:
            message = _("“%(text)s” is not a range. Write it like Q71-Q73 or Q91.0-Q91.3.")
            raise InputError(message % {"text": word[:40]}, field="codes")
        ranges.add(first if first == last else f"{first}-{last}")
    return sorted(ranges)


def falls_in(code: str, ranges: Iterable[str]) -> bool:
    """Q21.0 falls in Q21, but Q21 does not fall in Q21.0: it does not say which defect it is."""
    bounds = (text.split("-") for text in ranges)
    return any(len(code) >= len(ends[0]) and ends[0] <= code[: len(ends[0])] <= ends[-1] for ends in bounds)


def _words(typed: str | Iterable[str]) -> list[str]:
    text = unicodedata.normalize("NFKC", typed if isinstance(typed, str) else " ".join(typed)).upper()
    return [word for word in re.split(r"[\s,;、/|]+", re.sub(r"\s*[-–−~〜]\s*", "-", text)) if word]


def _code(word: str) -> str:
    match = CODE.fullmatch(word)
    if not match:
        message = _("“%(text)s” is not an ICD-10 Q code. Write it like Q21.0 or Q90.")
        raise InputError(message % {"text": word[:40]}, field="codes")
    return f"Q{match[1]}.{match[2]}" if match[2] else f"Q{match[1]}"
