"""Deaths by cause and age class."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from apps.areas.models import AreaKind
from apps.common.ages import OPEN_END, AgeClass, shared_classes
from apps.common.errors import InputError
from apps.common.records import Kind
from apps.indicators.measuring.hiding import Breakdown, hidden_counts
from apps.indicators.measuring.ledger import Ledger
from apps.indicators.measuring.place import Place
from apps.indicators.measuring.terms import CountKey, Span, UnavailableError
from apps.indicators.queries.answers import Asking, SourceUsed, merged_note, provenance, sources_of
from apps.indicators.queries.areas import areas_of
from apps.indicators.queries.causes import CauseTree
from apps.registry.counts.figures import ALL_AGES, Figure, add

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
    """`counts` are by class, ALL_AGES and UNKNOWN among them; one that is not known or is hidden is absent."""

    area: str
    area_name: str
    span: Span
    cause: str
    cause_name: str
    depth: int
    counts: dict[AgeClass, int]
    hidden: frozenset[AgeClass]
    reason: str


@dataclass(frozen=True)
class Deaths:
    span: Span
    area: str
    sex: str
    classes: Sequence[AgeClass]
    rows: Sequence[DeathsRow]
    sources: Sequence[SourceUsed]
    notes: Sequence[str]

    @property
    def has_values(self) -> bool:
        return any(row.counts or row.hidden for row in self.rows)


def count_deaths(
    asking: Asking, tree: CauseTree, area: str, causes: Sequence[str], sex: str, *, by: str, ages: str
) -> Deaths:
    """`by` is "cause", "year" or "municipality"; `ages` is a key of AGE_EDGES, or "finest"."""
    areas = (areas_of(asking, area, AreaKind.MUNICIPALITY) if by == "municipality" else []) or [area]
    spans = asking.span.each_year() if by == "year" else [asking.span]
    causes = tree.in_order(set(causes))
    if len(areas) * len(spans) * len(causes) > MOST_ROWS:
        message = _("That would be more than %(rows)d rows. Choose fewer causes, years or areas.")
        raise InputError(message % {"rows": MOST_ROWS}, field="causes")
    ledger = asking.ledger(areas, spans, causes)
    outermost = tree.below(None, causes)
    summed = outermost if len(outermost) > 1 and tree.are_of_one_list(outermost) else []
    blocks = {place: _figures(ledger, *place, causes, summed, sex) for place in itertools.product(areas, spans)}
    classes, merged = _classes([f for block in blocks.values() for f in block.values() if isinstance(f, Figure)], ages)

    breakdowns = [Breakdown("ages", ALL_AGES, [*classes, UNKNOWN]), Breakdown("category", SUM, summed)]
    breakdowns += [Breakdown("category", cause, tree.below(cause, causes)) for cause in causes]
    depths = {cause: sum(ancestor in causes for ancestor in tree.ancestors(cause)) for cause in causes}
    rows = []
    for (code, span), block in blocks.items():
        cells = {cause: _cells(figure, classes) for cause, figure in block.items()}
        counts = {CountKey(code, span, Kind.DEATHS, c, sex, age): n for c in cells for age, n in cells[c].items()}
        hidden = hidden_counts(counts, breakdowns, asking.actor, asking.hierarchy)
        for cause, figure in block.items():
            covered = frozenset(key.ages for key in hidden if key.category == cause)
            shown = {age: count for age, count in cells[cause].items() if age not in covered}
            name = _("The chosen causes together") if cause == SUM else tree.name(cause)
            place = (code, asking.hierarchy.name(code), span)
            rows.append(DeathsRow(*place, cause, name, depths.get(cause, 0), shown, covered, _reason(figure)))

    notes = [*provenance(asking, [ledger]), _("A cause includes those under it; the two are never added.")]
    notes += [merged_note(classes)] if merged else []
    if len(outermost) > 1 and not summed:
        notes.append(_("No sum is given: the causes are not known to be of one list, and may overlap."))
    if asking.span.crosses_revision:
        notes.append(_("In 1995 causes of death went from ICD-9 to ICD-10, and perinatal deaths from 28 weeks to 22."))
    return Deaths(asking.span, area, sex, classes, rows, sources_of([ledger]), notes)


def _figures(
    ledger: Ledger, area: str, span: Span, causes: Sequence[str], summed: Sequence[str], sex: str
) -> dict[str, Figure | str]:
    """By cause; a text is the reason why there is no figure."""
    figures: dict[str, Figure | str] = {}
    for cause in causes:
        try:
            figures[cause] = Place(ledger, area, span).figure(Kind.DEATHS, cause, sex, by_age=True)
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
    if figure.has_all_ages or figure.total == 0:
        return ""
    if figure.withheld:
        return _("%(kind)s: a cell is withheld or unknown in the source.") % kind
    return (_("%(kind)s: some ages are not reported.") if figure.ages else _("%(kind)s: not reported by age.")) % kind
