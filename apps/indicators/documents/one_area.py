"""The documents of one area: its trend, its rates by age, and its deaths by cause."""

from dataclasses import replace

from django.utils.translation import gettext as _

from apps.areas.hierarchy import load_hierarchy
from apps.common.ages import age_label
from apps.common.records import Kind
from apps.common.tables import Column
from apps.documents.blocks import Block, Document, Link, Paragraph, Section
from apps.indicators.display import charts, sentences, tables, trends
from apps.indicators.display.deaths import deaths_sentence, deaths_table
from apps.indicators.display.links import Links
from apps.indicators.documents.parts import (
    both_sexes_notice,
    marks_notice,
    reference_notice,
    titled,
    unit_note,
    with_unit,
    yearly_table,
)
from apps.indicators.measuring.catalogue import INDICATORS
from apps.indicators.queries.ages import AgeRates
from apps.indicators.queries.deaths import Deaths
from apps.indicators.queries.trend import Trend


def trend_document(answer: Trend, links: Links) -> Document:
    reference = answer.reference_name
    title = titled(answer.subject.title, load_hierarchy().name(answer.area), answer.span)
    blocks: list[Block | None] = [
        Paragraph(trends.trend_sentence(answer.rows, answer.tests, reference), "finding"),
        both_sexes_notice(answer),
        marks_notice(answer),
        _relative_notice(answer, links),
        reference_notice(answer, "trend", links),
        charts.trend_chart(title, answer.rows, reference, answer.tests.joinpoints, answer.break_year),
        trends.joinpoints_table(answer),
        yearly_table(title, answer.rows, reference, answer.notes),
    ]
    if tests := trends.tests_table(answer):
        blocks.append(tests)
    elif answer.has_values:
        blocks.append(Paragraph(answer.tests.reason or answer.tests.joinpoints_reason, "note"))
    return Document(title, blocks, about=[unit_note(answer.subject.indicator.unit), *answer.about])


def _relative_notice(answer: Trend, links: Links) -> Paragraph | None:
    """An SMR can rise while mortality falls, and an indirectly adjusted rate rises as the reference ages."""
    indicator = answer.subject.indicator
    if not (indicator.is_indirect and answer.has_values):
        return None
    said = _("Each year is compared with %(reference)s in that year, so this does not show how the rate itself moved.")
    link = None
    if "cause" in indicator.options:
        link = Link(INDICATORS["adjusted-rate"].name, links.to("trend", indicator="adjusted-rate"))
    return Paragraph(said % {"reference": answer.reference_name}, "notice", link)


def ages_document(answer: AgeRates, links: Links) -> Document:
    place = load_hierarchy().name(answer.area)
    title = titled(answer.subject.titled(_("Death rates by age")), place, answer.span)
    blocks: list[Block | None] = [
        Paragraph(sentences.ages_sentence(answer, answer.reference_name), "finding"),
        Paragraph(answer.reason, "warning"),
        Paragraph(answer.shortfall, "notice"),
        marks_notice(answer),
        reference_notice(answer, "ages", links),
        *_rates_by_age(answer, Kind.DEATHS, title),
    ]
    if answer.life_table:
        name = replace(answer.subject, category_name="").titled(_("Life table"))
        blocks.append(tables.life_table(answer, titled(name, place, answer.span)))
    elif not answer.reason:
        blocks.append(Paragraph(answer.life_table_reason, "notice"))
    blocks += _rates_by_age(answer, Kind.BIRTHS, titled(INDICATORS["age-birth-rate"].name, place, answer.span))
    return Document(title, blocks, about=answer.about)


def _rates_by_age(answer: AgeRates, kind: Kind, title: str) -> list[Block | None]:
    rows = answer.of_kind(kind)
    if not rows:
        return []
    chart = charts.age_chart(title, rows, answer.reference_name, logarithmic=kind == Kind.DEATHS)
    labelled = [({"ages": age_label(row.subject.ages)}, row) for row in rows]
    first = [Column("ages", _("Age class"))]
    table = tables.measured_table(kind.value, title, first, labelled, answer.reference_name, answer.notes)
    return [with_unit(chart, rows[0].subject.indicator.unit), table]


def deaths_document(answer: Deaths, links: Links) -> Document:
    table = deaths_table(answer, load_hierarchy().name(answer.area))
    finding = Paragraph(deaths_sentence(answer), "finding")
    return Document(table.title, [finding, Section("", [table], css_class="wide-table")])
