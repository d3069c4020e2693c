"""How much work a scan is: its chunks and its time."""

from apps.methods.scan.problem import Problem
from apps.methods.scan.replicates import needs_swaps, swap_count
from apps.methods.scan.settings import Settings
from apps.methods.scan.windows import count_windows, scanned_periods

_LARGEST_CHUNK = 128
_CHUNK_CELLS = 4_000_000
_CHUNK_SECONDS = 4


def neighbourhood_size(problem: Problem, settings: Settings) -> int:
    """K, the most regions that a zone can have."""
    return min(settings.max_regions or problem.region_count, problem.region_count)


def estimate_seconds(problem: Problem, settings: Settings) -> float:
    """Rough CPU seconds of the whole analysis on one core."""
    return 0.01 + 4e-9 * problem.region_count**2 + settings.replicates * _replicate_seconds(problem, settings)


def chunk_sizes(problem: Problem, settings: Settings) -> list[int]:
    """The replicates in each chunk: few enough for a short task and little memory.

    The digits of a run depend on this, so it never depends on the machine.
    """
    cells = problem.region_count * scanned_periods(problem, settings)
    seconds = _replicate_seconds(problem, settings)
    size = _LARGEST_CHUNK
    while size > 1 and (size * cells > _CHUNK_CELLS or size * seconds > _CHUNK_SECONDS):
        size //= 2
    return [min(size, settings.replicates - done) for done in range(0, settings.replicates, size)]


def _replicate_seconds(problem: Problem, settings: Settings) -> float:
    if needs_swaps(problem, settings):
        drawing = 2e-8 * swap_count(problem, settings)
    else:
        drawing = 6e-8 * problem.region_count * scanned_periods(problem, settings)
    return drawing + problem.region_count * count_windows(problem, settings) * _centre_seconds(problem, settings)


def _centre_seconds(problem: Problem, settings: Settings) -> float:
    """The search around one centre in one window of one replicate."""
    size = neighbourhood_size(problem, settings)
    if settings.shape == "circular":
        return 1e-8 + 1e-10 * min(size, problem.region_count * (settings.max_share or 1))
    if settings.restrict is not None and settings.restrict <= 0.5:
        return 5e-8
    return 1e-7 * 1.25 ** (size - 15)
