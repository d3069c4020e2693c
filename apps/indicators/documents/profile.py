"""An area's profile as a document. The yearly report takes its parts one by one."""

from django.utils.translation import gettext as _

from apps.areas.hierarchy import load_hierarchy
from apps.common.charts import Chart
from apps.common.text import join_sentences
from apps.documents.blocks import Block, Bullets, Document, Paragraph, Section
from apps.indicators.display import charts, sentences
from apps.indicators.display import profile as tables
from apps.indicators.display.highlights import highlight_sentences, highlights_note
from apps.indicators.display.links import ALL_YEARS, Links
from apps.indicators.documents.parts import marks_notice, reference_notice, titled, with_unit, yearly_table
from apps.indicators.measuring.references import reference_name
from apps.indicators.measuring.rows import Row
from apps.indicators.measuring.terms import REVISION_YEAR, Span
from apps.indicators.queries.profile import Profile


def profile_document(answer: Profile, links: Links) -> Document:
    hierarchy = load_hierarchy()

    def of_cause(row: Row) -> str:
        return links.to("profile", cause=row.subject.category)

    def over_time(row: Row) -> str:
        subject = row.subject
        cause = subject.category if "cause" in subject.indicator.options else None
        filters = {"indicator": subject.indicator.key, "cause": cause, "sex": subject.sex, "reference": row.reference}
        return links.to("trend", **filters, **ALL_YEARS)

    key_table = tables.key_table(answer, over_time)
    parts: list[Block | None] = [
        Section(_("What stands out"), what_stands_out(answer), css_class="card"),
        Section("", [smr_chart(answer, of_cause), _trend_chart(answer)], css_class="columns"),
        tables.smr_table(answer, of_cause),
        key_table if key_table.rows else None,
        Section("", [pyramid_chart(answer), tables.leading_table(answer)], css_class="columns"),
        Section(_("Sources and methods"), [Bullets(answer.notes)], css_class="sources"),
    ]
    finding = Paragraph(focus_sentence(answer), "finding")
    title = _("Profile of %(place)s") % {"place": hierarchy.name(answer.area)}
    # The trend and the pyramid have other years than the rest, so each title names its own period.
    blocks: list[Block | None] = [finding, marks_notice(answer), reference_notice(answer, "profile", links)]
    blocks.append(Section("", parts, css_class="profile"))
    return Document(title, blocks, about=answer.about[1:])


def what_stands_out(answer: Profile) -> list[Block]:
    compared_with = reference_name(answer.comparisons[0], load_hierarchy()) if answer.comparisons else ""
    findings = highlight_sentences(answer, compared_with)
    if not findings:
        return []
    return [Bullets(findings), Paragraph(highlights_note(answer), "note")]


def focus_sentence(answer: Profile) -> str:
    """Answers "is this cause high here?", with what these years could not have shown."""
    said = sentences.row_sentence(answer.focus, answer.reference_name)
    return join_sentences(said, sentences.detectable_sentence(answer.focus))


def smr_chart(answer: Profile, link: tables.Link) -> Chart | None:
    title = titled(tables.smr_title(answer), answer.focus.area_name, answer.span)
    return with_unit(charts.cause_chart(title, answer.smrs, link), answer.focus.subject.indicator.unit)


def pyramid_chart(answer: Profile) -> Chart | None:
    if not answer.pyramid:
        return None
    first = answer.pyramid[0]
    title = titled(_("Population pyramid"), first.area_name, first.span)
    chart = charts.pyramid_chart(title, answer.pyramid, tables.pyramid_table(answer, title))
    return with_unit(chart, first.subject.indicator.unit)


def _trend_chart(answer: Profile) -> Chart | None:
    if not answer.trend:
        return None
    first = answer.trend[0]
    years = Span(first.span.first, answer.span.last)
    title = titled(first.subject.title, first.area_name, years)
    table = yearly_table(title, answer.trend, answer.reference_name, answer.notes[1:])
    break_year = REVISION_YEAR if years.crosses_revision else None
    chart = charts.trend_chart(
        title, answer.trend, answer.reference_name, answer.trend_tests.joinpoints, break_year, table
    )
    return with_unit(chart, first.subject.indicator.unit)
