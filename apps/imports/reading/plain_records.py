"""The quick way through a file of records as the product itself writes them.

Only a file in which every cell is already spelled as a record spells it comes this way, so the records are those that
the reader of tables would give. Any other file, and so every fault, is left to that reader.
"""

import csv
import io
import re
from array import array
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

from apps.common.ages import UNKNOWN_AGE, parse_age
from apps.common.errors import InputError
from apps.common.japanese import normalise
from apps.common.periods import parse_period
from apps.common.records import Kind, Record, Sex, default_source
from apps.common.sheets.limits import MAX_COUNT
from apps.imports.reading.answers import Answers
from apps.imports.reading.directory import Directory
from apps.imports.reading.personal import looks_like_contact
from apps.imports.reading.results import Cells, Part, check_record_count, record_of
from apps.imports.reading.vocabulary.categories import category_of
from apps.imports.reading.vocabulary.labels import is_total

_HEADING = re.compile(rb"(?:\xef\xbb\xbf)?" + ",".join(Record._fields).encode() + rb"\r?\n")
_LINE = re.compile(rb"^[a-z_]+,[0-9]+,[0-9WQFY-]+,[a-z]*,[0-9a-z+-]*,([^,\r\n\"]*),[0-9]*\r?\n", re.MULTILINE)
_VALUE_COLUMN = Record._fields.index("value")
_ROWS_AT_ONCE = 250  # so few stay in the processor's cache from one column to the next


class _NotPlainError(Exception):
    pass


class _Checked(dict[str, Any]):
    """Checks each distinct cell of a column once, and lets equal cells share their memory."""

    def __init__(self, is_plain: Callable[[str], bool], convert: Callable[[str], Any] = str) -> None:
        super().__init__()
        self.is_plain, self.convert = is_plain, convert

    def __missing__(self, cell: str) -> Any:
        if not self.is_plain(cell):
            raise _NotPlainError
        return self.setdefault(cell, self.convert(cell))


def holds_only_records(content: bytes) -> bool:
    """Whether every line has the form of a record, so that there is no column about people to look for."""
    if not _HEADING.match(content):
        return False
    categories = _LINE.findall(content)  # one for each line
    is_personal = any(looks_like_contact(category.decode(errors="replace")) for category in set(categories))
    return len(categories) == content.count(b"\n") - 1 and content.endswith(b"\n") and not is_personal


def read_plain_records(content: bytes, answers: Answers, directory: Directory) -> list[Part] | None:
    """A part for each source, or None if this is no plain file of records."""
    if not _HEADING.match(content) or not content.endswith(b"\n") or answers.kind or answers.category:
        return None
    records: list[Record] = []
    named: set[tuple[str, str]] = set()
    try:
        for kinds, *others, categories, values in _checked_columns(content, directory):
            records += map(record_of, zip(kinds, *others, categories, values, strict=True))
            named.update(zip(kinds, categories, strict=True))
            check_record_count(len(records))
    except (_NotPlainError, UnicodeDecodeError, csv.Error):
        return None
    if not records or any(category_of(category, kind, directory) != category for kind, category in named):
        return None
    cells = Cells(records, array("i", range(1, len(records) + 1)), array("i", [_VALUE_COLUMN]) * len(records))
    sources = {kind: answers.source or default_source(kind) for kind, _category in sorted(named)}
    if len(set(sources.values())) == 1:
        return [Part("", sources[records[0].kind], "", "", cells)]
    parts = []
    for source in dict.fromkeys(sources[record.kind] for record in records):
        parts.append(Part("", source, "", "", cells.only([sources[record.kind] == source for record in records])))
    return parts


def _checked_columns(content: bytes, directory: Directory) -> Iterator[list[list[Any]]]:
    """Column by column, since `map` over a column is several times as fast as a loop over rows."""
    checks = [
        _Checked(lambda kind: kind in Kind.values),
        _Checked(directory.knows),
        _Checked(lambda period: _spelling(parse_period, period) == period),
        _Checked(lambda sex: sex in ("", *Sex.values)),
        _Checked(lambda age: age in ("", UNKNOWN_AGE) or _spelling(parse_age, age) == age),
        _Checked(_is_plain_category),
        _Checked(_is_plain_count, lambda value: int(value) if value else None),
    ]
    rows = csv.reader(io.TextIOWrapper(io.BytesIO(content), encoding="utf-8-sig", newline=""))
    next(rows)
    while chunk := list(islice(rows, _ROWS_AT_ONCE)):
        if set(map(len, chunk)) != {len(checks)}:
            raise _NotPlainError
        columns = zip(*chunk, strict=True)
        yield [list(map(check.__getitem__, column)) for check, column in zip(checks, columns, strict=True)]


def _spelling(parse: Callable[[str], object], text: str) -> str | None:
    try:
        return str(parse(text))
    except InputError:
        return None


def _is_plain_category(text: str) -> bool:
    is_odd = re.search(r"^['=]|\?\?|\ufffd|^〃$|^同上$|^々$", text) or looks_like_contact(text) or is_total(text)
    return text == normalise(text) and text.isprintable() and not is_odd


def _is_plain_count(text: str) -> bool:
    return not text or (text.isascii() and text.isdecimal() and len(text) <= 10 and int(text) <= MAX_COUNT)
