"""Multinomial draws, one case at a time: the quickest way unless there are many cases to a cell."""

import numpy as np
from numpy import ndarray
from numpy.random import Generator

from apps.methods.arrays import Floats, Ints
from apps.methods.scan.kernels import kernel


@kernel
def scatter_cases(totals: Ints, upper_ends: Floats, guide: ndarray, rng: Generator, tables: Ints) -> None:
    """Add each table's total of cases to its cells, which divide [0, 1) at `upper_ends`.

    `guide[k]` is the cell that holds k / len(guide), so the search for a cell seldom takes a step (Chen and Asau 1974).
    """
    for replicate in range(len(tables)):
        table = tables[replicate]
        for _ in range(totals[replicate]):
            point = rng.random()
            cell = guide[np.uint32(point * len(guide))]
            while upper_ends[cell] <= point:
                cell = np.uint32(cell + 1)
            table[cell] += 1
