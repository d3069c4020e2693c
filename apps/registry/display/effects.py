"""What a preview says of a write: its warnings, the shown figures that will change, and what will not add up."""

from django.urls import reverse
from django.utils.translation import gettext as _

from apps.common.tables import Column, Table
from apps.documents.blocks import Block, Link, Paragraph
from apps.registry.counts.effects import ShownChange
from apps.registry.counts.writing import Outcome
from apps.registry.display.mismatches import cut_notes, mismatches_table
from apps.registry.display.wording import CellNames, cell_columns

MOST_ROWS = 30


def effect_blocks(outcome: Outcome) -> list[Block]:
    """`outcome` is that of `preview_records`."""
    blocks: list[Block] = [Paragraph(warning, "warning") for warning in outcome.warnings]
    if not outcome.effects_known:
        text = _("These are too many counts to compare with every total beforehand. After storing them, see:")
        return [*blocks, Paragraph(text, "note", Link(_("Checks of totals"), reverse("registry:checks")))]
    if impossible := sum(mismatch.is_impossible for mismatch in outcome.mismatches):
        text = _("Parts will exceed their total in %(count)s place(s). Check the numbers before you store them.")
        blocks.append(Paragraph(text % {"count": f"{impossible:,}"}, "warning"))
    if outcome.shown_changes:
        blocks.append(_changes_table(outcome.shown_changes))
    else:
        blocks.append(Paragraph(_("No figure that is shown now will change."), "note"))
    if outcome.mismatches:
        title = _("What will no longer add up")
        blocks.append(mismatches_table("mismatches", title, outcome.mismatches, MOST_ROWS, is_preview=True))
    return blocks


def _changes_table(changes: list[ShownChange]) -> Table:
    names = CellNames()
    columns = [
        *cell_columns(),
        Column("before", _("Shown now"), 0),
        Column("after", _("Will be shown"), 0),
        Column("how", _("How it is obtained")),
    ]
    rows = []
    for change in changes[:MOST_ROWS]:
        how = _("Given")
        if change.summed:
            how = _("Summed from its parts")
        elif change.adjusted:
            how = _("Adjusted with its parts")
        if change.record.age:
            how = ""
        rows.append(names.cells(change.record) | {"before": change.before, "after": change.record.value, "how": how})
    return Table("shown_changes", _("Figures that will change"), columns, rows, cut_notes(len(rows), len(changes)))
