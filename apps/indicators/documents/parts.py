"""What the documents share: titles, and the notes that a saved picture carries."""

from collections.abc import Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from apps.areas.hierarchy import load_hierarchy
from apps.common.charts import Chart
from apps.common.tables import Column, Table
from apps.common.text import join_sentences
from apps.documents.blocks import Link, Paragraph
from apps.indicators.display.links import Links
from apps.indicators.display.tables import measured_table
from apps.indicators.measuring.references import reference_name
from apps.indicators.measuring.rows import Row
from apps.indicators.measuring.terms import Span
from apps.indicators.queries.answers import Answer
from apps.indicators.queries.notes import both_sexes_note


def titled(title: object, place: str, span: Span) -> str:
    return _("%(title)s: %(place)s, %(period)s") % {"title": title, "place": place, "period": span.label}


def unit_note(unit: object) -> str:
    return _("Unit: %(unit)s.") % {"unit": unit}


def with_unit(chart: Chart | None, unit: object) -> Chart | None:
    """For a chart in a document whose parts have different units."""
    if chart is None:
        return None
    return replace(chart, download_notes=[*chart.download_notes, unit_note(unit)])


def yearly_table(title: str, rows: Sequence[Row], compared_with: str, notes: Sequence[str]) -> Table:
    labelled = [({"year": row.span.label}, row) for row in rows]
    return measured_table("years", title, [Column("year", _("Year"))], labelled, compared_with, notes)


def marks_notice(answer: Answer) -> Paragraph:
    """Above the picture, which cannot show the marks that the rows of its table have."""
    return Paragraph(join_sentences(*answer.marks), "notice")


def both_sexes_notice(answer: Answer) -> Paragraph:
    """Beside the finding, whose rate is about half the one that is usually published."""
    return Paragraph(both_sexes_note(answer.rows), "notice")


def reference_notice(answer: Answer, page: str, links: Links) -> Paragraph | None:
    """Says that the reference contains the area, and on a page offers one that does not."""
    if not answer.rest_reference:
        return None
    rest = reference_name(answer.rest_reference, load_hierarchy())
    link = Link(_("Compare with %(name)s") % {"name": rest}, links.to(page, reference=answer.rest_reference))
    return Paragraph(_("%(name)s includes the area itself.") % {"name": answer.reference_name}, "note", link)
