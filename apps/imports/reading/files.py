"""From the bytes of a file to its records, by whichever reader fits it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from apps.common.garbage import collector_paused
from apps.common.records import Record, default_source
from apps.common.sheets import FileProblem, Sheet, is_archive, read_sheets
from apps.common.sheets.archives import check_size
from apps.common.sheets.files import tables_in
from apps.common.text import N_
from apps.imports.reading.answers import Answers
from apps.imports.reading.case_lists.columns import ListColumns
from apps.imports.reading.case_lists.finding import CaseList, find_case_lists
from apps.imports.reading.directory import Directory
from apps.imports.reading.personal import without_personal_columns
from apps.imports.reading.plain_records import read_plain_records
from apps.imports.reading.reader import chosen_sheets, finish_reading, read_tables
from apps.imports.reading.results import Cells, Part, Reading
from apps.imports.reading.unseen import HIDDEN_SHEET

_BESIDE_A_LIST = N_("This sheet stands beside a list of people. It was not read and is not kept.")


@dataclass
class CountedList:
    """The records of a case list. They are made as they are asked for, since a million people give several million."""

    kind: str
    records: Iterator[Record]
    warnings: list[FileProblem]


def read_file(content: bytes, answers: Answers | None = None, directory: Directory | None = None) -> Reading:
    """Read a table, a case list, a workbook or a zip. It needs no database, and refuses with `UnreadableError`."""
    answers = answers or Answers()
    result = read_table_or_list(content, answers, directory or Directory())
    if isinstance(result, Reading):
        return result
    part = Part("", answers.source or default_source(result.kind), "", "", Cells.counted(list(result.records)))
    return Reading([part], result.warnings)


@collector_paused()
def read_table_or_list(content: bytes, answers: Answers, directory: Directory) -> Reading | CountedList:
    check_size(len(content))
    members = list(tables_in(content).values()) if is_archive(content) else [content]
    if len(members) == 1 and (parts := read_plain_records(members[0], answers, directory)):
        return finish_reading(Reading(parts), answers.spelled(directory), directory)
    sheets = read_sheets(content)
    if lists := find_case_lists(sheets, answers, directory, {}):
        return _counted(*lists_to_count(sheets, lists, answers), answers, directory)
    removed = without_personal_columns(sheets)
    reading = read_tables(sheets, answers, directory)
    reading.warnings[:0] = removed
    return reading


def lists_to_count(
    sheets: list[Sheet], lists: list[CaseList], answers: Answers
) -> tuple[list[CaseList], list[FileProblem]]:
    """Those on the sheets that were asked for, with the user's choice of columns, and why other sheets are left out."""
    wanted = {sheet.label for sheet in chosen_sheets(sheets, answers.sheet)}
    shown = [found for found in lists if found.sheet.label in wanted and (answers.sheet or not found.sheet.is_hidden)]
    chosen = [replace(found, columns=found.columns.corrected(answers.columns)) for found in shown or lists[:1]]
    passed_over = []
    for sheet in sheets:
        if sheet.rows and sheet.label in wanted and not any(found.sheet is sheet for found in chosen):
            passed_over.append(FileProblem(HIDDEN_SHEET if sheet.is_hidden else _BESIDE_A_LIST, sheet=sheet.label))
    return chosen, passed_over


def describe_columns(columns: ListColumns) -> FileProblem:
    pairs = [f"{role}={columns.name_of(chosen)}" for role, chosen in columns.roles.items()]
    return FileProblem(N_("Read as a list of people, with these columns: %(names)s."), {"names": ", ".join(pairs)})


def _counted(
    lists: list[CaseList], passed_over: list[FileProblem], answers: Answers, directory: Directory
) -> CountedList:
    # Only here, so that nothing but a case list waits for pandas.
    from apps.imports.reading.case_lists.margins import tally_records
    from apps.imports.reading.case_lists.tallying import tally_lists

    tally, warnings = tally_lists(lists, answers.spelled(directory), directory, quotes=True)
    return CountedList(tally.kind, tally_records(tally), [describe_columns(lists[0].columns), *passed_over, *warnings])
