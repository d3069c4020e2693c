"""What the two programs' files have in common: lines of words, each line starting with a region."""

import codecs
import math
import re
import unicodedata
from collections.abc import Container
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from apps.common.errors import InputError
from apps.common.text import labelled

MAX_BYTES = 20 * 2**20
MAX_NUMBER = 1e12
_WORD = re.compile(r'"([^"]*)"|(\S+)')


@dataclass(frozen=True)
class Line:
    file: "TextFile"
    number: int
    words: list[str]

    def error(self, problem: str) -> InputError:
        where = {"file": self.file.name, "line": self.number, "problem": problem}
        return InputError(_("%(file)s, line %(line)d: %(problem)s") % where, field=self.file.field)

    def require_columns(self, count: int) -> None:
        if len(self.words) != count:
            message = _("There should be %(wanted)d columns, but there are %(found)d.")
            raise self.error(message % {"wanted": count, "found": len(self.words)})

    def region(self, known: Container[str], column: int = 0) -> str:
        if self.words[column] not in known:
            raise self.error(_("“%(word)s” is not in the coordinate file.") % {"word": self.words[column][:40]})
        return self.words[column]

    def signed(self, column: int) -> float:
        if (value := _number(self.words[column])) is None:
            raise self.error(_("“%(word)s” is not a number.") % {"word": self.words[column][:40]})
        return value

    def amount(self, column: int) -> float:
        if (value := self.signed(column)) < 0:
            raise self.error(_("“%(word)s” is negative.") % {"word": self.words[column]})
        return value

    def count(self, column: int) -> int:
        if (value := self.amount(column)) % 1:
            raise self.error(_("“%(word)s” is not a whole number of cases.") % {"word": self.words[column]})
        return int(value)


@dataclass(frozen=True)
class TextFile:
    field: str  # the input that it was given as
    name: str
    content: bytes

    def error(self, problem: str) -> InputError:
        return InputError(labelled(self.name, problem), field=self.field)

    def lines(self, *, may_have_heading: bool = True) -> list[Line]:
        """Columns are parted by spaces or tabs, or by commas as a spreadsheet saves them."""
        texts = unicodedata.normalize("NFKC", self._text()).splitlines()
        texts = ["" if text.lstrip().startswith("#") else text for text in texts]
        by_comma = (
            "," in (first := next(filter(str.strip, texts), "")) and len(re.split(r"(?<!,)\s+", first.strip())) < 3
        )
        split = _between_commas if by_comma else _between_spaces
        lines = [Line(self, number, words) for number, text in enumerate(texts, 1) if (words := split(text))]
        if may_have_heading and lines and not any(re.match(r"[-+.]?[0-9]", word) for word in lines[0].words):
            del lines[0]
        if not lines:
            raise self.error(_("The file holds no data."))
        return lines

    def _text(self) -> str:
        if len(self.content) > MAX_BYTES:
            raise self.error(_("The file is larger than %(limit)d MB.") % {"limit": MAX_BYTES >> 20})
        is_utf16 = self.content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        for encoding in ["utf-16"] if is_utf16 else ["utf-8-sig", "cp932"]:
            try:
                text = self.content.decode(encoding).rstrip("\x1a")  # old Windows editors end a file with Ctrl-Z
            except UnicodeDecodeError:
                continue
            if "\0" not in text:
                return text
        raise self.error(_("This is not a text file in UTF-8, UTF-16 or Shift_JIS."))


def read_coordinates(file: TextFile, *, cartesian: bool) -> dict[str, list[Any]]:
    """The columns `id` with `lat` and `lon`, or with `x` and `y`."""
    places: dict[str, tuple[float, float]] = {}
    for line in file.lines():
        line.require_columns(3)
        place = line.signed(1), line.signed(2)
        if not cartesian and (abs(place[0]) > 90 or abs(place[1]) > 180):
            raise line.error(_("This is not a latitude followed by a longitude. Are the coordinates Cartesian?"))
        if places.setdefault(line.words[0], place) != place:
            raise line.error(_("“%(word)s” is listed twice.") % {"word": line.words[0][:40]})
    first, second = ("x", "y") if cartesian else ("lat", "lon")
    return {"id": list(places), first: [p[0] for p in places.values()], second: [p[1] for p in places.values()]}


def read_matrix(file: TextFile, regions: Container[str]) -> dict[str, list[str]]:
    """Each line is a region followed by those adjacent to it. A pair that is listed only one way counts too."""
    pairs = [
        (line.region(regions), line.region(regions, column))
        for line in file.lines(may_have_heading=False)
        for column in range(len(line.words))
    ]
    pairs = [(one, other) for one, other in pairs if one != other]
    return {"id_a": [one for one, _other in pairs], "id_b": [other for _one, other in pairs]}


def _between_spaces(text: str) -> list[str]:
    return [quoted or bare for quoted, bare in _WORD.findall(text)]


def _between_commas(text: str) -> list[str]:
    return [word.strip().strip('"') for word in row.split(",")] if (row := text.strip().rstrip(", ")) else []


def _number(word: str) -> float | None:
    try:
        value = float(word.replace(",", "") if re.fullmatch(r"[0-9]{1,3}(,[0-9]{3})+(\.[0-9]*)?", word) else word)
    except ValueError:
        return None
    return value if math.isfinite(value) and abs(value) <= MAX_NUMBER else None
