"""The documents that set areas side by side: the map, the summary table and the scatter plot."""

from django.utils.translation import gettext as _

from apps.areas.atlas import Atlas
from apps.areas.hierarchy import load_hierarchy
from apps.common.numbers import format_number
from apps.common.text import comma_list, join_sentences
from apps.documents.blocks import Block, Document, Link, Paragraph, Section
from apps.indicators.display import charts, maps, sentences, tables
from apps.indicators.display.links import ALL_YEARS, Links
from apps.indicators.documents.parts import both_sexes_notice, marks_notice, reference_notice, titled, unit_note
from apps.indicators.measuring.catalogue import SPATIAL_SMR
from apps.indicators.measuring.rows import Row
from apps.indicators.queries.areas import Comparison
from apps.indicators.queries.notes import MOST_NAMES
from apps.indicators.queries.scatter import Scatter
from apps.indicators.queries.summary import Summary

MUCH_DISPERSION = 2


def map_document(answer: Comparison, links: Links) -> Document:
    hierarchy = load_hierarchy()
    indicator = answer.subject.indicator
    title = titled(answer.subject.title, hierarchy.name(answer.within), answer.span)

    def link(row: Row) -> str:
        if "cause" in indicator.options:
            return links.to("profile", area=row.area)
        return links.to("trend", area=row.area, **ALL_YEARS)

    blocks: list[Block | None] = [Paragraph(sentences.comparison_sentence(answer, answer.reference_name), "finding")]
    blocks += [both_sexes_notice(answer), marks_notice(answer), reference_notice(answer, "map", links)]
    if not answer.rows:
        message = _(
            "There are no areas of this kind here. An administrator sets up health centres under Areas; groups are "
            "made under Groups and lists."
        )
        blocks.append(Paragraph(message, "warning"))
    elif answer.has_values:
        atlas = Atlas(hierarchy, answer.day)
        area_map = maps.indicator_map(answer, title, atlas, link)
        funnel = maps.funnel_plot(answer, title, link)
        if indicator is SPATIAL_SMR:
            blocks.append(
                Section("", [area_map, maps.probability_map(answer, title, atlas, link)], css_class="columns")
            )
        else:
            blocks.append(Section("", [area_map, funnel], css_class="columns map-and-funnel" if funnel else "columns"))
            blocks.append(_dispersion_notice(answer, links))
        blocks.append(maps.ranked_plot(answer, title, link))
    listed = [*filter(None, [answer.whole]), *answer.rows]
    rows = [(tables.area_cells(row, link), row) for row in listed]
    blocks.append(
        tables.measured_table("areas", title, tables.area_columns(), rows, answer.reference_name, answer.notes)
    )
    return Document(title, blocks, about=[unit_note(indicator.unit), *answer.about])


def _dispersion_notice(answer: Comparison, links: Links) -> Paragraph | None:
    """Where most areas are significant, offers the funnel that tells the outliers from the rest."""
    funnel = answer.funnel
    if funnel is None or funnel.dispersion < MUCH_DISPERSION:
        return None
    said = _("The areas vary about %(times)s times as much as chance would make them.")
    said %= {"times": format_number(funnel.dispersion, 1)}
    if not funnel.overdispersed:
        link = Link(_("Allow for that in the funnel"), links.to("map", funnel="overdispersed"))
        return Paragraph(said, "note", link)
    hierarchy = load_hierarchy()
    outside = comma_list(map(hierarchy.name, [*funnel.high, *funnel.low]), MOST_NAMES, areas=True)
    found = (
        _("Outside the funnel: %(areas)s.") % {"areas": outside} if outside else _("No area lies outside the funnel.")
    )
    return Paragraph(join_sentences(said, found), "note")


def summary_document(answer: Summary, links: Links) -> Document:
    title = titled(_("Summary of vital statistics"), load_hierarchy().name(answer.area), answer.span)

    def link(row: Row) -> str:
        return links.to("summary", by="year", area=row.area, **ALL_YEARS)

    finding = Paragraph(sentences.summary_sentence(answer, by_year=answer.by_year), "finding")
    table = tables.summary_table(answer, title, link, by_year=answer.by_year)
    blocks: list[Block] = [finding, marks_notice(answer), Section("", [table], css_class="wide-table")]
    return Document(title, blocks, about=answer.about)


def scatter_document(answer: Scatter, links: Links) -> Document:
    def link(row: Row) -> str:
        return links.to("profile", area=row.area)

    pair = _("%(y)s against %(x)s") % {"x": answer.x.title, "y": answer.y.title}
    title = titled(pair, load_hierarchy().name(answer.within), answer.span)
    blocks = [
        Paragraph(sentences.scatter_sentence(answer), "finding"),
        marks_notice(answer),
        charts.scatter_chart(answer, title, link),
        tables.correlation_table(answer),
        tables.scatter_table(answer, link),
    ]
    return Document(title, blocks, about=answer.about)
