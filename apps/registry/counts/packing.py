"""Figures in the packed form of the Tally table."""

import functools
import struct
from collections.abc import Sequence

from apps.common.ages import AgeClass, parse_age
from apps.registry.counts.figures import Figure, add

# A figure's fields, with its age classes as text and its counts as bytes.
Packed = tuple[int | None, str, bytes, bool, int, int]


@functools.lru_cache(maxsize=4096)
def _text(ages: tuple[AgeClass, ...]) -> str:
    return " ".join(map(str, ages))


@functools.lru_cache(maxsize=4096)
def _layout(ages: str) -> tuple[tuple[AgeClass, ...], struct.Struct]:
    classes = tuple(map(parse_age, ages.split()))
    return classes, struct.Struct(f"<{len(classes)}I")


def pack(figure: Figure) -> Packed:
    counts = struct.pack(f"<{len(figure.counts)}I", *figure.counts)
    return figure.total, _text(figure.ages), counts, figure.withheld, figure.written, figure.corrected


def unpack(packed: Packed) -> Figure:
    total, ages, counts, withheld, written, corrected = packed
    classes, packing = _layout(ages)
    return Figure(total, classes, packing.unpack(counts), bool(withheld), written, corrected)


def add_packed(parts: Sequence[Packed]) -> Figure | None:
    """As `add`. A prefecture's profile sums 17,000 rows, and would spend much of its time unpacking them."""
    import numpy as np  # every command loads this module at its start

    if not parts:
        return None
    totals, layouts, counts, withheld, written, corrected = zip(*parts, strict=True)
    if layouts.count(layouts[0]) < len(layouts):
        return add(map(unpack, parts))
    ages = _layout(layouts[0])[0]
    summed = np.frombuffer(b"".join(counts), "<u4").reshape(len(parts), len(ages)).sum(axis=0, dtype=np.int64)
    total = None if None in totals else sum(totals)
    return Figure(total, ages, tuple(summed.tolist()), any(withheld), max(written), max(corrected))
