"""Flexible zones: which centres to search, and the graph of each."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy import ndarray

from apps.methods.scan.kernels import helper, inlined, kernel
from apps.methods.scan.kernels.branching import ANY_SIZE, MAX_MEMBERS, Graph, best_connected
from apps.methods.scan.kernels.ratio import part_bound
from apps.methods.scan.problem import Flags, Floats, Ints
from apps.methods.scan.windows import Likelihood

if TYPE_CHECKING:
    from apps.methods.scan.search import BestZones

_TOO_MANY = -1


class Map(NamedTuple):
    nearest: ndarray  # [centre, :size]
    sizes: Ints
    is_near: ndarray  # the same as a row of bits for each centre
    link_starts: ndarray  # the regions next to r are links[link_starts[r] : link_starts[r + 1]]
    links: ndarray
    shares: Floats
    max_share: float
    restricted: bool


class Scratch(NamedTuple):
    bits: Ints  # by region: its bit in the graph being built, else 0
    found: ndarray
    rates: Floats
    gains: Floats  # [region, 3]
    bounds: Floats  # by centre


def new_scratch(regions: int) -> Scratch:
    found, rates = np.empty(MAX_MEMBERS, dtype=np.uint16), np.empty(MAX_MEMBERS)
    return Scratch(np.zeros(regions, dtype=np.int64), found, rates, np.empty((regions, 3)), np.empty(regions))


def new_graph(stop: Flags) -> Graph:
    regions, links = np.empty((2, MAX_MEMBERS), dtype=np.int64)
    cases, expected, shares = np.empty((3, MAX_MEMBERS))
    saved_masks, saved_sums = np.empty((MAX_MEMBERS, 5), dtype=np.int64), np.empty((MAX_MEMBERS, 3))
    return Graph(regions, cases, expected, shares, links, saved_masks, saved_sums, stop)


@kernel
def improve_zones(
    world: Map,
    likelihood: Likelihood,
    cases: Ints,
    expected: Floats,
    admitted: Flags,
    centres: Ints,
    best: "BestZones",
    improved: Flags,
    scratch: Scratch,
    graph: Graph,
) -> bool:
    """The scan of the data: each centre's best zone. False if a graph has too many regions."""
    for centre in centres:
        score, size = best.scores[centre], best.sizes[centre]
        score, size, zone = _search(world, likelihood, cases, expected, admitted, centre, score, size, scratch, graph)
        if zone == _TOO_MANY:
            return False
        if zone:
            best.scores[centre], best.sizes[centre], improved[centre] = score, size, True
            for member in range(size):
                best.members[centre, member] = graph.regions[trailing_zeros(zone)]
                zone &= zone - 1
    return True


@kernel
def raise_maxima(
    world: Map,
    likelihood: Likelihood,
    cases: Ints,
    expected: Floats,
    admitted: Flags,
    maxima: Floats,
    scratch: Scratch,
    graph: Graph,
) -> bool:
    """Search only the centres that might beat the replicate's maximum, the most promising one first."""
    for replicate in range(len(maxima)):
        counts, allowed = cases[replicate], admitted[replicate]
        first = _bound_centres(world, likelihood, counts, expected, allowed, scratch)
        for step in range(len(expected)):
            centre = first if step == 0 else 0 if step == first else step
            best = maxima[replicate]
            if scratch.bounds[centre] > best:
                maxima[replicate], _, zone = _search(
                    world, likelihood, counts, expected, allowed, centre, best, np.int64(ANY_SIZE), scratch, graph
                )
                if zone == _TOO_MANY:
                    return False
        if graph.stop[0]:
            break
    return True


@inlined
def _bound_centres(
    world: Map, likelihood: Likelihood, cases: Ints, expected: Floats, admitted: Flags, scratch: Scratch
) -> int:
    """Fill `scratch.bounds` and return the centre with the highest.

    The inside of a zone adds no more to the ratio than its regions would one by one.
    """
    gains, first = scratch.gains, 0
    for region in range(len(expected)):
        excess = max(likelihood.sign * (cases[region] - expected[region]), 0.0) * admitted[region]
        gains[region, 0] = part_bound(likelihood, expected[region], likelihood.sign * excess)
        gains[region, 1] = excess
        gains[region, 2] = expected[region] * admitted[region]
    for centre in range(len(expected)):
        inside = excess = most_expected = 0.0
        if admitted[centre]:
            for region in world.nearest[centre, : world.sizes[centre]]:
                inside += gains[region, 0]
                excess += gains[region, 1]
                most_expected += gains[region, 2]
        outside = max(likelihood.total - most_expected, 0.0)
        scratch.bounds[centre] = inside + part_bound(likelihood, outside, -likelihood.sign * excess)
        if scratch.bounds[centre] > scratch.bounds[first]:
            first = centre
    return first


@helper
def _search(
    world: Map,
    likelihood: Likelihood,
    cases: Ints,
    expected: Floats,
    admitted: Flags,
    centre: int,
    best: float,
    best_size: int,
    scratch: Scratch,
    graph: Graph,
) -> tuple[float, int, int]:
    """Build the graph of the regions connected to this centre, and search it as `best_connected` does."""
    if not admitted[centre]:
        return best, best_size, 0
    count = _collect(world, admitted, centre, scratch)
    if count == _TOO_MANY:
        return best, best_size, _TOO_MANY
    found, rates, bits = scratch.found, scratch.rates, scratch.bits
    all_cases = all_expected = 0.0
    for place in range(count):
        region = found[place]
        rates[place] = likelihood.sign * cases[region] / expected[region] if expected[region] > 0 else -np.inf
        all_cases += cases[region]
        all_expected += expected[region]
    # A region on the wrong side of its expected count can pay only in a zone that is most of the map.
    is_local = max(all_cases, all_expected) + all_expected <= likelihood.total
    useful = 0
    for place in range(count):
        rank = 0
        for other in range(count):
            rank += (rates[other] > rates[place]) | ((rates[other] == rates[place]) & (other < place))
        region = found[place]
        bits[region] = 1 << rank
        graph.regions[rank], graph.shares[rank] = region, world.shares[region]
        graph.cases[rank], graph.expected[rank] = cases[region], expected[region]
        useful |= (rates[place] > (likelihood.sign if is_local else -np.inf)) << rank
    for rank in range(count):
        region, mask = graph.regions[rank], 0
        for link in range(world.link_starts[region], world.link_starts[region + 1]):
            mask |= bits[world.links[link]]
        graph.links[rank] = mask
    start = trailing_zeros(bits[centre])
    for place in range(count):
        bits[found[place]] = 0
    return best_connected(graph, likelihood, world.max_share, start, (1 << count) - 1, useful, best, best_size)


@inlined
def _collect(world: Map, admitted: Flags, centre: int, scratch: Scratch) -> int:
    """List in `scratch.found` the admitted regions near the centre that connect to it, and count them."""
    found, bits, is_near = scratch.found, scratch.bits, world.is_near[centre]
    found[0], bits[centre] = centre, 1
    done, count = 0, 1
    while done < count:
        for link in range(world.link_starts[found[done]], world.link_starts[found[done] + 1]):
            region = world.links[link]
            if admitted[region] & (bits[region] == 0) & (is_near[region >> 3] >> (region & 7)):
                if count == MAX_MEMBERS:
                    return _TOO_MANY
                found[count], bits[region] = region, 1
                count += 1
        done += 1
    return count
