"""Keeps the Sheet table equal to the tallies, and unpacks its rows."""

import functools
import itertools
import json
import struct
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from apps.common.periods import parse_period
from apps.common.records import Sex
from apps.registry.counts.packing import Packed
from apps.registry.counts.storage import insert_rows
from apps.registry.models import Sheet, Tally

SHARED_COLUMNS = ("category", "sex", "period", "unit", "ages")
OWN_COLUMNS = ("area", "total", "withheld", "written", "corrected")
AT_ONCE = 200  # pairs of a category and a period, each with a row for every area and sex


def prefix_of(area: str) -> str:
    """For official codes, the prefecture. It comes from the code alone, so no change to the areas can move it."""
    return area[:2]


@functools.lru_cache(maxsize=256)
def _cutter(size: int, number: int) -> struct.Struct:
    return struct.Struct(f"{size}s" * number)


def unpack_sheet(ages: str, columns: str, counts: bytes) -> Iterator[tuple[str, Packed]]:
    areas, totals, withheld, written, corrected = json.loads(columns)
    each = _cutter(len(counts) // len(areas), len(areas)).unpack(counts)
    return zip(areas, zip(totals, itertools.repeat(ages), each, withheld, written, corrected), strict=True)


class StaleSheets:
    """Those that a write has touched. They are rebuilt once at its end, since it goes area by area."""

    def __init__(self) -> None:
        self._cells: dict[tuple[str, str, str], tuple[set[str], set[str]]] = defaultdict(lambda: (set(), set()))

    def add(self, kind: str, source: str, area: str, category: str, period: str) -> None:
        categories, periods = self._cells[kind, source, prefix_of(area)]
        categories.add(category)
        periods.add(period)

    def rebuild(self, all_areas: Iterable[str]) -> None:
        areas = defaultdict(list)
        for code in all_areas:
            areas[prefix_of(code)].append(code)
        for (kind, source, prefix), (categories, periods) in self._cells.items():
            for some_periods in _chunks(periods, AT_ONCE):
                for some_categories in _chunks(categories, AT_ONCE // len(some_periods)):
                    _rebuild(kind, source, areas[prefix], some_categories, some_periods)


def _chunks(values: set[str], size: int) -> Iterator[list[str]]:
    ordered = sorted(values)
    return (ordered[start : start + size] for start in range(0, len(ordered), size))


def _rebuild(kind: str, source: str, areas: Sequence[str], categories: Sequence[str], periods: Sequence[str]) -> None:
    """`areas` are all those of one prefix."""
    prefix, starts = prefix_of(areas[0]), {text: parse_period(text).start for text in periods}
    cells = {"kind": kind, "source": source, "category__in": categories, "period__in": periods}
    # These two narrow nothing, but let the indexes go straight to the periods.
    indexed = {"sex__in": ["", *Sex.values], "start__range": (min(starts.values()), max(starts.values()))}
    Sheet.objects.filter(prefix=prefix, **cells, **indexed).delete()
    tallies = Tally.objects.filter(area__in=areas, **cells, **indexed)
    alike: dict[tuple[Any, ...], list[tuple[Any, ...]]] = defaultdict(list)
    for row in tallies.values_list(*SHARED_COLUMNS, *OWN_COLUMNS, "counts"):
        alike[row[: len(SHARED_COLUMNS)]].append(row[len(SHARED_COLUMNS) :])
    sheets = []
    for shared, rows in alike.items():
        *columns, counts = zip(*rows, strict=True)
        packed = json.dumps(columns, separators=(",", ":")), b"".join(counts)
        sheets.append((kind, source, prefix, *shared, starts[shared[2]].isoformat(), *packed))
    insert_rows(Sheet, f"kind source prefix {' '.join(SHARED_COLUMNS)} start columns counts", sheets)
