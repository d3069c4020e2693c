"""A monitor's series as arrays, with a row for each area and a column for each week. NaN is not known."""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from apps.methods.arrays import Flags, Floats
from apps.methods.weekly.local_excess import LocalScores, local_scores
from apps.methods.weekly.series import carried_forward
from apps.monitoring.weekly.assembling import SILENT_WEEKS, in_last_weeks, without_sentinel
from apps.monitoring.weekly.diseases import REFORM_WEEK
from apps.monitoring.weekly.inputs import Inputs
from apps.monitoring.weekly.weeks import from_code

SENTINEL_CHANGE = 0.2  # a smaller change in their number is no break


class Pooled(NamedTuple):
    """The whole area by week: its own figure, or else the sum of its parts once half of them have reported."""

    counts: Floats
    exposure: Floats
    is_partial: Flags


class WeeklyArrays:
    """The inputs must hold at least one series."""

    def __init__(self, inputs: Inputs) -> None:
        self.inputs = inputs
        self.areas = [series.area for series in inputs.series]
        self.rows = {area: row for row, area in enumerate(self.areas)}
        self.parts = [area for area in self.areas if area != inputs.area]
        self.part_rows = [self.rows[area] for area in self.parts]
        self.counts: Floats = np.array([series.counts for series in inputs.series], dtype=float)
        self.given_sentinels: Floats = np.array([series.sentinels for series in inputs.series], dtype=float)
        self.weeks = self.counts.shape[1]

    @cached_property
    def breaks(self) -> list[int]:
        positions = {self.inputs.position(from_code(code)) for code in self.inputs.settings.breaks}
        return sorted(at for at in positions if 0 < at < self.weeks)

    @cached_property
    def sentinels(self) -> Floats:
        """A missing number is the last one given, but not from before a break."""
        given = np.where(self.given_sentinels > 0, self.given_sentinels, np.nan)
        edges = pairwise([0, *self.breaks, self.weeks])
        return np.hstack([carried_forward(given[:, start:stop]) for start, stop in edges])

    @cached_property
    def rates(self) -> Floats:
        return np.where(self.counts == 0, 0.0, self.counts / self.sentinels)

    @cached_property
    def exposure(self) -> Floats:
        """The sentinels for a test. Weeks before the first known number take that number, and with none it is 1."""
        known = carried_forward(self.sentinels)
        return np.nan_to_num(carried_forward(known[:, ::-1])[:, ::-1], nan=1.0)

    @cached_property
    def has_sentinels(self) -> bool:
        return bool((self.given_sentinels > 0).any())

    @cached_property
    def no_sentinel(self) -> Flags:
        lacking = without_sentinel(self.inputs.disease, self.counts, self.given_sentinels) & np.isnan(self.counts)
        if self.inputs.area in self.rows:
            lacking[self.rows[self.inputs.area]] = False
        return lacking

    @cached_property
    def left_out(self) -> Flags:
        flags = np.zeros(self.weeks, dtype=bool)
        for span in self.inputs.left_out:
            first, last = (self.inputs.position(from_code(code)) for code in span)
            flags[max(first, 0) : max(last + 1, 0)] = True
        return flags

    @cached_property
    def can_compare_parts(self) -> bool:
        return int(np.isfinite(self.counts[self.part_rows]).any(axis=1).sum()) >= 2

    @cached_property
    def local_scores(self) -> LocalScores:
        """With a row for each part."""
        return local_scores(self.counts[self.part_rows], self.exposure[self.part_rows])

    @cached_property
    def _knows_sentinels(self) -> Flags:
        """For each area, whether it has ever given their number."""
        return np.asarray((self.given_sentinels > 0).any(axis=1))

    @cached_property
    def whole_has_sentinels(self) -> bool:
        """Whether the whole has a rate per sentinel: from its own number, or from those of half of its parts."""
        row = self.rows.get(self.inputs.area)
        if row is not None and self._knows_sentinels[row]:
            return True
        reporting = [part for part in self.part_rows if (self.counts[part] > 0).any()]
        return self.has_sentinels and 2 * int(self._knows_sentinels[reporting].sum()) >= len(reporting)

    @cached_property
    def _has_own_figure(self) -> Flags:
        """The weeks in which the whole needs no sum of its parts."""
        row = self.rows.get(self.inputs.area)
        if row is None or (self.whole_has_sentinels and not self._knows_sentinels[row]):
            return np.zeros(self.weeks, dtype=bool)
        return np.isfinite(self.counts[row])

    @cached_property
    def in_pooled(self) -> Flags:
        """By part and week, the reports that the whole holds. Cases of unknown sentinels would inflate its rate."""
        reported = np.isfinite(self.counts[self.part_rows])
        if not self.whole_has_sentinels:
            return reported
        return reported & (self._knows_sentinels[self.part_rows, np.newaxis] | self._has_own_figure)

    @cached_property
    def pooled(self) -> Pooled:
        counts, summed = self.counts[self.part_rows], self.in_pooled
        awaited = in_last_weeks(np.isfinite(counts), SILENT_WEEKS) & ~self.no_sentinel[self.part_rows]
        enough = summed.any(axis=0) & (2 * summed.sum(axis=0) >= awaited.sum(axis=0))
        total = np.where(enough, np.where(summed, counts, 0).sum(axis=0), np.nan)
        if self.whole_has_sentinels:
            exposure = np.maximum((self.exposure[self.part_rows] * summed).sum(axis=0), 1)
        else:  # the share of the parts that reported, so that a rate is a count for the whole
            exposure = np.maximum(summed.sum(axis=0), 1) / np.maximum(awaited.sum(axis=0), 1)
        row = self.rows.get(self.inputs.area)
        if row is None:
            return Pooled(total, exposure, np.ones(self.weeks, dtype=bool))
        total = np.where(self._has_own_figure, self.counts[row], total)
        exposure = np.where(self._has_own_figure, self.exposure[row], exposure)
        return Pooled(total, exposure, is_partial=total != self.counts[row])

    def sentinels_changed(self, row: int, at: int) -> bool:
        """Whether the number of sentinels differs by over a fifth from that of a month before."""
        before, after = self.exposure[row, max(at - 4, 0)], self.exposure[row, at]
        return bool(abs(after - before) > SENTINEL_CHANGE * before)

    def sentinel_changes(self) -> list[int]:
        """The weeks from which the whole has had over a fifth more or fewer sentinels for a month: possible breaks."""
        totals = self.exposure[self.part_rows or [0]].sum(axis=0)
        changes = []
        for at in range(1, self.weeks):
            before, after = totals[max(at - 4, 0) : at], totals[at : at + 4]
            if after.min() > (1 + SENTINEL_CHANGE) * before.max() or after.max() < (1 - SENTINEL_CHANGE) * before.min():
                changes.append(at)
        return changes

    def breaks_of(self, row: int) -> list[int]:
        """The automatic method takes the reform for a break only in an area whose sentinels changed then."""
        reform = self.inputs.position(from_code(REFORM_WEEK))
        if self.inputs.settings.method == "auto" and reform in self.breaks and not self.sentinels_changed(row, reform):
            return [at for at in self.breaks if at != reform]
        return self.breaks

    def stretches(self, row: int) -> Iterator[slice]:
        """An area's runs of comparable weeks: from the first report after each break to the next break."""
        for start, stop in pairwise([0, *self.breaks_of(row), self.weeks]):
            reported = np.flatnonzero(np.isfinite(self.counts[row, start:stop]))
            if reported.size:
                yield slice(start + int(reported[0]), stop)
