"""The words for provisional and adjusted figures, the same in every result."""

from collections.abc import Iterator

from django.utils.translation import gettext as _


def mark_texts(*, adjusted: bool, provisional: bool) -> list[str]:
    """For the row or the sentence that holds such a figure."""
    marks = []
    if provisional:
        marks.append(_("Provisional (速報)."))
    if adjusted:
        marks.append(_("Total adjusted after a correction."))
    return marks


def mark_sentences(*, adjusted: str, provisional: str) -> list[str]:
    """For a whole result, and for its saved pictures. Each argument names the areas or periods that have the mark."""
    sentences = []
    if provisional:
        sentences.append(_("Includes provisional figures (速報): %(where)s.") % {"where": provisional})
    if adjusted:
        sentences.append(_("Includes totals adjusted after a correction: %(where)s.") % {"where": adjusted})
    return sentences


def mark_notes(*, adjusted: bool, provisional: bool) -> Iterator[str]:
    """What the marks mean, for the notes of a result."""
    if adjusted:
        yield _("An adjusted total has moved by as much as one of its parts was corrected after it was given.")
    if provisional:
        yield _(
            "Provisional figures (速報) are counted differently from final ones, and should not be compared with them."
        )
