"""Tables, sentences and notes as a published report has them. Its reader has no filters, and reads each thing once."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from apps.common.tables import Table
from apps.common.text import comma_list, labelled
from apps.indicators.display.sentences import row_sentence
from apps.indicators.measuring.indicator import Indicator
from apps.indicators.measuring.rows import Row
from apps.indicators.queries import notes
from apps.indicators.queries.answers import Answer
from apps.indicators.queries.notes import SourceUsed

LONGEST_REMARK_IN_A_CELL = 10
SENTENCE_END = re.compile(r"(?<=。) ?|(?<=\.) ")


def published_table(table: Table, *last_line: str) -> Table:
    """Without columns that say nothing, and with remarks as footnotes. `last_line` is of short notes: the source."""
    table = _remarks_as_notes(table)
    columns, said = [], list(last_line)
    for column in table.columns:
        texts = {column.cell_text(row.get(column.key)) for row in table.rows} - {"", column.text(None)}
        if column.key == "test" and len(texts) == 1:
            said.insert(0, labelled(column.label, *texts))
        elif texts:
            columns.append(column)
    line = "\u3000".join(filter(None, said))
    return replace(table, columns=columns, notes=[*table.notes, *([line] if line else [])])


def _remarks_as_notes(table: Table) -> Table:
    """What holds for every row is a plain note. Any other long remark leaves a mark in its rows."""
    by_row = [list(filter(None, SENTENCE_END.split(row.get("remark") or ""))) for row in table.rows]
    counts = Counter(remark for remarks in by_row for remark in dict.fromkeys(remarks))
    everywhere = [remark for remark in counts if counts[remark] == len(by_row)]
    long = [remark for remark in counts if remark not in everywhere and len(remark) > LONGEST_REMARK_IN_A_CELL]
    marks = {remark: _("Note %(number)d") % {"number": number} for number, remark in enumerate(long, 1)}
    rows = []
    for row, remarks in zip(table.rows, by_row, strict=True):
        own = [marks.get(remark, remark) for remark in remarks if remark not in everywhere]
        rows.append({**row, "remark": " ".join(own)})
    footnotes = [labelled(marks[remark], remark) for remark in long]
    return replace(table, rows=rows, notes=[*everywhere, *footnotes, *table.notes])


def source_note(answer: Answer, rows: Iterable[Row], *other_kinds: str) -> str:
    """Two tables may take one figure from different sources, so each names its own.

    A row knows the source of its count and its denominator. `other_kinds` are what else went into it.
    """
    terms = [term for row in rows for term in (*row.count_terms, *row.denominator_terms)]
    used = [SourceUsed(term.kind, term.source, of_reference=False) for term in terms if term.source]
    unnamed = set(other_kinds) - {one.kind for one in used}
    return _sources([*used, *(one for one in answer.sources if one.kind in unnamed and not one.of_reference)])


def _sources(used: Iterable[SourceUsed]) -> str:
    distinct = list(dict.fromkeys(one._replace(of_reference=False) for one in used))
    return _("Sources: %(sources)s.") % {"sources": notes.source_list(distinct)} if distinct else ""


def published_sentence(row: Row, reference_name: str) -> str:
    """Its remark is left to the table beside it."""
    if row.hidden:
        words = {"area": row.area_name, "period": row.span.label, "title": row.subject.title}
        return _("%(area)s, %(period)s: %(title)s is not shown, because its count is small.") % words
    return row_sentence(replace(row, computed=replace(row.computed, remark="")), reference_name)


def _sharing_definitions(methods: Sequence[str], indicators: Sequence[Indicator]) -> list[str]:
    """Indicators with one definition, as healthy life expectancy at two ages, are named in one note."""
    defined = {labelled(one.name, one.definition): one for one in indicators}
    defined = {note: one for note, one in defined.items() if note in methods}
    joined = {}
    for note, indicator in defined.items():
        names = comma_list(one.name for one in defined.values() if str(one.definition) == str(indicator.definition))
        joined[note] = labelled(names, indicator.definition)
    return [joined.get(note, note) for note in methods]


def sources_and_methods(answers: Sequence[Answer]) -> list[str]:
    """The notes of many answers as one list: the sources, each indicator's method, and then the cautions."""
    said = dict.fromkeys(note for answer in answers for note in answer.notes if note not in answer.about)
    rows = [row for answer in answers for row in answer.rows if not row.reason]
    each_indicator = {row.subject.indicator.key: row for row in rows}.values()
    methods = [note for row in each_indicator for note in notes.about_methods([row]) if note in said]
    said = {note: None for note in said if note not in methods}
    methods = _sharing_definitions(methods, [row.subject.indicator for row in each_indicator])

    # These come in several versions, which would read as the same note again and again.
    layouts = {notes.merged_note(classes) for classes in {row.measure.classes for row in rows if row.measure.merged}}
    merged = said.keys() & {*layouts, _("Other rows were merged to other classes.")}
    containing = said.keys() & {notes.containing_reference(answer.reference_name) for answer in answers}
    cautions = [note for note in said if note not in containing and (len(merged) == 1 or note not in merged)]
    if len(merged) > 1:
        cautions.append(_("For each indicator, age classes were merged to those that all its figures share."))
    if containing:
        cautions.append(
            _(
                "An area is compared with its prefecture or Japan in the same years. These contain the area itself, "
                "so a large area's difference comes out smaller."
            )
        )
    sources = _sources(used for answer in answers for used in answer.sources)
    return list(dict.fromkeys(filter(None, [sources, *methods, *notes.standard_populations(rows), *cautions])))
