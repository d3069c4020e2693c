"""Flexible zones: which centres to search, and the graph of each."""

from typing import NamedTuple

import numpy as np
from numpy import ndarray

from apps.methods.arrays import Flags, Floats, Ints
from apps.methods.scan.kernels import helper, inlined, kernel, lowest_bit
from apps.methods.scan.kernels.bands import BANDS, fill_edges, fill_shortfalls, least_shortfall
from apps.methods.scan.kernels.branching import ANY_SIZE, MAX_MEMBERS, Graph, best_connected, can_beat
from apps.methods.scan.kernels.ratio import bar_for, part_bound, tie_width
from apps.methods.scan.structures import BestZones, Likelihood

_TOO_MANY = -1
_ORDERED_CENTRES = 8  # after these the maximum seldom rises, and the order of the rest does not matter
_REGIONS_PER_SEARCH = 20  # one search takes as long as the second bound's work on so many regions


class Map(NamedTuple):
    nearest: ndarray  # [centre, :size]
    sizes: Ints
    is_near: ndarray  # the same as a row of bits for each centre
    link_starts: ndarray  # the regions next to r are links[link_starts[r] : link_starts[r + 1]]
    links: ndarray
    shares: Floats
    max_share: float
    restricted: bool  # whether some regions may not be admitted


class Scratch(NamedTuple):
    """Working arrays, which the kernels may not allocate themselves."""

    bits: Ints  # by region: its bit in the graph being built, else 0
    found: ndarray  # the admitted regions that connect to one centre
    paying: ndarray  # of one centre's candidates, those that can raise a ratio
    paying_rates: Floats
    region_rates: Floats
    gains: Floats  # by region: the bound on its own ratio, and its excess
    bounds: Floats  # by centre
    hopeful: ndarray  # the centres whose bound is above the maximum so far
    edges: Floats  # these three are those of `bands`
    shortfalls: Floats
    losses: Floats


def new_scratch(regions: int) -> Scratch:
    return Scratch(
        bits=np.zeros(regions, dtype=np.int64),
        found=np.empty(MAX_MEMBERS + 1, dtype=np.uint16),
        paying=np.empty(MAX_MEMBERS + 1, dtype=np.uint16),
        paying_rates=np.empty(MAX_MEMBERS + 1),
        region_rates=np.empty(regions),
        gains=np.empty((regions, 2)),
        bounds=np.empty(regions),
        hopeful=np.empty(regions + 1, dtype=np.int64),
        edges=np.empty((BANDS, 2)),
        shortfalls=np.empty((regions, BANDS)),
        losses=np.empty((regions, BANDS)),
    )


def new_graph(stop: Flags) -> Graph:
    regions, links = np.empty((2, MAX_MEMBERS), dtype=np.int64)
    cases, expected, shares = np.empty((3, MAX_MEMBERS))
    saved_masks, saved_sums = np.empty((MAX_MEMBERS, 6), dtype=np.int64), np.empty((MAX_MEMBERS, 3))
    return Graph(regions, cases, expected, shares, links, saved_masks, saved_sums, stop)


