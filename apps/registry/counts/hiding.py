"""Hides small counts in a list of stored rows.

Such a list may hold any totals beside any parts. So a count is hidden if it is small, or shares events with a small
one of the same list, on whichever page: what is left says nothing of the small ones.
"""

import functools
from collections import defaultdict
from collections.abc import Sequence

from django.db.models import QuerySet

from apps.accounts.actors import Actor
from apps.areas.hierarchy import Hierarchy
from apps.areas.scope import scope_codes, sees_small_counts
from apps.common.ages import UNKNOWN_AGE, parse_age
from apps.common.disclosure import SMALL_COUNTS
from apps.common.periods import parse_period
from apps.common.records import Kind
from apps.registry.causes import bundled_causes
from apps.registry.models import Count


def _periods_overlap(first: str, second: str) -> bool:
    one, other = parse_period(first), parse_period(second)
    return one.start <= other.end and other.start <= one.end


def _ages_overlap(first: str, second: str) -> bool:
    if "" in (first, second) or UNKNOWN_AGE in (first, second):
        return "" in (first, second) or first == second
    one, other = parse_age(first), parse_age(second)
    return one.start < other.stop and other.start < one.stop


def _lineage(code: str | None) -> set[str]:
    return {code, *_lineage(bundled_causes()[code].parent)} if code else set()


@functools.lru_cache(maxsize=50_000)
def _categories_overlap(kind: str, first: str, second: str) -> bool:
    if kind == Kind.DEATHS and first in bundled_causes() and second in bundled_causes():
        return first in _lineage(second) or second in _lineage(first)
    # Of other lists of causes, weights and anomalies, we cannot tell what contains what.
    return kind not in (Kind.REPORTS, Kind.ABSENCES) or "" in (first, second) or first == second


def hidden_counts(actor: Actor, shown: Sequence[Count], whole_list: QuerySet[Count]) -> set[int]:
    """The ids to hide among `shown`, which is one page of `whole_list`."""
    guarded = [
        row for row in shown if row.value and row.kind != Kind.SENTINELS and not sees_small_counts(actor, row.area_id)
    ]
    if not guarded:
        return set()
    hierarchy = Hierarchy()
    extent = functools.cache(lambda code: hierarchy.within([code, *hierarchy.members_ever(code)]))
    small_rows = whole_list.filter(value__in=SMALL_COUNTS, kind__in={row.kind for row in guarded})
    if actor.can_edit:
        small_rows = small_rows.exclude(area__in=scope_codes(actor) or ())
    small: dict[tuple[str, str, str], list[list[str]]] = defaultdict(list)
    for kind, area, period, *cell in small_rows.values_list(
        "kind", "area", "period", "category", "sex", "age"
    ).iterator():
        small[kind, area, period].append(cell)
    areas, periods = {key[1] for key in small}, {key[2] for key in small}
    near_areas = functools.cache(lambda code: [area for area in areas if not extent(area).isdisjoint(extent(code))])
    near_periods = functools.cache(lambda text: [period for period in periods if _periods_overlap(period, text)])
    return {
        row.pk
        for row in guarded
        if any(
            _categories_overlap(row.kind, row.category, category)
            and ("" in (row.sex, sex) or row.sex == sex)
            and _ages_overlap(row.age, age)
            for area in near_areas(row.area_id)
            for period in near_periods(row.period)
            for category, sex, age in small.get((row.kind, area, period), ())
        )
    }
