"""Birth defects come as counts or as case records. A scan takes the counts where there are any."""

from bisect import bisect_right

import numpy as np

from apps.areas.hierarchy import Hierarchy
from apps.common.periods import Period
from apps.methods.arrays import Floats
from apps.registry.anomalies.models import AnomalyGroup
from apps.registry.anomalies.queries import TELLING_SILENCE, counted_categories, infants_in


def counted_as(category: str) -> str | None:
    """The category under which the registry has counts of this group; None if only its case records can tell."""
    group = AnomalyGroup.objects.filter(code=category).first()
    if group is None:
        return category
    return next((counted for counted in counted_categories() if group.is_category(counted)), None)


def count_records(
    category: str, area: str, codes: list[str], periods: list[Period], hierarchy: Hierarchy
) -> tuple[Floats, Floats]:
    """Cases by region and period, and by period those whose record does not say which region.

    No record means no case only once the region's health centre has begun to record, so until then it is NaN.
    So it is after the centre's last record, if the silence since is too long for chance.
    """
    group = AnomalyGroup.objects.get(code=category)
    row_of = {inside: row for row, code in enumerate(codes) for inside in hierarchy.within([code])}
    centre_of = [(hierarchy.centres_of(code) or [hierarchy[code]])[0].code for code in codes]
    starts = [period.start for period in periods]
    cases, unplaced = np.zeros((len(codes), len(periods))), np.zeros(len(periods))
    columns: dict[str, list[int]] = {}  # by centre, those of its records of any anomaly
    for infant in infants_in(hierarchy.within([area])):
        row, column = row_of.get(infant.area), bisect_right(starts, infant.born_on) - 1
        if row is not None:
            columns.setdefault(centre_of[row], []).append(column)
        if column >= 0 and infant.born_on <= periods[-1].end and group.holds(infant.codes):
            (unplaced if row is None else cases[row])[column] += 1
    for row, centre in enumerate(centre_of):
        start, stop = _recording(columns[centre], len(periods)) if centre in columns else (0, 0)
        cases[row, :start] = cases[row, stop:] = np.nan
    return cases, unplaced


def _recording(columns: list[int], length: int) -> tuple[int, int]:
    """The periods that a centre's records speak for. The columns are in order, with -1 for any earlier period."""
    start, stop = max(columns[0], 0), columns[-1] + 1
    a_period = sum(column >= 0 for column in columns) / (stop - start) if stop else len(columns) / length
    return start, length if a_period * (length - stop) < TELLING_SILENCE else stop