@kernel
def improve_zones(
    world: Map,
    likelihood: Likelihood,
    cases: Ints,
    expected: Floats,
    admitted: Flags,
    centres: Ints,
    best: BestZones,
    improved: Flags,
    scratch: Scratch,
    graph: Graph,
) -> bool:
    """The scan of the data: each centre's best zone. False if a graph has too many regions."""
    _fill_rates(likelihood, cases, expected, scratch.region_rates)
    for centre in centres:
        score, size = best.scores[centre], best.sizes[centre]
        score, size, zone = _search(world, likelihood, cases, expected, admitted, centre, score, size, scratch, graph)
        if zone == _TOO_MANY:
            return False
        if zone:
            best.scores[centre], best.sizes[centre], improved[centre] = score, size, True
            for member in range(size):
                best.members[centre, member] = graph.regions[lowest_bit(zone)]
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
    """Search only the centres that might beat the replicate's maximum, the most promising ones first."""
    fill_edges(likelihood, expected, scratch.edges)
    for replicate in range(len(maxima)):
        counts, allowed = cases[replicate], admitted[replicate]
        first = _bound_centres(world, likelihood, counts, expected, allowed, scratch)
        if first == _TOO_MANY:
            return False
        _fill_rates(likelihood, counts, expected, scratch.region_rates)
        best, _, _ = _search(
            world, likelihood, counts, expected, allowed, first, maxima[replicate], ANY_SIZE, scratch, graph
        )
        scratch.bounds[first] = 0
        hopeful, count = scratch.hopeful, 0
        for centre in range(len(expected)):
            hopeful[count] = centre
            count += scratch.bounds[centre] > best
        has_bands = not world.restricted and count * _REGIONS_PER_SEARCH > len(expected)
        if has_bands:
            fill_shortfalls(likelihood, counts, expected, scratch.edges, scratch.shortfalls, scratch.losses)
        for step in range(count):
            # By the first bound: in another order, a stored run's maxima would repeat only to the last digit but one.
            if step < _ORDERED_CENTRES:
                _put_highest_first(hopeful[step:count], scratch.bounds)
            centre = hopeful[step]
            bound = scratch.bounds[centre]
            if has_bands and bound > best:
                candidates = world.nearest[centre, : world.sizes[centre]]
                bound -= least_shortfall(centre, candidates, scratch.shortfalls, scratch.losses)
            if bound > best:
                best, _, _ = _search(
                    world, likelihood, counts, expected, allowed, centre, best, ANY_SIZE, scratch, graph
                )
        maxima[replicate] = best
        if graph.stop[0]:
            break
    return True


@inlined
def _fill_rates(likelihood: Likelihood, cases: Ints, expected: Floats, rates: Floats) -> None:
    """Observed over expected, negative in a scan for low rates, so that the highest is always the most extreme."""
    for region in range(len(expected)):
        rates[region] = likelihood.sign * cases[region] / expected[region] if expected[region] > 0 else -np.inf


@inlined
def _put_highest_first(centres: ndarray, bounds: Floats) -> None:
    highest, top = 0, bounds[centres[0]]
    for place in range(1, len(centres)):
        bound = bounds[centres[place]]
        highest = place if bound > top else highest
        top = bound if bound > top else top
    centres[0], centres[highest] = centres[highest], centres[0]


@inlined
def _bound_centres(
    world: Map, likelihood: Likelihood, cases: Ints, expected: Floats, admitted: Flags, scratch: Scratch
) -> int:
    """Fill `scratch.bounds` and return the centre with the highest.

    The inside of a zone adds no more to the ratio than its regions would one by one.
    """
    gains, first = scratch.gains, 0
    for region in range(len(expected)):
        excess = max(likelihood.sign * (cases[region] - expected[region]), 0.0)
        gains[region, 0] = part_bound(likelihood, expected[region], likelihood.sign * excess)
        gains[region, 1] = excess
    for centre in range(len(expected)):
        scratch.bounds[centre] = 0
        if not admitted[centre]:
            continue
        count = _collect(world, admitted, centre, scratch) if world.restricted else world.sizes[centre]
        if count > MAX_MEMBERS:
            return _TOO_MANY
        candidates = scratch.found[:count] if world.restricted else world.nearest[centre, :count]
        inside = excess = most_expected = 0.0
        for near in candidates:
            inside += gains[near, 0]
            excess += gains[near, 1]
            most_expected += float(expected[near])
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
    """Build this centre's graph and search it as `best_connected` does."""
    if not admitted[centre]:
        return best, best_size, 0
    count = _collect(world, admitted, centre, scratch) if world.restricted else world.sizes[centre]
    if count > MAX_MEMBERS:
        return best, best_size, _TOO_MANY
    candidates = scratch.found[:count] if world.restricted else world.nearest[centre, :count]
    least_rate = _least_paying_rate(likelihood, cases, expected, candidates)
    paying_count = _number_paying(cases, expected, candidates, least_rate, scratch, graph)
    useful, start = (1 << paying_count) - 1, paying_count
    for number in range(paying_count):
        start = number if graph.regions[number] == centre else start
    bar = bar_for(1, best, best_size)
    if not can_beat(graph, likelihood, float(cases[centre]), expected[centre], useful & ~(1 << start), bar):
        return best, best_size, 0
    _number_others(cases, expected, candidates, least_rate, paying_count, scratch, graph)
    _link(world, count, scratch.bits, graph)
    everything, share = (1 << count) - 1, world.max_share
    if best_size == ANY_SIZE:
        return best_connected(graph, likelihood, share, start, everything, useful, best, best_size)
    # The ratio first, and only then the fewest regions that reach it: empty regions make the second search slow.
    tied = best - 3 * tie_width(best) if best_size else best
    top, _, zone = best_connected(graph, likelihood, share, start, everything, useful, tied, ANY_SIZE)
    if not zone:
        return best, best_size, 0
    if top > bar_for(best_size, best, best_size):
        best, best_size = top, count + 1
    return best_connected(graph, likelihood, share, start, everything, useful, best, best_size)


