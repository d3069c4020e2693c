"""Birth defects come as counts or as case records. A scan takes the counts where there are any."""

from bisect import bisect_right

import numpy as np

from apps.areas.hierarchy import Hierarchy
from apps.common.periods import Period
from apps.methods.arrays import Floats
from apps.registry.anomalies.models import AnomalyGroup
from apps.registry.anomalies.queries import counted_categories, infants_in


def find_group(category: str) -> AnomalyGroup | None:
    return AnomalyGroup.objects.filter(code=category).first()


def counted_as(category: str) -> str | None:
    """The category under which the registry has counts of this group; None if only its case records can tell."""
    group = find_group(category)
    if group is None:
        return category
    return next((counted for counted in counted_categories() if group.is_category(counted)), None)


def count_records(
    category: str, area: str, codes: list[str], periods: list[Period], hierarchy: Hierarchy
) -> tuple[Floats, Floats]:
    """Cases by region and period, and by period those whose record does not say which region.

    No record means no case only once the region's health centre has begun to record, so until then it is NaN.
    """
    group = AnomalyGroup.objects.get(code=category)
    row_of = {inside: row for row, code in enumerate(codes) for inside in hierarchy.within([code])}
    centre_of = [(hierarchy.centres_of(code) or [hierarchy[code]])[0].code for code in codes]
    starts = [period.start for period in periods]
    cases, unplaced = np.zeros((len(codes), len(periods))), np.zeros(len(periods))
    begun: dict[str, int] = {}
    for infant in infants_in(hierarchy.within([area])):
        row, column = row_of.get(infant.area), bisect_right(starts, infant.born_on) - 1
        if row is not None:
            begun.setdefault(centre_of[row], max(column, 0))
        if column >= 0 and infant.born_on <= periods[-1].end and group.holds(infant.codes):
            (unplaced if row is None else cases[row])[column] += 1
    for row, centre in enumerate(centre_of):
        cases[row, : begun.get(centre, len(periods))] = np.nan
    return cases, unplaced
