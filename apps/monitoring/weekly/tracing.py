"""From a weekly count back to the registry: the link to its trace, and its marks."""

from collections.abc import Callable, Sequence
from datetime import date
from itertools import product
from typing import Any, NamedTuple

from apps.alerts.tracing import SignalCount
from apps.common.ages import UNKNOWN_AGE
from apps.common.disclosure import exact_counts
from apps.common.periods import Unit
from apps.common.records import Kind
from apps.common.text import comma_list
from apps.monitoring.weekly.weeks import WEEK
from apps.registry.display.marks import mark_sentences
from apps.registry.queries import Figure, Term, read_counts, span_of_days, sum_url, traced

MOST_NAMES = 4


class Marked(NamedTuple):
    """A week's count that is provisional (速報), or a total that moved with a correction of its parts."""

    disease: str
    area: str
    week: str
    adjusted: bool
    provisional: bool


def weekly_term(disease: str, areas: Sequence[str], weeks: Sequence[str], kind: str = Kind.REPORTS) -> Term:
    """These weeks as a monitor reads them."""
    return Term(kind, areas, weeks, disease, boundaries="then", as_reported=True)


def year_term(disease: str, area: str, monday: date) -> Term:
    """From week 1 to this one, as `year_so_far` adds them."""
    first = monday - (monday.isocalendar().week - 1) * WEEK
    return Term(Kind.REPORTS, [area], [span_of_days(first, monday, Unit.WEEK)], disease, as_reported=True)


def age_cell(count: int, figure: Figure, term: Term) -> Any:
    """What the classes leave of a total is of unknown age only if they hold every age, and do not exceed it."""
    if term.age == UNKNOWN_AGE and not (figure.has_all_ages and count == figure.unknown_age):
        return count
    return traced(count, term)


def signal_count_url(count: SignalCount) -> str:
    disease = count.signal.topic.partition(":")[2]
    weeks = [span_of_days(count.start, count.end, Unit.WEEK)]
    return sum_url([weekly_term(disease, count.signal.areas, weeks)], count.observed)


def marked_weeks(diseases: Sequence[str], areas: Sequence[str], weeks: Sequence[str]) -> list[Marked]:
    """As the registry has them today: a run keeps the counts alone."""
    with exact_counts():  # no count is given out, so nothing is rounded
        counts = read_counts(Kind.REPORTS, areas, weeks, diseases, boundaries="then")
    marked = []
    for disease, area, week in product(diseases, areas, weeks):
        figure = counts.get(area, week, disease)
        if figure and (figure.adjusted or figure.provisional):
            marked.append(Marked(disease, area, week, figure.adjusted, figure.provisional))
    return marked


def marks_said(marked: Sequence[Marked], name_of: Callable[[Marked], object]) -> list[str]:
    """The sentences that name these, by their disease or their week."""
    adjusted = dict.fromkeys(str(name_of(one)) for one in marked if one.adjusted)
    provisional = dict.fromkeys(str(name_of(one)) for one in marked if one.provisional)
    return mark_sentences(adjusted=comma_list(adjusted, MOST_NAMES), provisional=comma_list(provisional, MOST_NAMES))