@inlined
def _collect(world: Map, admitted: Flags, centre: int, scratch: Scratch) -> int:
    """List in `scratch.found`, and count, the admitted near regions that connect to the centre: far fewer than K."""
    found, seen, is_near = scratch.found, scratch.bits, world.is_near[centre]
    found[0], seen[centre] = centre, 1
    done, count = 0, 1
    while done < count:
        for link in range(world.link_starts[found[done]], world.link_starts[found[done] + 1]):
            region = world.links[link]
            # No branch here: the processor could not predict it.
            is_new = admitted[region] & (seen[region] == 0) & (is_near[region >> 3] >> (region & 7))
            found[count] = region
            seen[region] |= is_new
            count += is_new
            if count > MAX_MEMBERS:
                return count
        done += 1
    for region in found[:count]:
        seen[region] = 0
    return count


@inlined
def _least_paying_rate(likelihood: Likelihood, cases: Ints, expected: Floats, candidates: ndarray) -> float:
    """A candidate can raise a zone's ratio only if its rate is above this."""
    all_cases = all_expected = 0.0
    for region in candidates:
        all_cases += float(cases[region])
        all_expected += float(expected[region])
    return likelihood.sign if _is_local(likelihood, all_cases, all_expected) else -np.inf


@inlined
def _number_paying(
    cases: Ints, expected: Floats, candidates: ndarray, least_rate: float, scratch: Scratch, graph: Graph
) -> int:
    """Put the candidates above `least_rate` first in `graph`, in order of rate, and count them."""
    paying, rates, count = scratch.paying, scratch.paying_rates, 0
    for region in candidates:
        paying[count], rates[count] = region, scratch.region_rates[region]
        count += rates[count] > least_rate
    taken = 0
    for place in range(count):
        ahead = 0
        for other in range(count):
            ahead += rates[other] > rates[place]
        number = lowest_bit(~taken & (-1 << ahead))  # equal rates take the next free number
        taken |= 1 << number
        region = paying[place]
        graph.regions[number], graph.cases[number], graph.expected[number] = region, cases[region], expected[region]
    return count


@inlined
def _number_others(
    cases: Ints, expected: Floats, candidates: ndarray, least_rate: float, first: int, scratch: Scratch, graph: Graph
) -> None:
    """Number the other candidates from `first` on, nearest first. They only connect, so their rates do not matter."""
    number = first
    for region in candidates:
        if scratch.region_rates[region] <= least_rate:
            graph.regions[number], graph.cases[number], graph.expected[number] = region, cases[region], expected[region]
            number += 1


@inlined
def _is_local(likelihood: Likelihood, cases: float, expected: float) -> bool:
    """Whether these regions are so small a part of the map that none on the wrong side of its expected can pay.

    A region pays when its rate is beyond the logarithmic mean of the rates inside and outside the zone.
    """
    if max(cases, expected) + expected > likelihood.total:
        return False
    unaffected = expected * (1 + likelihood.odds) - cases
    return likelihood.odds == 0 or unaffected <= (likelihood.total - expected) * likelihood.odds


@inlined
def _link(world: Map, count: int, bits: Ints, graph: Graph) -> None:
    for rank in range(count):
        bits[graph.regions[rank]] = 1 << rank
    for rank in range(count):
        region, mask = graph.regions[rank], 0
        for link in range(world.link_starts[region], world.link_starts[region + 1]):
            mask |= bits[world.links[link]]
        graph.links[rank], graph.shares[rank] = mask, world.shares[region]
    for rank in range(count):
        bits[graph.regions[rank]] = 0
