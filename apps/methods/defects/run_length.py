"""The average run length of a Poisson CUSUM, from the Markov chain on S (Brook and Evans 1972)."""

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from apps.methods import inputs
from apps.methods.arrays import Floats
from apps.methods.count_laws import chance_above, poisson_mass
from apps.methods.defects import series
from apps.methods.defects.cusum import TOLERANCE
from apps.methods.errors import N_, MethodError

MOST_STATES = 5000
HIGHEST_H = 500
RAREST = 1e-300


@dataclass(frozen=True)
class RunLength:
    arl: float  # periods from S = 0 until an alarm
    h: float
    grid: float
    exact: bool  # whether k lies on the grid


def cusum_arl(*, mean: float, k: float, h: float | None = None, target_arl: float | None = None) -> RunLength:
    """The run length at `h`; or, given `target_arl`, the least h on the grid that reaches it."""
    means = np.array([series.between(inputs.positive(mean, "mean"), "mean", 0, 1e6)])
    references = np.array([series.between(k, "k", 0, 1e6)])
    if h is not None and target_arl is None:
        per_case = _grid(k, series.between(inputs.positive(h, "h"), "h", 0, HIGHEST_H))
        states = max(1, math.ceil((h - TOLERANCE) * per_case))
        rate = float(deque(alarm_rates(means, references, per_case, states), maxlen=1)[0][0])
    elif h is None and target_arl is not None:
        per_case = _grid(k, 50)
        wanted = 1 / series.between(target_arl, "target_arl", 1, 1e12)
        rates = enumerate(alarm_rates(means, references, per_case, MOST_STATES), start=1)
        states, rate = next(((number, float(rate[0])) for number, rate in rates if rate[0] <= wanted), (0, 0.0))
        if not states:
            raise MethodError(N_("No h gives so long a run. Raise k."), field="target_arl")
        h = states / per_case
    else:
        raise MethodError(N_("Give either h or the run length wanted."), field="h")
    if not rate > RAREST:
        raise MethodError(N_("The run length is too long to compute."), field="h")
    return RunLength(1 / rate, h, 1 / per_case, exact=abs(k * per_case - round(k * per_case)) < TOLERANCE)


def alarm_rates(means: Floats, references: Floats, per_case: int, states: int) -> Iterator[Floats]:
    """Alarms a period (1/ARL) for h = 1, 2, … `states` grid steps, for many pairs of mean and k at once.

    S makes excursions from 0, each ending below 0 or at h. The rate is an excursion's chance to alarm over its
    mean length, and both follow from its visits to each state. Those solve a Toeplitz system, which Levinson's
    recursion extends by one state at a time. It adds only positive terms, so even a huge run length keeps its digits.
    """
    rises, falls, reaches = _moves(means, references, per_case, states)
    visits = np.zeros((states + 1, means.size))  # from the lowest state to each state
    from_top = np.zeros_like(visits)  # from the highest, the latest state last
    visits[0] = from_top[-1] = 1 / np.maximum(1 - rises[0], reaches[1])  # the second keeps the digits of a tiny mean
    for size in range(1, states + 1):
        current = visits[:size]
        yield np.einsum("ij,ij->j", current, reaches[size:0:-1]) / current.sum(axis=0)
        up = np.einsum("ij,ij->j", current, rises[size:0:-1])
        down = np.einsum("ij,ij->j", from_top[-size:], falls[1 : size + 1])
        forward, backward = visits[: size + 1], from_top[-size - 1 :]
        scale = 1 / (1 - up * down)
        forward[:], backward[:] = (forward + up * backward) * scale, (backward + down * forward) * scale


def _moves(means: Floats, references: Floats, per_case: int, states: int) -> tuple[Floats, Floats, Floats]:
    """Row j holds the chances that S rises by j grid steps, that it falls by j, and that it rises by j or more."""
    span = states // per_case + 2
    counts = np.floor(references) + np.arange(-span, span + 1)[:, None]
    mass = np.where(counts >= 0, poisson_mass(np.maximum(counts, 0), means), 0.0)
    # A move that ends between two grid points is shared between them, which keeps its mean.
    moves = np.round((counts - references) * per_case, 7)
    whole, part = np.floor(moves).astype(int), moves % 1
    centre = (span + 1) * per_case + 1
    table = np.zeros((2 * centre + 1, means.size))
    columns = np.arange(means.size)
    table[centre + whole, columns] += mass * (1 - part)
    table[centre + whole + 1, columns] += mass * part
    reaches = table[: centre - 1 : -1].cumsum(axis=0)[::-1] + chance_above(counts[-1], means)
    return table[centre:], table[centre::-1], reaches


def _grid(k: float, h: float) -> int:
    """Grid points a case: the coarsest grid of 0.1 or finer that holds k, or else the finest within reach."""
    finest = min(1000, int(MOST_STATES / h))
    fraction = Fraction(k).limit_denominator(finest)
    if abs(fraction - k) > TOLERANCE:
        return finest
    exact = math.lcm(fraction.denominator, 10)
    return exact if exact <= finest else fraction.denominator * math.ceil(10 / fraction.denominator)
