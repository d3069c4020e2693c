"""ICD-10 codes, and the causes of 死因簡単分類 that hold them.

A code is kept as the range of four-character codes that it covers, each as a number: C34 is C34.0 to C34.9.
"""

import re
from functools import cache, lru_cache
from pathlib import Path

from apps.common.japanese import normalise
from apps.registry.causes import bundled_causes

RANGES_FILE = Path(__file__).parents[2] / "data" / "icd10_ranges.txt"

# Japan's death records add a fifth character, and some systems pad a code of three with X or a dash.
_CODE = r"([A-Z])(\d\d)(?:\.?(\d)[\dA-Z]?|\.?[X-]|\.)?[†*+]?"
# What follows the codes is their name, unless it goes on with more codes: C18・C19 is not C18.
_MORE_CODES = r" ?(?:[・、とやー]|[及並]びに?|および|又は|または|から|AND|TO)? ?[A-Z]?\d\d"
_LABEL = re.compile(rf"{_CODE}(?: ?(?:[-~ー]|から|TO) ?{_CODE})?(?!{_MORE_CODES})(?:[ :_]+\D.*|[^ -~].*)?")


@lru_cache(maxsize=20_000)
def read_codes(label: str) -> range | None:
    """The codes of C34, c349, C34.9, C33-C34, or of one of those followed by its name."""
    match = _LABEL.fullmatch(normalise(label).upper())
    if not match:
        return None
    first = _covered(*match.group(1, 2, 3))
    last = _covered(*match.group(4, 5, 6)) if match[4] else first
    return range(first.start, last.stop) or None


def spell_codes(codes: range) -> str:
    """As the classification writes them: C34, C34.9 or C33-C34."""
    first = _spell(codes.start, is_whole=codes.start % 10 == 0 and len(codes) >= 10)
    last = _spell(codes[-1], is_whole=codes.stop % 10 == 0 and len(codes) >= 10)
    return first if first == last else f"{first}-{last}"


@lru_cache(maxsize=20_000)
def causes_holding(codes: range) -> tuple[str, ...]:
    """From the chapter down to the narrowest cause that holds all these codes. Injuries (S, T) fit none."""
    narrowest = {_narrowest_causes().get(code) for code in codes} - {None}
    lineages = [lineage(str(cause)) for cause in narrowest]
    return tuple(causes[0] for causes in zip(*lineages, strict=False) if len(set(causes)) == 1)


@cache
def codes_of(cause: str) -> frozenset[int]:
    return frozenset(code for code, narrowest in _narrowest_causes().items() if cause in lineage(narrowest))


@cache
def lineage(cause: str) -> tuple[str, ...]:
    """A cause after its parents, the chapter first."""
    parent = bundled_causes()[cause].parent
    return (*lineage(parent), cause) if parent else (cause,)


def is_external(codes: range) -> bool:
    """Whether these name how an injury came about (V01-Y89)."""
    return causes_holding(codes)[:1] == ("20000",)


@cache
def _narrowest_causes() -> dict[int, str]:
    causes: dict[int, str] = {}
    for line in RANGES_FILE.read_text(encoding="utf-8").splitlines():
        if not line.startswith("#"):
            cause, *ranges = line.split()
            for text in ranges:
                for code in read_codes(text) or ():
                    causes.setdefault(code, cause)
    return causes


def _covered(letter: str, digits: str, decimal: str | None) -> range:
    start = (ord(letter) - ord("A")) * 1000 + int(digits) * 10
    return range(start + int(decimal), start + int(decimal) + 1) if decimal else range(start, start + 10)


def _spell(code: int, *, is_whole: bool) -> str:
    category = f"{chr(ord('A') + code // 1000)}{code // 10 % 100:02}"
    return category if is_whole else f"{category}.{code % 10}"
