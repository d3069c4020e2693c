"""What is kept of an upload: the file itself, a copy without its columns about people, or the tally of a case list.

This is the first to open a stranger's file. It needs no database, so that it can run in a process of its own.
"""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from apps.common.exports import csv_bytes
from apps.common.garbage import collector_paused
from apps.common.sheets import FileProblem, Sheet, UnreadableError, archives, is_archive, read_sheets
from apps.common.sheets.files import tables_in
from apps.common.sheets.writing import text_workbook
from apps.common.text import N_
from apps.imports.reading.answers import Answers
from apps.imports.reading.boundaries import is_boundary_file
from apps.imports.reading.case_lists.columns import ListColumns
from apps.imports.reading.case_lists.finding import CaseList, find_case_lists
from apps.imports.reading.directory import Directory
from apps.imports.reading.files import lists_to_count
from apps.imports.reading.lists import Listing, find_listing
from apps.imports.reading.personal import without_personal_columns
from apps.imports.reading.plain_records import holds_only_records
from apps.imports.reading.unseen import stray_cells

CASE_LIST = "case_list"


@dataclass
class Original:
    """`holds` is counts, boundaries, case_list or a kind of list, and empty if the file could not be opened."""

    name: str
    holds: str
    packed: bytes
    size: int
    effort: int  # its bytes or its cells, whichever are more: a small workbook may hold many cells
    remarks: list[FileProblem] = field(
        default_factory=list
    )  # what was removed, or why it could not be opened or counted
    columns: ListColumns | None = None  # of a case list


@dataclass
class Opener:
    answers: Answers
    directory: Directory
    remembered: Mapping[str, ListColumns]  # the columns that users have chosen for case lists, by their digest

    def open(self, name: str, content: bytes) -> list[Original]:
        """A zip of tables becomes a file for each, since each may need answers of its own."""
        try:
            archives.check_size(len(content))
            if is_boundary_file(content):
                unpacked = sum(map(len, archives.unpack(content).values())) if is_archive(content) else 0
                return [original(name, "boundaries", content, effort=unpacked)]
            tables = tables_in(content) if is_archive(content) else {}
        except UnreadableError as error:
            return [original(name, "", b"", list(error.problems))]
        return [self._open_table(inner, member) for inner, member in (tables or {name: content}).items()]

    def _open_table(self, name: str, content: bytes) -> Original:
        if holds_only_records(content):
            return original(name, "counts", content)
        try:
            sheets = read_sheets(content)
        except UnreadableError as error:
            # What cannot be opened cannot be searched for names either, so it is not kept.
            return original(name, "", b"", list(error.problems))
        if lists := find_case_lists(sheets, self.answers, self.directory, self.remembered):
            return self._tally(name, sheets, lists)
        effort = sum(sheet.size for sheet in sheets)
        removed = without_personal_columns(sheets)
        listing = find_listing(sheets)
        if listing and listing.kind == "cases":
            removed += _only_case_columns(listing)
            sheets = [listing.sheet]
        if removed or (listing and listing.kind == "cases"):
            name, content = _copy(name, sheets)
            removed += [problem for sheet in sheets for problem in stray_cells(sheet)]
        return original(name, listing.kind if listing else "counts", content, removed, effort=effort)

    def _tally(self, name: str, sheets: list[Sheet], lists: list[CaseList]) -> Original:
        """Of a list that cannot be counted, only the headings are kept."""
        from apps.imports.reading.case_lists.tallying import tally_lists  # Only a case list waits for pandas.

        try:
            lists, passed_over = lists_to_count(sheets, lists, self.answers)
            tally, warnings = tally_lists(lists, self.answers.spelled(self.directory), self.directory)
        except UnreadableError as error:
            kept = original(name, CASE_LIST, b"", list(error.problems))
        else:
            kept = original(name, CASE_LIST, tally.to_bytes(), passed_over + warnings)
        kept.columns = lists[0].columns
        return kept


@collector_paused()
def open_uploads(uploads: list[tuple[str, bytes]], opener: Opener) -> list[Original]:
    opened: list[Original] = []
    for name, content in uploads:
        opened += opener.open(name, content)
        archives.check_import_size(len(opened), sum(kept.size for kept in opened))
    return opened


def original(
    name: str, holds: str, content: bytes, remarks: list[FileProblem] | None = None, effort: int = 0
) -> Original:
    printable = "".join(filter(str.isprintable, name.replace("\u3000", " ")))[-200:]
    packed = zlib.compress(content, level=1)
    return Original(printable, holds, packed, len(content), max(effort, len(content)), remarks or [])


def _copy(name: str, sheets: list[Sheet]) -> tuple[str, bytes]:
    stem = PurePosixPath(name.replace("\\", "/")).stem
    if sheets[0].name:
        return f"{stem}.xlsx", text_workbook(sheets)
    return f"{stem}.csv", csv_bytes(sheets[0].rows)


def _only_case_columns(listing: Listing) -> list[FileProblem]:
    """Any other cell of a list of cases, a remark or a title, may be about a person."""
    kept, dropped = set(listing.columns.values()), set()
    for number, row in enumerate(listing.sheet.rows):
        for column, cell in enumerate(row):
            if cell and (column not in kept or (number != listing.heading and number not in listing.rows)):
                row[column] = ""
                dropped.add(column)
    message = N_("This column is no part of a case record. It was not read and is not kept.")
    return [FileProblem(message, sheet=listing.sheet.label, column=column) for column in sorted(dropped - kept)]
