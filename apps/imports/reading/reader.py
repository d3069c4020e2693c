"""A whole file as records."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from apps.areas.gazetteer import entries
from apps.common.ages import age_label
from apps.common.japanese import fold
from apps.common.records import Kind, Record, Sex
from apps.common.sheets import Sheet
from apps.common.sheets.limits import MAX_PROBLEMS
from apps.common.sheets.problems import NoCountsError, Problem, UnreadableError, some
from apps.common.text import N_
from apps.imports.reading.answers import Answers, title_kind
from apps.imports.reading.body import Cells, Table, check_record_count
from apps.imports.reading.context import Context
from apps.imports.reading.directory import Directory
from apps.imports.reading.layout.blocks import find_blocks
from apps.imports.reading.layout.columns import split_columns
from apps.imports.reading.layout.rows import line_of
from apps.imports.reading.layout.sections import with_sections_at_left
from apps.imports.reading.sentinels import derive_sentinels, spread_sentinels, unreported_periods
from apps.imports.reading.tables import NO_TABLE, read_table
from apps.imports.reading.vocabulary.titles import Title, read_title
from apps.imports.reading.vocabulary.unread import restricting_notes
from apps.imports.reading.vocabulary.values import dash_means_missing

_ONLY = N_("A note says “%(note)s”. If the numbers are of only a part of the people, do not store the file.")


@dataclass
class Part:
    """The records of one table that come from one source."""

    sheet: str
    source: str
    nationality: str
    prefecture: str  # the one that the table is about, if any: unknown names are matched within it
    cells: Cells

    def problem(self, index: int, template: str, **params: str | int) -> Problem:
        return Problem(template, params, self.sheet, self.cells.rows[index], self.cells.columns[index])


@dataclass
class Reading:
    parts: list[Part] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    area_names: dict[str, str] = field(default_factory=dict)  # as the file spells them, by code
    category_names: dict[str, str] = field(default_factory=dict)

    def records(self) -> Iterator[Record]:
        for part in self.parts:
            yield from part.cells.records

    def name_of(self, record: Record) -> str:
        """Its cell in words, for a message."""
        area = self.area_names.get(record.area) or getattr(entries().get(record.area), "name", record.area)
        sex, age = record.sex and Sex(record.sex).label, record.age and age_label(record.age)
        return " ".join(
            str(word) for word in [Kind(record.kind).label, area, record.period, sex, age, record.category] if word
        )


def read_counts(sheets: list[Sheet], answers: Answers, directory: Directory) -> Reading:
    """Sheets and tables without counts are passed over with a warning; any other fault refuses the whole file."""
    reading, answers = Reading(), answers.spelled(directory)
    passed_over: list[Problem] = []
    for sheet in _chosen(sheets, answers.sheet):
        try:
            passed_over += _read_sheet(sheet, _sheet_title(sheet, sheets, directory), answers, directory, reading)
        except UnreadableError as error:
            raise UnreadableError(*(problem.on(sheet.label) for problem in error.problems)) from None
        check_record_count(sum(len(part.cells.records) for part in reading.parts))
    if not reading.parts:
        raise NoCountsError(*passed_over or [Problem(NO_TABLE)])
    reading.warnings += passed_over
    _keep_one_nationality(reading, answers)
    _drop_repeats(reading)
    reading.warnings += _unused_answers(reading, answers)
    reading.warnings = list({repr(warning): warning for warning in reading.warnings}.values())  # stacked tables repeat
    return reading


def _unused_answers(reading: Reading, answers: Answers) -> list[Problem]:
    message = N_("Your answer “%(answer)s” was not used, because the file itself says otherwise.")
    given = {name: answer for name in ("kind", "area", "period") if (answer := getattr(answers, name))}
    return [
        Problem(message, {"answer": answer})
        for name, answer in given.items()
        if not any(answer.removeprefix("FY") in getattr(record, name) for record in reading.records())
    ]


def _chosen(sheets: list[Sheet], name: str) -> list[Sheet]:
    chosen = [
        sheet
        for sheet in sheets
        if not name or not sheet.label or fold(name) in map(fold, [sheet.name, sheet.file, sheet.label])
    ]
    if not chosen:
        message = N_("There is no sheet called “%(name)s”. The sheets are: %(names)s.")
        names = some([sheet.label for sheet in sheets], 30)
        raise UnreadableError(Problem(message, {"name": name, "names": names}, asks="sheet"))
    return chosen


def _sheet_title(sheet: Sheet, sheets: list[Sheet], directory: Directory) -> Title:
    """A sheet's name, and what a table of contents on another sheet says of it."""
    contents = [other for other in sheets if other is not sheet and other.file == sheet.file and len(other.rows) < 100]
    rows = [row for other in contents for row in other.rows if sheet.name and row[:1] == [sheet.name]]
    description = [cell for row in rows[:1] for cell in row[1:] if not re.fullmatch(r"[\d.,-]*", cell)]
    return read_title(description, directory).under(read_title([sheet.name], directory))


