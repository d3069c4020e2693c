"""The permutation model's null distribution where cells are missing or overdispersed."""

from numpy.random import Generator

from apps.methods.arrays import Flags, Floats, Ints
from apps.methods.scan.kernels import kernel


@kernel
def swap_periods(
    table: Ints, periods: Ints, regions: Ints, means: Floats, extra: float, steps: int, rng: Generator, stop: Flags
) -> None:
    """A Metropolis walk that lets two cases trade their periods, which keeps both margins of `table`.

    It leaves in place the distribution of independent cells with variance (1 + extra) × mean, given the margins:
    a cell of x cases draws another with weight mean + extra·x, and a missing cell has no weight.
    """
    for _ in range(steps):
        a, b = int(rng.random() * len(periods)), int(rng.random() * len(periods))
        s, t, i, j = periods[a], periods[b], regions[a], regions[b]
        if s == t or i == j:
            continue
        after = (means[t, i] + extra * table[t, i]) * (means[s, j] + extra * table[s, j])
        before = (means[s, i] + extra * (table[s, i] - 1)) * (means[t, j] + extra * (table[t, j] - 1))
        if rng.random() * before < after:
            table[s, i] -= 1
            table[t, j] -= 1
            table[t, i] += 1
            table[s, j] += 1
            periods[a], periods[b] = t, s
        if stop[0]:
            return
