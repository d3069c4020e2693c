"""What may be shown: counts of 1-4 are hidden, and percentages are no more exact than their denominators allow.

Hiding the small count alone is not enough. Whoever hides a count also hides what is computed from it (its rate, SMR,
interval, test and point on a chart), and asks here which further counts to hide so that no total gives it away.
"""

from collections.abc import Collection, Hashable, Iterable, Mapping
from decimal import ROUND_HALF_UP, Decimal
from typing import TypeVar

import numpy as np

SMALL_COUNTS = range(1, 5)

Cell = TypeVar("Cell", bound=Hashable)


def is_small(count: float | None) -> bool:
    return count is not None and 0 < count < SMALL_COUNTS.stop


def hidden_cells(
    counts: Mapping[Cell, float | None],
    sums: Iterable[tuple[Cell, Iterable[Cell]]] = (),
    *,
    visible: Collection[Cell] = (),
) -> set[Cell]:
    """The cells of a table to hide: the small ones, and enough others that none of those can be worked out.

    Each of `sums` is a total and its parts; rows, columns and hierarchies may cross. Cells in `visible` are those the
    reader is entitled to, and are never hidden. Zeros stay in view. A sum with an unknown cell gives nothing away.
    """
    known = {cell: count for cell, count in counts.items() if count is not None}
    small = {cell for cell, count in known.items() if is_small(count) and cell not in visible}
    if not small:
        return small
    equations = [[total, *parts] for total, parts in sums]
    equations = [cells for cells in equations if all(cell in known for cell in cells)]
    hidden = set(small)

    def cover(cells: list[Cell]) -> Cell | None:
        """Hide the least count of a sum that is still shown, a part before its total."""
        shown = [cell for cell in (*cells[1:], cells[0]) if known[cell] and cell not in hidden and cell not in visible]
        if not shown:
            return None
        choice = min(shown, key=known.__getitem__)
        hidden.add(choice)
        return choice

    while True:
        before = len(hidden)
        for cells in equations:
            unknown = [cell for cell in cells if cell in hidden]
            all_ones = cells[0] not in hidden and all(known[cell] == 1 for cell in unknown)
            if len(unknown) == 1 or (unknown and all_ones):
                cover(cells)
        if len(hidden) > before:
            continue
        exposed = _determined(known, equations, hidden)
        if not exposed & small:
            return hidden
        leaks = sorted(equations, key=lambda cells: (exposed & small).isdisjoint(cells))
        if not any(cover(cells) is not None for cells in leaks if not exposed.isdisjoint(cells)):
            return hidden


def _determined(counts: Mapping[Cell, float], equations: list[list[Cell]], hidden: set[Cell]) -> set[Cell]:
    """The hidden cells that several sums pin down together, for a reader who knows that each is at least 1."""
    equations = [cells for cells in equations if not hidden.isdisjoint(cells)]
    uses = [cell for cells in equations for cell in cells if cell in hidden]
    columns = {cell: column for column, cell in enumerate(dict.fromkeys(uses))}
    if len(columns) == len(uses):  # no two sums share a hidden cell
        return set()
    from scipy import optimize, sparse

    matrix = np.zeros((len(equations), len(columns)))
    for row, cells in enumerate(equations):
        for position, cell in enumerate(cells):
            if cell in hidden:
                matrix[row, columns[cell]] = 1 if position else -1

    # A count of 1 can only rise. Write its change as (up to 1) + (any more), and let as many rise as can.
    ones = np.array([counts[cell] == 1 for cell in columns])
    if ones.any():
        rises = optimize.linprog(
            np.r_[np.zeros(ones.size), -np.ones(ones.sum())],
            A_eq=sparse.csr_array(np.hstack([matrix, matrix[:, ones]])),
            b_eq=np.zeros(len(equations)),
            bounds=[(0 if one else None, None) for one in ones] + [(0, 1)] * int(ones.sum()),
        ).x[ones.size :]
        matrix[:, np.flatnonzero(ones)[rises < 0.5]] = 0

    # Of the rest, a cell is fixed when its unit vector lies in the span of the sums.
    leverage = (np.linalg.pinv(matrix @ matrix.T, rcond=1e-10, hermitian=True) @ matrix * matrix).sum(axis=0)
    fixed = (leverage > 1 - 1e-7) | ~matrix.any(axis=0)
    return {cell for cell, column in columns.items() if fixed[column]}


def percent_decimals(total: float) -> int | None:
    """Decimals for a percentage of `total`; None when it is not shown at all (Kataoka 1999, section 4(1))."""
    if total < 25:
        return None
    return 0 if total < 2500 else 1


def format_percent(events: int, total: int) -> str:
    """`9.4%` of 2,500 or more, `9%` of 100 or more, `9% (7/80)` of 25 or more, and `2/20` below that."""
    fraction = f"{events:,}/{total:,}"
    decimals = percent_decimals(total)
    if decimals is None:
        return fraction
    percent = (Decimal(100 * events) / total).quantize(Decimal(10) ** -decimals, ROUND_HALF_UP)
    return f"{percent}%" if total >= 100 else f"{percent}% ({fraction})"
