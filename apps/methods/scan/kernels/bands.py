"""A second bound on a centre's best ratio. It is tighter than the sum of its regions' own ratios, and needs no sorting.

The inside of a zone adds to the ratio the greatest Σ (cases·ln q - expected·(q - 1)) that any relative risk q gives.
The first bound lets each region take its own q. Here q is confined to one of a few bands, the same for all regions. A
region whose own rate lies outside that band falls short of its own ratio, and the least total shortfall is taken off.
"""

import math

from numpy import ndarray

from apps.methods.arrays import Floats, Ints
from apps.methods.scan.kernels import inlined
from apps.methods.scan.kernels.ratio import deviance_bound
from apps.methods.scan.structures import Likelihood

BANDS = 4
# Any edges are right. These are quickest: the risks at which zones of so many average regions have a usual maximum.
_REGIONS_AT_EDGES = (8.0, 3.5, 1.5)
_USUAL_MAXIMUM = 6.0
_TINY = 1e-100


@inlined
def fill_edges(likelihood: Likelihood, expected: Floats, edges: Floats) -> None:
    """For each band's edge nearer to 1: the risk, and its logarithm."""
    total = 0.0
    for mean in expected:
        total += mean
    average = max(total / len(expected), _TINY)
    edges[0, 0], edges[0, 1] = 1.0, 0.0
    for band in range(1, BANDS):
        risk = (1 + math.sqrt(2 * _USUAL_MAXIMUM / (_REGIONS_AT_EDGES[band - 1] * average))) ** likelihood.sign
        edges[band, 0], edges[band, 1] = risk, math.log(risk)


@inlined
def fill_shortfalls(
    likelihood: Likelihood, cases: Ints, expected: Floats, edges: Floats, shortfalls: Floats, losses: Floats
) -> None:
    """By region and band. A region that would lose is left out of the zone, unless it is the centre: hence `losses`."""
    sign = likelihood.sign
    for region in range(len(expected)):
        count, mean = float(cases[region]), expected[region]
        own = deviance_bound(mean, sign * max(sign * (count - mean), 0.0))
        at_start, is_past_start = 0.0, sign * (count - mean) > 0
        for band in range(BANDS):
            at_end, is_past_end = own, False
            if band + 1 < BANDS:
                risk, log_risk = edges[band + 1, 0], edges[band + 1, 1]
                at_end, is_past_end = count * log_risk - mean * (risk - 1), sign * (count - mean * risk) > 0
            most = at_end if is_past_end else own
            most = most if is_past_start else at_start
            shortfalls[region, band] = own - max(most, 0.0)
            losses[region, band] = max(-most, 0.0)
            at_start, is_past_start = at_end, is_past_end


@inlined
def least_shortfall(centre: int, candidates: ndarray, shortfalls: Floats, losses: Floats) -> float:
    """The bands are written out, so that their sums stay in registers."""
    first, second, third, fourth = losses[centre, 0], losses[centre, 1], losses[centre, 2], losses[centre, 3]
    for region in candidates:
        first += shortfalls[region, 0]
        second += shortfalls[region, 1]
        third += shortfalls[region, 2]
        fourth += shortfalls[region, 3]
    return min(min(first, second), min(third, fourth))