def _read_sheet(sheet: Sheet, named: Title, answers: Answers, directory: Directory, reading: Reading) -> list[Problem]:
    sheet = replace(sheet, rows=with_sections_at_left(sheet.rows))
    blocks, notes = find_blocks(sheet.rows)
    if not blocks:
        return [Problem(NO_TABLE, sheet=sheet.label)]
    remarks = [line_of(sheet.rows[number]) for number in notes + [n for block in blocks for n in block.titles]]
    dash = None if dash_means_missing(remarks) else 0
    for note in restricting_notes(remarks):
        reading.warnings.append(Problem(_ONLY, {"note": note[:120]}, sheet.label, is_doubt=True))
    passed_over, outer = [], named
    for block in blocks:
        corner = [sheet.rows[number][0] for number in block.headings if re.search(r"\d[年週]", sheet.rows[number][0])]
        lines = [line_of(sheet.rows[number]) for number in block.titles] + corner
        title = read_title(lines, directory).under(outer).on_sheet(named)
        outer = title.shared_part().under(outer) if block is blocks[0] else outer
        kind, area = answers.settle(answers.kind, title_kind(title)), answers.settle(answers.area, title.area)
        for columns in split_columns(sheet.rows, block):
            context = Context(directory, title, kind, area, dash, columns.is_record_file)
            try:
                reading.parts += _parts(read_table(sheet.rows, block, columns, context, answers), sheet, context)
            except NoCountsError as error:
                passed_over += [problem.on(sheet.label) for problem in error.problems]
            reading.warnings += [problem.on(sheet.label) for problem in context.warnings]
            reading.area_names |= context.area_names
            reading.category_names |= context.category_names
    _drop_unreported(sheet, reading, passed_over)
    return passed_over


def _parts(table: Table, sheet: Sheet, context: Context) -> list[Part]:
    for cells in table.cells.values():
        if table.per_sentinel or not context.is_record_file:
            numbers = {**derive_sentinels(cells.records, table.per_sentinel), **spread_sentinels(cells.records)}
            stated = {(r.area, r.period, r.category) for r in cells.records if r.kind == "sentinels"}
            for index, record in enumerate(list(cells.records) if numbers else []):
                key = (record.area, record.period, record.category)
                if record.kind == "reports" and key in numbers and key not in stated:
                    stated.add(key)
                    sentinels = Record("sentinels", *key[:2], category=record.category, value=numbers[key])
                    cells.add(sentinels, cells.rows[index], cells.columns[index])
    return [Part(sheet.label, *key, context.prefecture, cells) for key, cells in table.cells.items()]


def _drop_unreported(sheet: Sheet, reading: Reading, passed_over: list[Problem]) -> None:
    parts = [part for part in reading.parts if part.sheet == sheet.label]
    periods = unreported_periods([record for part in parts for record in part.cells.records])
    if periods:
        message = N_("%(periods)s has not been reported yet: every number is zero, even that of the sentinels.")
        passed_over.append(Problem(message, {"periods": some(sorted(periods))}, sheet.label))
        for part in parts:
            part.cells = part.cells.only([record.period not in periods for record in part.cells.records])
        reading.parts = [part for part in reading.parts if part.cells.records]


def _keep_one_nationality(reading: Reading, answers: Answers) -> None:
    """Where a file gives all residents and Japanese nationals side by side, they are never mixed."""
    preferred = ["japanese", ""] if answers.source in {"vital", "register_japanese"} else ["", "japanese"]
    nationalities = {part.nationality for part in reading.parts}
    if nationalities == {"foreign"}:
        raise NoCountsError(
            Problem(N_("The numbers are of foreign residents only, whom the registry does not keep apart."))
        )
    if len(nationalities) < 2:
        return
    held = {(record.kind, part.nationality) for part in reading.parts for record in part.cells.records}
    kept = {kind: next((n for n in preferred if (kind, n) in held), None) for kind, _ in held}
    for part in reading.parts:
        part.cells = part.cells.only([kept[record.kind] == part.nationality for record in part.cells.records])
    if len(held) > len(kept):
        message = N_(
            "The file is broken down by nationality. All residents are read, unless the source is one of "
            "Japanese nationals."
        )
        reading.warnings.append(Problem(message))
    reading.parts = [part for part in reading.parts if part.cells.records]


def _drop_repeats(reading: Reading) -> None:
    """A figure that is printed twice is one record. Two different figures for one cell refuse the file."""
    errors: list[Problem] = []
    repeats: list[Problem] = []
    seen: dict[str, dict[tuple, Record]] = {}
    for part in reading.parts:
        firsts = seen.setdefault(part.source, {})
        is_first = [firsts.setdefault(record[:6], record) is record for record in part.cells.records]
        if all(is_first):
            continue
        for index, record in enumerate(part.cells.records):
            if not is_first[index] and len(errors) < MAX_PROBLEMS:
                cell = reading.name_of(record)
                if firsts[record[:6]].value != record.value:
                    message = N_("The file has already given another number for %(cell)s.")
                    errors.append(part.problem(index, message, cell=cell))
                elif not repeats:
                    message = N_("%(cell)s is given twice with the same number. Repeats are counted once.")
                    repeats.append(part.problem(index, message, cell=cell))
        part.cells = part.cells.only(is_first)
    if errors:
        raise UnreadableError(*errors)
    reading.warnings += repeats
