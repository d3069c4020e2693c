"""Hewitt's rank-sum test of a season (Hewitt et al. 1971), with its exact p for any pattern of ties."""

from collections.abc import Iterator
from functools import cache
from itertools import permutations, product

import numpy as np
from numpy.typing import NDArray

from apps.methods.arrays import Floats

HALF = 6
SIGNS = np.array([(1, *rest) for rest in product((1, -1), repeat=HALF - 1)])


def mid_ranks(values: Floats) -> Floats:
    """Ranks along the last axis; equal values share their mean rank."""
    return np.asarray(
        np.sign(values[..., :, None] - values[..., None, :]).sum(axis=-1) / 2 + (values.shape[-1] + 1) / 2
    )


def half_year_sums(ranks: Floats) -> Floats:
    """The rank sum of the six months that begin with each month, round the year."""
    return np.asarray(sum(np.roll(ranks, -shift, axis=-1) for shift in range(HALF)))


def share_of_orders(ranks: Floats) -> float:
    """The share of the 12! orders of the months whose greatest half-year sum reaches that of these ranks.

    A half-year holds one month of each opposite pair, so its sum is 39 plus half a signed sum of the six pairs'
    differences. An order is a pairing of the ranks and an arrangement of the pairs. For each pairing, a bit mask
    says which signed sums are large enough; for each arrangement, another says which ones its half-years use.
    """
    pairings, arrangements = _tables()
    differences = np.sort(np.abs(ranks[pairings[..., 0]] - ranks[pairings[..., 1]]), axis=1)
    large = np.abs(differences @ SIGNS.T) >= 2 * half_year_sums(ranks).max() - ranks.sum()
    masks, counts = np.unique(large @ (1 << np.arange(len(SIGNS))), return_counts=True)
    return float(((masks[:, None] & arrangements) != 0).mean(axis=1) @ counts / len(pairings))


@cache
def _tables() -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    # Turning the year changes nothing, so pair 0 stays first. Each next half-year swaps one more pair's month.
    places = np.array([(0, *rest) for rest in permutations(range(1, HALF))])
    swapped = np.where(places[:, None, :] < np.arange(HALF)[:, None], -1, 1)
    signs = swapped[:, None, :, :] * SIGNS[None, :, None, :]
    numbers = (signs[..., 1:] != signs[..., :1]) @ (1 << np.arange(HALF - 1))[::-1]
    arrangements = np.bitwise_or.reduce(1 << numbers, axis=-1).ravel()
    return np.array(list(_pairings(tuple(range(2 * HALF))))), arrangements


def _pairings(items: tuple[int, ...]) -> Iterator[list[tuple[int, int]]]:
    if not items:
        yield []
    for index in range(1, len(items)):
        for rest in _pairings(items[1:index] + items[index + 1 :]):
            yield [(items[0], items[index]), *rest]
