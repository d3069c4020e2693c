"""Any supported file as sheets of clean text cells."""

import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, time
from decimal import Decimal
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError

from apps.common.japanese import normalise
from apps.common.sheets import archives, text
from apps.common.sheets.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS
from apps.common.sheets.problems import Problem, UnreadableError
from apps.common.text import N_

_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_ENCRYPTED_WORKBOOK = "EncryptedPackage".encode("utf-16-le")
_EXPONENT = re.compile(r"(-?[0-9])(?:\.([0-9]{1,17}))?[eE]\+?([0-9]{1,2})")
_UNNAMED = re.compile(r"Unnamed: [1-9]\d*")
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xls", ".xlsx", ".xlsm")


@dataclass
class Sheet:
    """Rows of equal length. The one sheet of a text file has no name; `file` is its name inside a zip."""

    name: str
    rows: list[list[str]]
    file: str = ""

    @property
    def label(self) -> str:
        return " / ".join(filter(None, [self.file, self.name]))


def read_sheets(content: bytes) -> list[Sheet]:
    archives.check_size(len(content))
    if not is_archive(content):
        return _read_one(content)
    sheets = []
    for name, member in archives.unpack(content).items():
        if name.lower().endswith(TABLE_SUFFIXES):
            try:
                sheets += [Sheet(sheet.name, sheet.rows, name) for sheet in _read_one(member)]
            except UnreadableError as error:
                raise UnreadableError(*(problem.on(name) for problem in error.problems)) from None
            _check_extent(1, 1, sum(len(row) for sheet in sheets for row in sheet.rows))
    if not sheets:
        raise UnreadableError(Problem(text.NOT_A_TABLE))
    return sheets


def is_archive(content: bytes) -> bool:
    return archives.is_zip(content) and not archives.is_workbook(content)


def _read_one(content: bytes) -> list[Sheet]:
    archives.check_size(len(content))
    if not content.strip():
        raise UnreadableError(Problem(N_("The file is empty.")))
    if archives.is_zip(content):
        _check_workbook_extent(content)
    elif not content.startswith(_OLD_OFFICE):
        return [Sheet("", _clean(text.split_rows(text.decode(content))))]
    elif _ENCRYPTED_WORKBOOK in content:
        raise UnreadableError(Problem(archives.ENCRYPTED))
    return _read_workbook(content)


def _read_workbook(content: bytes) -> list[Sheet]:
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        return [
            Sheet(name, _clean(workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)))
            for name in workbook.sheet_names
        ]
    except PasswordError:
        raise UnreadableError(Problem(archives.ENCRYPTED)) from None
    except (UnreadableError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # A panic in the Rust library is no Exception.
        raise UnreadableError(Problem(archives.DAMAGED)) from None


def _check_workbook_extent(content: bytes) -> None:
    """One stray cell far away makes the library lay out the whole rectangle, so measure first."""
    for name, part in archives.unpack(content).items():
        if name.startswith("xl/worksheets/") and name.endswith(".xml"):
            rows, columns = 0, set()
            for cell in re.finditer(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,7})(\d{1,12})"[^>]*(?<!/)>', part):
                columns.add(cell[1])
                rows = max(rows, int(cell[2]))
            width = max(map(_column_number, columns), default=0)
            _check_extent(rows, width, rows * width)


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _check_extent(rows: int, columns: int, cells: int) -> None:
    if rows > MAX_ROWS or columns > MAX_COLUMNS or cells > MAX_CELLS:
        message = N_("The table is past the limit of %(rows)s rows, %(columns)s columns or %(cells)s cells. Split it.")
        limits: dict[str, str | int] = {
            "rows": f"{MAX_ROWS:,}",
            "columns": f"{MAX_COLUMNS:,}",
            "cells": f"{MAX_CELLS:,}",
        }
        raise UnreadableError(Problem(message, limits))


class _CleanCells(dict[Any, str]):
    """Cleans each distinct cell once, and lets equal cells share their memory."""

    def __missing__(self, cell: Any) -> str:
        if isinstance(cell, float) and cell.is_integer():
            clean = str(int(cell))
        elif isinstance(cell, datetime) and cell.time() == time.min:
            clean = cell.date().isoformat()
        else:
            # '01101 and ="01101" are the ways in which people keep Excel from dropping a zero.
            clean = re.sub(r"^'|^=\"(.*)\"$", r"\1", normalise(str(cell)))
            # pandas names the empty cells of a first row; the first of them may be over its own row numbers.
            clean = "" if _UNNAMED.fullmatch(clean) else clean
            # 1.372755E+06 has all its digits; 1.37E+06 has lost some, and stays text.
            if (power := _EXPONENT.fullmatch(clean)) and len(power[2] or "") >= int(power[3]):
                clean = f"{Decimal(clean).normalize():f}"
        self[cell] = clean
        return clean


def _clean(raw_rows: Iterable[Sequence[Any]]) -> list[list[str]]:
    cleaned = _CleanCells().__getitem__
    rows: list[list[str]] = []
    width = 0
    for raw in raw_rows:
        # True and 1 are one key of a dictionary, but TRUE is no count.
        row = [str(cell) if cell.__class__ is bool else cleaned(cell) for cell in raw]
        while len(row) > width and not row[-1]:
            row.pop()
        width = max(width, len(row))
        rows.append(row)
        _check_extent(len(rows), width, len(rows) * width)
    for row in rows:
        row.extend([""] * (width - len(row)))
    return rows
