"""How often a weekly scan alarms by chance when its baseline and dispersion are estimated, not known.

Each trial makes 60 regions with 26 baseline weeks and 2 scanned weeks of negative binomial counts, with no outbreak.
"""

import argparse

import numpy as np

from apps.methods.baselines import fit_baseline
from apps.methods.scan import Settings, build_problem, scan

REGIONS, BASELINE, WINDOW = 60, 26, 2
IDS = [str(region) for region in range(REGIONS)]
GRID = {"id": IDS, "x": np.arange(REGIONS) % 10, "y": np.arange(REGIONS) // 10}
PAIRS = [(a, b) for a in range(REGIONS) for b in (a + 1, a + 10) if b < REGIONS and (b == a + 10 or b % 10)]
ADJACENCY = {"id_a": [IDS[a] for a, _b in PAIRS], "id_b": [IDS[b] for _a, b in PAIRS]}


def alarms(model: str, dispersion: float, trial: int) -> list[bool]:
    """At the 5% level: with the estimated dispersion, and with Poisson replicates."""
    random = np.random.default_rng(trial)
    means = np.outer(random.gamma(4, 2.5, REGIONS), np.ones(BASELINE + WINDOW))
    counts = random.poisson(random.gamma(means / (dispersion - 1), dispersion - 1) if dispersion > 1 else means)
    in_baseline = np.arange(BASELINE + WINDOW) < BASELINE
    fitted = fit_baseline(counts.astype(float), in_baseline, window=WINDOW, conditional=model == "poisson")
    cells = {
        "id": np.repeat(IDS, WINDOW).tolist(),
        "period": np.tile(np.arange(WINDOW), REGIONS),
        "cases": counts[:, -WINDOW:].ravel(),
        "expected": fitted.expected[:, -WINDOW:].ravel(),
    }
    problem = build_problem(GRID, ADJACENCY, cells)
    common = {"model": model, "max_regions": 10, "max_clusters": 1, "replicates": 99, "seed": trial}
    results = (scan(problem, Settings(**common, dispersion=used)) for used in (fitted.dispersion, 1.0))
    return [any(cluster.p <= 0.05 for cluster in result.clusters) for result in results]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=1000)
    trials = parser.parse_args().trials
    print("| Model | True variance / mean | Estimated dispersion | Poisson replicates |\n|---|---|---|---|")
    for model in ("poisson", "baseline"):
        for dispersion in (1, 3):
            estimated, ignored = np.mean([alarms(model, dispersion, trial) for trial in range(trials)], axis=0)
            print(f"| `{model}` | {dispersion} | {estimated:.1%} | {ignored:.1%} |", flush=True)


if __name__ == "__main__":
    main()
