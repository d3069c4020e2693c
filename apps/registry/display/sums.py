"""The trace of a count that a result has added up, as a document."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _

from apps.common.numbers import format_number
from apps.common.periods import parse_period
from apps.common.records import Kind, Record, Source
from apps.common.tables import Cell, Column, Table
from apps.common.text import comma_list, join_sentences, span_of
from apps.documents.blocks import Document, Fact, Facts, Paragraph
from apps.registry.display.marks import mark_texts
from apps.registry.display.trace import changed_notice
from apps.registry.display.wording import CellNames, cell_columns
from apps.registry.trace.links import sum_url
from apps.registry.trace.sums import Sum, Summand
from apps.registry.trace.terms import SPAN_MARK, Term

MOST_NAMES = 4


def sum_document(traced: Sum, shown: int | None = None) -> Document:
    names = CellNames()
    areas = dict.fromkeys(names.hierarchy.name(area) for term in traced.terms for area in term.areas)
    periods = dict.fromkeys(_period_label(text) for term in traced.terms for text in term.periods)
    about = [_subject(traced.terms, names), comma_list(areas, MOST_NAMES, areas=True), comma_list(periods, MOST_NAMES)]
    headline = Facts([Fact(about[0], format_number(traced.total), comma_list(about[1:]))], headline=True)
    blocks = [headline, changed_notice(shown, traced.total), _finding(traced), _parts_table(traced, names)]
    return Document(_("Where this count came from"), blocks, about=about)


def _period_label(text: str) -> str:
    first, _mark, last = text.partition(SPAN_MARK)
    return span_of(parse_period(first).label, parse_period(last or first).label)


def _term_subject(term: Term, names: CellNames) -> str:
    return names.subject(Record(term.kind, "", "", term.sex, term.age, term.category))


def _subject(terms: Sequence[Term], names: CellNames) -> str:
    """Such as "Live births − Deaths". Many parts of one kind go by the name of that kind."""
    signs = {_term_subject(term, names): "−" if term.subtracted else "+" for term in terms}
    if len(signs) > 2:
        return comma_list(dict.fromkeys(Kind(term.kind).label for term in terms))
    return " ".join(f"{sign} {subject}" for subject, sign in signs.items()).removeprefix("+ ")


def _finding(traced: Sum) -> Paragraph:
    if traced.total is None:
        return Paragraph(_("None of its parts is reported."), "finding")
    sentences = [_("The result worked this count out from the parts below. Open one to trace or correct it.")]
    if any(part.value is None or part.is_partial for part in traced.parts):
        sentences.append(_("Parts that are not reported are left out."))
    return Paragraph(join_sentences(*sentences), "finding")


def _parts_table(traced: Sum, names: CellNames) -> Table:
    """Of area, period and subject, only those that tell the parts apart get a column."""
    rows = [_row(part, names) for part in traced.parts]
    columns = [column for column in cell_columns() if len({row[column.key] for row in rows}) > 1] or cell_columns()
    columns += [Column("value", _("Count"), 0), Column("source", _("Source"))]
    if any(row["remarks"] for row in rows):
        columns.append(Column("remarks", _("Remarks")))
    return Table("parts", _("Its parts (%(number)d)") % {"number": len(rows)}, columns, rows)


def _row(part: Summand, names: CellNames) -> dict[str, Any]:
    term = part.term
    remarks = mark_texts(adjusted=part.adjusted, provisional=part.provisional)
    if part.value is None:
        remarks = [_("Not reported")]
    elif part.is_partial:
        remarks.append(_("Some of its parts are not reported."))
    if term.subtracted:
        remarks.insert(0, _("Subtracted."))
    return {
        "area": names.hierarchy.name(term.areas[0]),
        "period": comma_list(map(_period_label, term.periods), MOST_NAMES),
        "subject": _term_subject(term, names),
        "value": Cell(part.value, sum_url([term._replace(subtracted=False)])),
        "source": Source(term.source).label if term.source and part.value is not None else "",
        "remarks": join_sentences(*remarks),
    }
