"""Which of Yasuda's patterns a series resembles: a spike, a step, a drift, a season, or only fewer births."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from apps.methods.arrays import Floats
from apps.methods.defects import series
from apps.methods.defects.season import CIRCLE
from apps.methods.defects.series import Series
from apps.methods.defects.simulated import simulated_p, with_replicates
from apps.methods.errors import N_, MethodError

LEVEL = 0.05
FEWEST_PERIODS = 4
MOST_PERIODS = 600
FEWEST_CASES = 5
SPIKE_MONTHS = (1, 2, 3, 6, 12)
FEWER_BIRTHS = 0.85
BLOCKS = 40  # of the replicates, so that each fits the processor's cache
# What a shape must gain in deviance to be preferred: 2 for each size it fits, and more for each date it chooses.
PENALTIES = {"spike": 8.0, "step": 5.0, "drift": 2.0, "season": 4.0}


@dataclass(frozen=True)
class Shape:
    name: str
    deviance: float  # gained over one constant rate
    p: float  # simulated, and so allowing for the search over dates
    first: int | None = None  # the periods of a spike, or from a step on
    last: int | None = None
    ratio: float | None = None  # the rate in those over the rate in the others; None if the others have no case


@dataclass(frozen=True)
class Pattern:
    name: str  # a shape's; or "recent" (spike or step: too early to say), "fewer_births", "steady" or "too_few"
    best: Shape | None
    shapes: tuple[Shape, ...]
    births_ratio: float  # the last third of the series over the first


def classify_pattern(*, cases: Series, births: Series, step_months: int = 1, seed: int = 0) -> Pattern:
    """Fit each shape to the rate. Of those that chance does not explain (5% shared among them), name the best fit."""
    all_events, all_sizes = series.cases_and_births(cases, births)
    months = series.whole_between(step_months, "step_months", 1, 12)
    steps = np.flatnonzero(all_sizes)
    if not FEWEST_PERIODS <= steps.size <= MOST_PERIODS:
        message = N_("A trend needs from %(least)s to %(most)s reported periods.")
        raise MethodError(message, field="cases", least=FEWEST_PERIODS, most=MOST_PERIODS)
    events, sizes, third = all_events[steps], all_sizes[steps], steps.size // 3
    births_ratio = float(sizes[-third:].sum() / sizes[:third].sum())
    if events.sum() < FEWEST_CASES:
        return Pattern("too_few", None, (), births_ratio)

    rows, shares = with_replicates(events, sizes, 999, seed), sizes / sizes.sum()
    lengths = sorted({min(max(1, span // months), third) for span in SPIKE_MONTHS})
    spikes = [(first, first + length) for length in lengths for first in range(steps.size - length + 1)]
    shapes = [
        _best_window("spike", rows, shares, steps, spikes),
        _best_window("step", rows, shares, steps, [(first, steps.size) for first in range(third // 2 + 1, steps.size)]),
        _best_curve("drift", rows, shares, (steps / steps[-1])[:, None]),
    ]
    if months == 1 and steps.size >= 24:
        shapes.append(_best_curve("season", rows, shares, CIRCLE[steps % 12]))

    evident = [shape for shape in shapes if shape.p <= LEVEL / len(shapes)]
    best = max(evident, key=lambda shape: shape.deviance - PENALTIES[shape.name], default=None)
    if best is None:
        fewer = births_ratio <= FEWER_BIRTHS and events[-third:].sum() < events[:third].sum()
        return Pattern("fewer_births" if fewer else "steady", None, tuple(shapes), births_ratio)
    # A change that is under half a year old, or one step, may yet pass.
    young = best.first is not None and best.last == steps[-1] and steps[-1] - best.first < max(1, 5 // months)
    name = "recent" if young else "step" if best.last == steps[-1] else best.name
    return Pattern(name, best, tuple(shapes), births_ratio)


def _best_window(
    name: str, rows: Floats, shares: Floats, steps: NDArray[np.intp], windows: list[tuple[int, int]]
) -> Shape:
    """One rate inside a window and another outside it, higher or lower."""
    starts, stops = np.array(windows).T
    counts, exposure = np.pad(rows.cumsum(axis=1), ((0, 0), (1, 0))), np.pad(shares.cumsum(), (1, 0))
    total, inside = counts[0, -1], counts[0, stops] - counts[0, starts]
    expected = total * (exposure[stops] - exposure[starts])

    def deviances(cases: Floats) -> Floats:
        sides = ((cases, expected), (total - cases, total - expected))
        return 2 * np.add(*(count * np.log(np.maximum(count, 1) / mean) for count, mean in sides))

    best = int(deviances(inside).argmax())
    outside_rate = (total - inside[best]) / (total - expected[best])
    blocks = np.array_split(counts, BLOCKS)
    greatest = np.concatenate([deviances(block[:, stops] - block[:, starts]).max(axis=1) for block in blocks])
    return Shape(
        name=name,
        deviance=float(greatest[0]),
        p=simulated_p(greatest),
        first=int(steps[starts[best]]),
        last=int(steps[stops[best] - 1]),
        ratio=float(inside[best] / expected[best] / outside_rate) if outside_rate else None,
    )


def _best_curve(name: str, rows: Floats, shares: Floats, covariates: Floats) -> Shape:
    """A log-linear rate: its deviance by Newton's method, and p from the score statistic."""
    total, centred = rows[0].sum(), covariates - shares @ covariates
    scores = rows @ centred
    statistics = np.einsum("ij,ij->i", scores @ np.linalg.pinv(centred.T * shares @ centred), scores) / total
    slopes = np.zeros(centred.shape[1])
    for _ in range(50):
        fitted = special.softmax(np.log(shares) + centred @ slopes)
        spread = centred - fitted @ centred
        move = np.linalg.pinv(spread.T * fitted @ spread) @ (scores[0] / total - fitted @ centred)
        if np.abs(move).max() < 1e-12:
            break
        slopes += move / max(1, np.abs(move).max())  # short moves, as the fit may have no finite maximum
    deviance = 2 * (scores[0] @ slopes - total * special.logsumexp(centred @ slopes, b=shares))
    return Shape(name, max(0.0, float(deviance)), simulated_p(statistics))
