"""The scan by its definition: every zone and window, scored one by one. It shares no code with the product."""

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.special import xlogy


@dataclass(frozen=True)
class Candidate:
    llr: float
    members: frozenset[int]
    start: int
    stop: int
    centre: int


class Enumeration:
    def __init__(self, problem, settings):
        self.problem, self.settings = problem, settings
        self.total = int(problem.cases.sum())
        self.expected = self._expected()
        self.zones = [(centre, zone) for centre in range(len(problem.ids)) for zone in self._zones(centre)]
        periods = len(problem.cases)
        self.windows = [
            (start, stop)
            for stop in (range(1, periods + 1) if settings.retrospective else [periods])
            for start in range(max(0, stop - (settings.max_periods or periods)), stop)
        ]

    def candidates(self, cases):
        """Every zone and window that counts, for these [period, region] cases."""
        found = []
        for start, stop in self.windows:
            observed, expected = cases[start:stop].sum(axis=0), self.expected[start:stop].sum(axis=0)
            people = self.problem.population[start:stop].sum(axis=0)
            for sign in {"high": [1], "low": [-1], "both": [1, -1]}[self.settings.direction]:
                regions = zip(observed.tolist(), expected, people, strict=True)
                admitted = {number for number, region in enumerate(regions) if self._admits(*region, sign)}
                for centre, zone in self.zones:
                    if zone <= admitted:
                        c, e, n = (sum(values[member] for member in zone) for values in (observed, expected, people))
                        if sign * (c - e) > 1e-9 and (sign < 0 or c >= self.settings.min_cases):
                            found.append(Candidate(self._llr(c, e, n), zone, start, stop, centre))
        return [candidate for candidate in found if candidate.llr > 1e-9]

    def maximum(self, cases):
        return max((candidate.llr for candidate in self.candidates(cases)), default=0.0)

    def _expected(self):
        cases, model = self.problem.cases, self.settings.model
        if model == "permutation":
            return np.outer(cases.sum(axis=1), cases.sum(axis=0)) / max(self.total, 1)
        given = self.problem.population if model == "binomial" else self.problem.expected
        return given if model == "baseline" else given * self.total / (given.sum() or 1)

    def _zones(self, centre):
        points, settings = self.problem.coordinates, self.settings
        distance = [math.sqrt(((point - points[centre]) ** 2).sum()) for point in points]
        nearest = sorted(range(len(points)), key=lambda region: (region != centre, distance[region]))
        nearest = [r for r in nearest[: settings.max_regions] if distance[r] <= (settings.max_radius or math.inf)]
        if settings.shape == "circular":
            zones = [frozenset(nearest[: size + 1]) for size in range(len(nearest))]
        else:
            subsets = (others for size in range(len(nearest)) for others in combinations(nearest[1:], size))
            zones = [frozenset({centre, *others}) for others in subsets if self._is_connected(centre, set(others))]
        most = (settings.max_share or 1) * self.expected.sum() + 1e-9
        return [zone for zone in zones if self.expected[:, list(zone)].sum() <= most]

    def _is_connected(self, centre, others):
        links = {frozenset(pair) for pair in self.problem.links.tolist()}
        reached = {centre}
        while joined := {other for other in others - reached if any({other, r} in links for r in reached)}:
            reached |= joined
        return others <= reached

    def _admits(self, cases, expected, people, sign):
        if self.settings.restrict is None:
            return True
        if self.settings.model == "binomial":
            n, p = int(people), self.total / (self.problem.population.sum() or 1)
            chances = [math.comb(n, x) * p**x * (1 - p) ** (n - x) for x in range(cases + 1)]
        else:
            chances = [math.exp(xlogy(x, expected) - expected - math.lgamma(x + 1)) for x in range(cases + 1)]
        below = sum(chances) - chances[-1] / 2
        return (1 - below if sign > 0 else below) < self.settings.restrict

    def _llr(self, c, e, n):
        total = self.total
        if self.settings.model == "baseline":
            return xlogy(c, c / e) + e - c
        if self.settings.model == "binomial":
            everyone = self.problem.population.sum()
            return _binomial(c, n) + _binomial(total - c, everyone - n) - _binomial(total, everyone)
        return xlogy(c, c / e) + xlogy(total - c, (total - c) / (total - e))


def _binomial(cases, people):
    return xlogy(cases, cases / people) + xlogy(people - cases, 1 - cases / people)


def preferred(candidates):
    """Those with the highest ratio, then the fewest regions, the shortest window and the earliest centre."""
    top = max(candidate.llr for candidate in candidates)
    tied = [candidate for candidate in candidates if candidate.llr >= top - 1e-9]
    ranks = [(len(candidate.members), candidate.stop - candidate.start, candidate.centre) for candidate in tied]
    return [candidate for candidate, rank in zip(tied, ranks, strict=True) if rank == min(ranks)]
