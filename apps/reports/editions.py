"""Issued editions: opening one, and finding what has changed since."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from django.utils import timezone, translation
from django.utils.translation import gettext as _

from apps.common.charts import Chart
from apps.common.disclosure import PUBLIC, using
from apps.common.periods import parse_period
from apps.common.tables import Table
from apps.documents.as_json import document_from_json, document_json
from apps.documents.blocks import Bullets, Document, Paragraph, Section, walk
from apps.reports.assembling import build_report
from apps.reports.kinds import KINDS
from apps.reports.models import Edition


@dataclass(frozen=True)
class Change:
    """A cell, a sentence or a chart that differs today. `issued` or `today` is empty where it is absent."""

    where: str
    row: str
    column: str
    issued: str
    today: str


class CellKey(NamedTuple):
    table: str
    row: str
    occurrence: int  # two rows may begin alike, such as two causes of one rank
    column: str


def edition_name(edition: Edition) -> str:
    day = timezone.localdate(edition.issued_at).isoformat()
    return _("Edition %(number)d, issued on %(day)s") % {"number": edition.number, "day": day}


def edition_document(edition: Edition) -> Document:
    document = document_from_json(edition.content)
    with translation.override(edition.language):
        return replace(document, blocks=[Paragraph(edition_name(edition), "lead"), *document.blocks])


def changes_since(edition: Edition) -> list[Change]:
    """Compares the edition with the same report made now, for the public and in the same language."""
    with translation.override(edition.language), using(PUBLIC):
        report = build_report(KINDS[edition.kind], edition.area_id, parse_period(edition.period), edition.parts)
        today = document_from_json(document_json(report.document))
    issued = document_from_json(edition.content)
    changes: list[Change] = []
    for key in edition.parts:
        before, after = _part(issued, key), _part(today, key)
        changes += _sentence_changes(before, after)
        changes += _cell_changes(before, after)
        changes += _chart_changes(before, after)
    return changes


def _part(document: Document, key: str) -> Section:
    for block in document.blocks:
        if isinstance(block, Section) and block.key == key:
            return block
    return Section("", [])


def _sentences(part: Section) -> list[str]:
    sentences: list[str] = []
    for block in walk(part.blocks):
        if isinstance(block, Paragraph):
            sentences.append(str(block.text))
        elif isinstance(block, Bullets):
            sentences += map(str, block.items)
        elif isinstance(block, Table):
            sentences += map(str, block.notes)
    return sentences


def _sentence_changes(before: Section, after: Section) -> Iterator[Change]:
    issued, today = _sentences(before), _sentences(after)
    gone = " ".join(sentence for sentence in issued if sentence not in today)
    new = " ".join(sentence for sentence in today if sentence not in issued)
    if gone or new:
        yield Change(str(before.title or after.title), "", "", gone, new)


def _cells(part: Section) -> dict[CellKey, Change]:
    """Each cell's place in words, with its text as `issued`."""
    cells = {}
    for table in walk(part.blocks):
        if not isinstance(table, Table):
            continue
        first, *others = table.columns
        names: list[str] = []
        for row in table.rows:
            name = first.cell_text(row.get(first.key))
            names.append(name)
            for column in others:
                text = column.cell_text(row.get(column.key))
                key = CellKey(table.key, name, names.count(name), column.key)
                cells[key] = Change(str(table.title), name, str(column.label), text, "")
    return cells


def _cell_changes(before: Section, after: Section) -> Iterator[Change]:
    issued, today = _cells(before), _cells(after)
    for key, place in (today | issued).items():
        old = issued[key].issued if key in issued else ""
        new = today[key].issued if key in today else ""
        if old != new:
            yield replace(place, issued=old, today=new)


def _plotted(chart: Chart) -> list[object]:
    """The numbers alone, so that another colour or wording in a later version is no change."""
    return [[trace.get(key) for key in ("x", "y", "z", "locations")] for trace in chart.data]


def _chart_changes(before: Section, after: Section) -> Iterator[Change]:
    issued, today = ([block for block in walk(part.blocks) if isinstance(block, Chart)] for part in (before, after))
    plotted_today, plotted_then = list(map(_plotted, today)), list(map(_plotted, issued))
    for chart in issued:
        if _plotted(chart) not in plotted_today:
            yield Change(str(chart.title), "", "", "", _("The figure would be drawn differently."))
    names = set(map(_unnumbered, issued))
    for chart in today:
        if _unnumbered(chart) not in names and _plotted(chart) not in plotted_then:
            yield Change(str(chart.title), "", "", "", _("This figure would be added."))


def _unnumbered(chart: Chart) -> str:
    return re.sub(r"^\D*\d+\W+", "", str(chart.title))
