"""Blanks the rows of a result that hold, or would give away, a count that the reader may not see."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from apps.accounts.actors import Actor
from apps.areas.hierarchy import Hierarchy
from apps.areas.scope import sees_small_counts
from apps.common.disclosure import hidden_cells, is_small
from apps.indicators.measuring.terms import CountKey, Measure, Row


class Breakdown(NamedTuple):
    """Along one field of CountKey, `parts` lie in `whole` and do not overlap."""

    axis: str
    whole: object
    parts: Collection[object]


def may_see(actor: Actor, hierarchy: Hierarchy, area: str) -> bool:
    """A group is only as open as its members are."""
    return all(sees_small_counts(actor, code) for code in (area, *hierarchy.members(area)))


def _without(key: CountKey, axis: str) -> tuple:
    at = CountKey._fields.index(axis)
    return key[:at] + key[at + 1 :]


def _lines(keys: Iterable[CountKey], axis: str) -> dict[tuple, dict[object, CountKey]]:
    """The keys that differ only along this axis, by their place on it."""
    lines: dict[tuple, dict[object, CountKey]] = {}
    for key in keys:
        lines.setdefault(_without(key, axis), {})[getattr(key, axis)] = key
    return lines


def hidden_counts(
    counts: Mapping[CountKey, int], breakdowns: Iterable[Breakdown], actor: Actor, hierarchy: Hierarchy
) -> set[CountKey]:
    """Parts that fall short of their whole leave a remainder that nobody knows, and so give nothing away."""
    open_areas = {area for area in {key.area for key in counts} if may_see(actor, hierarchy, area)}
    visible = {key for key in counts if key.area in open_areas}
    if not any(is_small(count) for key, count in counts.items() if key not in visible):
        return set()
    sums = []
    along: dict[str, dict[tuple, dict[object, CountKey]]] = {}
    for axis, whole, values in breakdowns:
        if axis not in along:
            along[axis] = _lines(counts, axis)
        for total in (key for key in counts if getattr(key, axis) == whole):
            line = along[axis][_without(total, axis)]
            parts = [line[value] for value in values if value in line]
            if parts and sum(counts[part] for part in parts) == counts[total]:
                sums.append((total, parts))
    return hidden_cells(counts, sums, visible=visible)


def hide(rows: Sequence[Row], actor: Actor, hierarchy: Hierarchy, breakdowns: Iterable[Breakdown] = ()) -> list[Row]:
    """All the rows of one result go through this together."""
    counts = {key: count for row in rows for key, count in row.reference_counts.items()}
    counts |= {key: count for row in rows for key, count in row.counts.items()}
    hidden = hidden_counts(counts, breakdowns, actor, hierarchy)

    def reveals(keys: Iterable[CountKey]) -> bool:
        # Counts by sex or age would add up to a hidden total of their kind.
        return bool(hidden) and any(key in hidden or CountKey(*key[:3]) in hidden for key in keys)

    def shown(row: Row) -> Row:
        measure = row.measure
        if hides_reference := reveals(row.reference_counts):
            measure = replace(measure, reference_value=None, reference_denominator=None, test=None, p=None)
        if reveals(row.counts) or (hides_reference and row.subject.indicator.is_indirect):
            measure = Measure(
                reference_value=measure.reference_value, reference_denominator=measure.reference_denominator
            )
            row = replace(row, hidden=True)
        if is_small(measure.unknown_age) and not may_see(actor, hierarchy, row.area):
            measure = replace(measure, unknown_age=None)
        return replace(row, measure=measure, counts={}, reference_counts={})

    return [shown(row) for row in rows]
