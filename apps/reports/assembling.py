"""Puts a report together from its parts, as the office has laid it out, under the current policy for counts."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.utils.translation import gettext as _

from apps.areas.hierarchy import load_hierarchy
from apps.common.charts import Chart
from apps.common.disclosure import current_policy, rounding_note
from apps.common.periods import Period
from apps.common.tables import Table
from apps.common.text import join_sentences, labelled
from apps.documents.blocks import Block, Bullets, Document, Paragraph, Section
from apps.reports.models import Layout
from apps.reports.parts import Blocks, NoDataError, Part, ReportKind


@dataclass(frozen=True)
class LeftOut:
    part: str
    title: str
    reason: str


@dataclass(frozen=True)
class Report:
    document: Document
    parts: list[str]  # the keys that were asked for
    left_out: list[LeftOut]
    has_data: bool


def layout_of(kind: ReportKind) -> Layout:
    return Layout.objects.filter(kind=kind.key).first() or Layout(kind=kind.key)


def chosen_parts(kind: ReportKind, keys: Sequence[str]) -> list[Part]:
    by_key = {part.key: part for part in kind.parts}
    return [by_key[key] for key in keys if key in by_key] or list(kind.parts)


def build_report(
    kind: ReportKind,
    area: str,
    period: Period,
    part_keys: Sequence[str] | None = None,
    *,
    shared: dict[Any, Any] | None = None,
) -> Report:
    """`part_keys` stand in for the layout's, to build a report as an earlier edition was.

    Reports that are built under one policy may be given one `shared` dictionary, and then read their prefecture once.
    """
    layout = layout_of(kind)
    parts = chosen_parts(kind, layout.parts if part_keys is None else part_keys)
    subject = kind.subject(area, period)
    if shared is not None:
        subject.shared = shared
    built: dict[str, Blocks] = {}
    left_out = []
    for part in sorted(parts, key=lambda part: part.needs_the_others):
        try:
            built[part.key] = part.build(subject)
        except NoDataError as missing:
            if not part.needs_the_others:
                left_out.append(LeftOut(part.key, str(part.title), str(missing)))

    numbers: Counter[type] = Counter()
    blocks: list[Block | None] = [Paragraph(layout.publisher, "lead")]
    for number, part in enumerate([part for part in parts if part.key in built], 1):
        title = _("%(number)d. %(title)s") % {"number": number, "title": part.title}
        blocks.append(Section(title, _numbered(built[part.key], numbers), key=part.key))
    blocks.append(_closing_notes(layout, area, left_out))
    subtitle = _("%(area)s, %(period)s") % {"area": load_hierarchy().name(area), "period": subject.period_name()}
    document = Document(layout.name or kind.name, blocks, subtitle)
    return Report(document, [part.key for part in parts], left_out, has_data=bool(built))


def _numbered(blocks: Blocks, numbers: Counter[type]) -> list[Block | None]:
    """With "Table 3" or "Figure 2" before each title."""
    numbered: list[Block | None] = []
    for block in blocks:
        if isinstance(block, Section):
            block = replace(block, blocks=_numbered(block.blocks, numbers), folded=False, css_class="")
        elif isinstance(block, Table | Chart):
            numbers[type(block)] += 1
            pattern = _("Table %(number)d. %(title)s")
            if isinstance(block, Chart):
                pattern = _("Figure %(number)d. %(title)s")
            block = replace(block, title=pattern % {"number": numbers[type(block)], "title": block.title})
        numbered.append(block)
    return numbered


def _rounding(area: str) -> str:
    note = rounding_note()
    if note and not current_policy().protects(area):
        return join_sentences(_("This area's own counts are exact. What follows holds for the other areas."), note)
    return note


def _closing_notes(layout: Layout, area: str, left_out: Sequence[LeftOut]) -> Section | None:
    blocks: list[Block] = [Paragraph(line) for line in [*layout.notes.splitlines(), _rounding(area)] if line.strip()]
    if left_out:
        blocks.append(Paragraph(_("These parts are left out, for want of data.")))
        blocks.append(Bullets([labelled(part.title, part.reason) for part in left_out]))
    return Section(_("Notes"), blocks, key="notes") if blocks else None
