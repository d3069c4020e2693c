"""How often each model reports a cluster at p ≤ 0.05 in made-up counts that hold none."""

import argparse
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from apps.methods.baselines import fit_baseline
from apps.methods.scan import scan_columns
from benchmarks.scan.maps import as_counts, lattice

MAP = lattice(6, 6)
PERIODS, WINDOW, BASELINE_PERIODS = 6, 3, 26
PEOPLE = np.tile(np.random.default_rng(1).lognormal(4.5, 0.7, 36).round(), (PERIODS, 1))
MEANS = PEOPLE * 0.04
SEASON = np.linspace(0.5, 1.5, PERIODS)[:, np.newaxis]
SHAPES = {
    "circular": {"shape": "circular", "max_share": 0.5},
    "flexible": {"shape": "flexible", "max_regions": 10},
    "restricted": {"shape": "flexible", "max_regions": 20, "restrict": 0.2},
}

Input = dict[str, Any]


def draw(rng: Generator, means: np.ndarray, dispersion: float = 1) -> np.ndarray:
    return rng.poisson(means) if dispersion == 1 else rng.negative_binomial(means / (dispersion - 1), 1 / dispersion)


def known(model: str, true: float, assumed: float, rng: Generator) -> Input:
    """Counts with dispersion `true` about known means; the permutation model also faces a rising season."""
    cases = draw(rng, MEANS * SEASON if model == "permutation" else MEANS, true)
    return {"model": model, "counts": as_counts(cases=cases, expected=MEANS), "dispersion": assumed}


def binomial(rng: Generator) -> Input:
    return {"model": "binomial", "counts": as_counts(cases=rng.binomial(PEOPLE.astype(int), 0.3), population=PEOPLE)}


def with_gaps(model: str, rng: Generator) -> Input:
    cases = np.where(rng.random(MEANS.shape) < 0.1, None, draw(rng, MEANS))
    return {"model": model, "counts": as_counts(cases=cases, expected=MEANS)}


def estimated(model: str, rng: Generator) -> Input:
    """Means and dispersion come from earlier periods, as in a saved weekly scan."""
    cases = draw(rng, np.tile(MEANS[0], (BASELINE_PERIODS + PERIODS, 1)), 3)
    earlier = np.arange(len(cases)) < BASELINE_PERIODS
    fit = fit_baseline(cases.T.astype(float), earlier, window=WINDOW, conditional=model == "poisson")
    counts = as_counts(cases=cases[~earlier], expected=fit.expected.T[~earlier])
    return {"model": model, "counts": counts, "dispersion": fit.dispersion}


SCENARIOS: dict[str, Callable[[Generator], Input]] = {
    "poisson": partial(known, "poisson", 1, 1),
    "binomial": binomial,
    "permutation": partial(known, "permutation", 1, 1),
    "baseline": partial(known, "baseline", 1, 1),
    "poisson, 10% of reports missing": partial(with_gaps, "poisson"),
    "permutation, 10% of reports missing": partial(with_gaps, "permutation"),
    "baseline, dispersion 3 given": partial(known, "baseline", 3, 3),
    "poisson, dispersion 3 given": partial(known, "poisson", 3, 3),
    "permutation, dispersion 3 given": partial(known, "permutation", 3, 3),
    "baseline, means and dispersion 3 estimated": partial(estimated, "baseline"),
    "poisson, means and dispersion 3 estimated": partial(estimated, "poisson"),
    "baseline, dispersion 3 ignored": partial(known, "baseline", 3, 1),
}


def false_alarm_rate(scenario: Callable[[Generator], Input], shape: Input, data_sets: int) -> float:
    """With 19 replicates, p ≤ 0.05 means that the data beat them all: as exact a test as with 999, and quicker."""
    rng = np.random.default_rng(1)
    alarms = 0
    for seed in range(data_sets):
        result = scan_columns(
            **MAP, **scenario(rng), **shape, max_periods=WINDOW, max_clusters=1, replicates=19, seed=seed
        )
        alarms += any(cluster.p <= 0.05 for cluster in result.clusters)
    return alarms / data_sets


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data-sets", type=int, default=2000)
    data_sets = parser.parse_args().data_sets
    print(f"| Model and counts | {' | '.join(SHAPES)} |\n|---|--:|--:|--:|")
    for name, scenario in SCENARIOS.items():
        rates = (f"{false_alarm_rate(scenario, shape, data_sets):.1%}" for shape in SHAPES.values())
        print(f"| {name} | {' | '.join(rates)} |", flush=True)


if __name__ == "__main__":
    main()
