"""Deaths by cause and age class."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from apps.areas.models import AreaKind
from apps.common.ages import OPEN_END, AgeClass, shared_classes
from apps.common.errors import InputError
from apps.common.records import Kind
from apps.indicators.measuring.area_figures import AreaFigures
from apps.indicators.measuring.reader import FigureReader
from apps.indicators.measuring.terms import Span, UnavailableError
from apps.indicators.queries import notes
from apps.indicators.queries.ages import classes_against_total
from apps.indicators.queries.answers import IndicatorQuery
from apps.indicators.queries.areas import areas_of
from apps.indicators.queries.causes import CauseTree
from apps.indicators.queries.notes import SourceUsed
from apps.registry.counts.figures import ALL_AGES, Figure, add
from apps.registry.display.marks import mark_notes

SUM = "sum"  # in place of a cause: the chosen ones together
UNKNOWN = AgeClass(OPEN_END, OPEN_END)  # in place of a class: no age at all
MOST_ROWS = 2000
AGE_EDGES = {
    "5": (*range(0, 105, 5), OPEN_END),
    "10": (*range(0, 100, 10), OPEN_END),
    "broad": (0, 15, 40, 65, 75, OPEN_END),
}


@dataclass(frozen=True)
class DeathsRow:
    """One cause in one area and period.

    `counts` are by class, ALL_AGES and UNKNOWN among them; one that is not known or is hidden is absent.
    """

    area: str
    area_name: str
    span: Span
    cause: str
    cause_name: str
    depth: int
    counts: dict[AgeClass, int]
    hidden: frozenset[AgeClass]
    reason: str
    adjusted: bool
    provisional: bool


@dataclass(frozen=True)
class Deaths:
    span: Span
    area: str
    sex: str
    boundaries: str
    classes: Sequence[AgeClass]
    rows: Sequence[DeathsRow]
    sources: Sequence[SourceUsed]
    notes: Sequence[str]
    summed: Sequence[str] = ()  # the causes in the row of their sum

    @property
    def has_values(self) -> bool:
        return any(row.counts or row.hidden for row in self.rows)


def count_deaths(
    query: IndicatorQuery, tree: CauseTree, area: str, causes: Sequence[str], sex: str, *, by: str, ages: str
) -> Deaths:
    """`by` is "cause", "year" or "municipality"; `ages` is a key of AGE_EDGES, or "finest"."""
    areas = (areas_of(query, area, AreaKind.MUNICIPALITY) if by == "municipality" else []) or [area]
    spans = query.span.each_year() if by == "year" else [query.span]
    causes = tree.in_order(set(causes))
    if len(areas) * len(spans) * len(causes) > MOST_ROWS:
        message = _("That would be more than %(rows)d rows. Choose fewer causes, years or areas.")
        raise InputError(message % {"rows": MOST_ROWS}, field="causes")
    reader = query.reader(areas, spans, causes)
    outermost = tree.below(None, causes)
    summed = outermost if len(outermost) > 1 and tree.are_of_one_list(outermost) else []
    blocks = {place: _figures(reader, *place, causes, summed, sex) for place in itertools.product(areas, spans)}
    classes, merged = _classes([f for block in blocks.values() for f in block.values() if isinstance(f, Figure)], ages)

    rows = []
    for (code, span), block in blocks.items():
        for cause, figure in block.items():
            cells = _cells(figure, classes)
            hidden = _hidden_classes(figure, cells)
            row = DeathsRow(
                area=code,
                area_name=query.hierarchy.name(code),
                span=span,
                cause=cause,
                cause_name=_("The chosen causes together") if cause == SUM else tree.name(cause),
                depth=0 if cause == SUM else len(set(causes).intersection(tree.ancestors(cause))),
                counts={ages: count for ages, count in cells.items() if ages not in hidden},
                hidden=hidden,
                reason=_reason(figure),
                adjusted=isinstance(figure, Figure) and figure.adjusted,
                provisional=isinstance(figure, Figure) and figure.provisional,
            )
            rows.append(row)

    said = [*notes.period_and_sources(query.span, [reader]), *notes.about_reading([reader])]
    said.append(_("A cause includes those under it; the two are never added."))
    if merged:
        said.append(notes.merged_note(classes))
    if len(outermost) > 1 and not summed:
        said.append(_("No sum is given: the causes are not known to be of one list, and may overlap."))
    said += mark_notes(adjusted=any(row.adjusted for row in rows), provisional=any(row.provisional for row in rows))
    if query.span.crosses_revision:
        said.append(notes.revision_note())
    sources = notes.sources_of([reader])
    return Deaths(query.span, area, sex, query.options.boundaries, classes, rows, sources, said, summed)


def _hidden_classes(figure: Figure | str, cells: dict[AgeClass, int]) -> frozenset[AgeClass]:
    if isinstance(figure, str):
        return frozenset()
    return frozenset(ages for ages, count in cells.items() if _is_hidden(figure, ages, count))


def _is_hidden(figure: Figure, ages: AgeClass, count: int) -> bool:
    """Whether a rounded count may be of 1-4. Where no death seems to lack an age, that column is left out anyway."""
    if ages == ALL_AGES:
        return figure.hidden
    return figure.hides(count) and (count > 0 or ages != UNKNOWN)


def _figures(
    reader: FigureReader, area: str, span: Span, causes: Sequence[str], summed: Sequence[str], sex: str
) -> dict[str, Figure | str]:
    """By cause; a text is the reason why there is no figure."""
    figures: dict[str, Figure | str] = {}
    for cause in causes:
        try:
            figures[cause] = AreaFigures(reader, area, span).figure(Kind.DEATHS, cause, sex, ALL_AGES)
        except UnavailableError as reason:
            figures[cause] = str(reason)
    if summed:
        parts = (figure if isinstance(figure := figures[cause], Figure) else None for cause in summed)
        figures[SUM] = add(parts) or _("One of the causes is not reported.")
    return figures


def _classes(figures: Sequence[Figure], ages: str) -> tuple[tuple[AgeClass, ...], bool]:
    """A figure with a gap does not take the class from the others: its own cell stays empty."""
    aged = [figure for figure in figures if figure.ages and figure.total != 0]
    layouts = {_without_gaps(figure.ages) for figure in aged}
    asked = [tuple(itertools.starmap(AgeClass, itertools.pairwise(AGE_EDGES[ages])))] if ages in AGE_EDGES else []
    whole = [figure.ages for figure in aged if figure.has_all_ages]
    classes = shared_classes([*(whole or layouts), *asked]) if aged else ()
    return classes, len(set(whole or layouts)) > 1 or bool(classes and asked and classes != asked[0])


def _without_gaps(ages: Sequence[AgeClass]) -> tuple[AgeClass, ...]:
    edges = sorted({0, OPEN_END, *itertools.chain(*ages)})
    return tuple(itertools.starmap(AgeClass, itertools.pairwise(edges)))


def _cells(figure: Figure | str, classes: Sequence[AgeClass]) -> dict[AgeClass, int]:
    if isinstance(figure, str):
        return {}
    if figure.total == 0:
        return dict.fromkeys([ALL_AGES, *classes, UNKNOWN], 0)
    cells = {age: counts[0] for age in classes if (counts := figure.by_age((age,)))}
    if figure.total is not None:
        cells[ALL_AGES] = figure.total
        cells |= {UNKNOWN: max(0, figure.unknown_age)} if figure.has_all_ages else {}
    return cells


def _reason(figure: Figure | str) -> str:
    if isinstance(figure, str):
        return figure
    kind = {"kind": Kind.DEATHS.label}
    if figure.unknown_age < 0:
        return classes_against_total(Kind.DEATHS, figure)
    if figure.has_all_ages or figure.total == 0:
        return ""
    if figure.withheld:
        return _("%(kind)s: a cell is withheld or unknown in the source.") % kind
    if not figure.ages:
        return _("%(kind)s: not reported by age.") % kind
    return classes_against_total(Kind.DEATHS, figure) or _("%(kind)s: some ages are not reported.") % kind
