"""What does not add up, as a table and as the page of checks."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from apps.common.records import Source
from apps.common.tables import Cell, Column, Table
from apps.common.text import Text
from apps.documents.blocks import Block, Document, Paragraph
from apps.registry.counts.checks import Checks
from apps.registry.counts.mismatches import Mismatch
from apps.registry.display.wording import CellNames, cell_columns
from apps.registry.trace.links import record_url

MOST_ROWS = 200


def mismatches_table(
    key: str, title: Text, mismatches: Sequence[Mismatch], most_rows: int = MOST_ROWS, *, is_preview: bool = False
) -> Table:
    """A preview's counts are not stored yet, so they have no trace."""
    names = CellNames()
    parts_names = {
        "ages": _("Its age classes"),
        "sexes": _("Its sexes"),
        "periods": _("Its shorter periods"),
        "areas": _("Its areas"),
        "categories": _("The causes within it"),
    }
    columns = [
        *cell_columns(),
        Column("source", _("Source")),
        Column("total", _("Will be shown") if is_preview else _("Total shown"), 0),
        Column("compared", _("Parts compared")),
        Column("parts", _("Sum of those"), 0),
        Column("excess", _("Difference"), 0),
    ]
    rows = []
    for mismatch in mismatches[:most_rows]:
        total, excess = mismatch.total, f"{mismatch.excess:+,}"
        row = names.cells(total)
        row["source"] = Source(mismatch.source).label
        row["total"] = Cell(total.value, url="" if is_preview else record_url(total, mismatch.source, "then"))
        row["compared"] = parts_names.get(mismatch.axis) or names.category(total.kind, mismatch.part)
        row["parts"] = mismatch.parts
        if mismatch.axis == "category" and not is_preview:
            part_url = record_url(total._replace(category=mismatch.part), mismatch.source, "then")
            row["parts"] = Cell(mismatch.parts, url=part_url)
        row["excess"] = Cell(mismatch.excess, text=excess, tone="danger" if mismatch.is_impossible else "")
        rows.append(row)
    return Table(key, title, columns, rows, notes=cut_notes(len(rows), len(mismatches)))


def cut_notes(shown: int, of: int) -> list[str]:
    if shown == of:
        return []
    return [_("Only the first %(shown)s of %(all)s are listed.") % {"shown": f"{shown:,}", "all": f"{of:,}"}]


def checks_document(checks: Checks, most_rows: int = MOST_ROWS) -> Document:
    impossible = [mismatch for mismatch in checks.mismatches if mismatch.is_impossible]
    rounded = [mismatch for mismatch in checks.mismatches if mismatch.is_from_rounding]
    short = [mismatch for mismatch in checks.mismatches if mismatch.excess < 0 and not mismatch.is_from_rounding]
    blocks: list[Block] = []
    if not checks.years:
        blocks.append(Paragraph(_("There are no counts to check for this choice."), "empty"))
    elif not checks.mismatches:
        blocks.append(Paragraph(_("Everything adds up."), "finding"))
    else:
        finding = _("Totals that are exceeded by their parts: %(impossible)s. Other differences: %(others)s.")
        numbers = {"impossible": f"{len(impossible):,}", "others": f"{len(short) + len(rounded):,}"}
        blocks.append(Paragraph(finding % numbers, "finding"))
        lead = _("Pages show each total as it was given. Open one to see where it came from, and to correct it.")
        blocks.append(Paragraph(lead, "lead"))
    if checks.unchecked_years:
        message = _("There are too many counts to check at once. For %(year)d and earlier, choose a year or a kind.")
        blocks.append(Paragraph(message % {"year": max(checks.unchecked_years)}, "warning"))
    for key, title, mismatches in (
        ("exceeded", _("Parts exceed their total: one of them is wrong"), impossible),
        ("short", _("Parts fall short of their total: usual where age, sex or address is unknown"), short),
        ("rounded", _("Populations that were published in thousands"), rounded),
    ):
        if mismatches:
            blocks.append(mismatches_table(key, title, mismatches, most_rows))
    return Document(_("Checks of totals"), blocks)
