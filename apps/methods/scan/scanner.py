"""One scan, prepared once and run in steps."""

import numpy as np

from apps.methods.scan.cost import chunk_sizes
from apps.methods.scan.expected import expected_counts
from apps.methods.scan.limits import check_scan
from apps.methods.scan.problem import Flags, Ints, Problem
from apps.methods.scan.replicates import Replicates
from apps.methods.scan.results import TIE, Zone
from apps.methods.scan.settings import Settings
from apps.methods.scan.windows import Window, build_windows


class ScanCancelledError(Exception):
    """`Scanner.cancel` was called."""


class Scanner:
    """Its methods may run side by side in threads, or in separate processes that each build their own."""

    def __init__(self, problem: Problem, settings: Settings) -> None:
        from apps.methods.scan.search import make_search  # numba takes a while to import

        check_scan(problem, settings)
        self.problem = problem
        self.settings = settings
        self.chunk_sizes = chunk_sizes(problem, settings)
        self.expected = expected_counts(problem, settings.model)
        self._stop = np.zeros(1, dtype=np.bool_)
        self._windows = build_windows(problem, settings, self.expected)
        self._search = make_search(problem, settings, self.expected, self._stop)
        self.replicates = Replicates(problem, settings, self.expected, self._stop)

    def cancel(self) -> None:
        """From any thread: make the steps under way, and all later ones, raise `ScanCancelledError`."""
        self._stop[0] = True

    def null_maxima(self, chunk: int) -> list[float]:
        """The greatest log likelihood ratio of each replicate in this chunk."""
        self._check_cancelled()
        running = self.replicates.draw(chunk, self.chunk_sizes[chunk])
        for period in range(1, running.shape[1]):
            running[:, period] += running[:, period - 1]
        maxima = np.zeros(len(running))
        for window in self._windows:
            start, stop = window.start - self.replicates.first_period, window.stop - self.replicates.first_period
            cases = running[:, stop - 1] - running[:, start - 1] if start else running[:, stop - 1]
            self._search.raise_maxima(window, np.ascontiguousarray(cases), maxima)
            self._check_cancelled()
        return maxima.tolist()

    def find_clusters(self) -> list[Zone]:
        """The most likely cluster, then the secondary clusters; no two share a region."""
        best = self._search.no_zones()
        best_windows = np.zeros(self.problem.region_count, dtype=np.int64)
        free = np.ones(self.problem.region_count, dtype=np.bool_)
        lengths = np.array([window.stop - window.start for window in self._windows])
        to_search = np.arange(self.problem.region_count)
        zones: list[Zone] = []
        while len(zones) < self.settings.max_clusters:
            for number, window in enumerate(self._windows if len(to_search) else []):
                cases = self._cases_in(window)
                improved = self._search.improve_zones(window, cases, window.admits(cases) & free, to_search, best)
                best_windows[improved] = number
                self._check_cancelled()
            if not best.sizes.any():
                break
            tied = np.flatnonzero((best.scores >= best.scores.max() - TIE) & (best.sizes > 0))
            centre = min(tied, key=lambda centre: (best.sizes[centre], lengths[best_windows[centre]]))
            members = np.sort(best.members[centre, : best.sizes[centre]]).astype(np.int64)
            zones.append(self._describe(centre, members, self._windows[best_windows[centre]], best.scores[centre]))
            free[members] = False
            # A centre whose best zone is untouched keeps it, so only the others need another search.
            overlapping = _overlapping(best.members, best.sizes, free)
            best.scores[overlapping] = best.sizes[overlapping] = 0
            to_search = overlapping if self.settings.secondary == "rescan" else overlapping[:0]
        return zones

    def _cases_in(self, window: Window) -> Ints:
        return self.problem.cases[window.start : window.stop].sum(axis=0)

    def _describe(self, centre: int, members: Ints, window: Window, score: float) -> Zone:
        observed, expected = int(self._cases_in(window)[members].sum()), float(window.expected[members].sum())
        total, first = self.problem.total_cases, self.problem.first_period
        if self.settings.model == "baseline":
            relative_risk = observed / expected
        else:
            relative_risk = observed / expected * (total - expected) / (total - observed) if observed < total else None
        return Zone(
            ids=[self.problem.ids[member] for member in members],
            centre=self.problem.ids[centre],
            start=None if first is None else first + window.start,
            end=None if first is None else first + window.stop - 1,
            observed=observed,
            expected=expected,
            relative_risk=relative_risk,
            llr=float(score),
        )

    def _check_cancelled(self) -> None:
        if self._stop[0]:
            raise ScanCancelledError


def _overlapping(members: np.ndarray, sizes: Ints, free: Flags) -> Ints:
    """The centres whose zone holds a region that is no longer free."""
    taken = ~free[members[:, : sizes.max()]]
    return np.flatnonzero(taken.any(axis=1) & (taken.argmax(axis=1) < sizes))
