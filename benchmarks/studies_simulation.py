"""Bias, interval coverage and test levels of the misdiagnosis and cohort methods, simulated from a known truth.

python -m benchmarks.studies_simulation [--replicates N]
"""

import argparse
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from apps.methods.examples import APLASTIC_ANAEMIA_1959
from apps.methods.studies import (
    Misdiagnosis,
    cohort_difference,
    cohort_incidence,
    correction_over_years,
    misdiagnosis,
)
from apps.methods.studies.misdiagnosis import Model

# Yoshimura and Tanaka, table 4. The truth is the population that a model infers from it.
DEATHS, AUTOPSIES, FOUND, CONFIRMED = map(np.array, APLASTIC_ANAEMIA_1959.values())
MODELS: tuple[Model, ...] = ("random", "preferential")
YEARS = np.arange(1960, 1970)

ONSET_SHARES = np.array([0.01, 0.04, 0.15, 0.5, 0.05, 0.25])
ATTENDANCE = np.array([1, 0.87, 0.74, 0.8, 0.44, 0.67])


class Deaths:
    """A year's deaths, `size` times those of 1959, whose autopsies are chosen as `selection` says."""

    def __init__(self, selection: Model, size: int) -> None:
        rates = AUTOPSIES / DEATHS
        self.discount = rates / rates.max() if selection == "preferential" else np.ones_like(rates)
        self.chance = (self.discount * AUTOPSIES + (1 - self.discount) * CONFIRMED) / (self.discount * DEATHS)
        self.certified = size * DEATHS
        self.right = np.rint(size * CONFIRMED / (self.chance * self.discount)).astype(int)
        self.missed = np.rint(size * FOUND / self.chance).astype(int)
        self.missed[0] = 0
        self.truth = int(self.right[0] + self.missed.sum())

    def analyse(self, model: Model, rng: np.random.Generator) -> Misdiagnosis:
        confirmed = rng.binomial(self.right, self.chance * self.discount)
        found = rng.binomial(self.missed, self.chance)
        autopsies = confirmed + found + rng.binomial(self.certified - self.right - self.missed, self.chance)
        if not autopsies.all():
            return self.analyse(model, rng)
        found[0] = confirmed[0]
        return misdiagnosis(deaths=self.certified, autopsies=autopsies, found=found, confirmed=confirmed, model=model)


def share(flags: Iterable[bool]) -> str:
    return f"{np.mean(list(flags)):.1%}"


def bias(estimates: Iterable[float], truth: float) -> str:
    return f"{np.mean(list(estimates)) / truth - 1:+.1%}"


def coverage(intervals: Iterable[tuple[float, float]], truth: float) -> str:
    return share(lower <= truth <= upper for lower, upper in intervals)


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |")


def print_header(*names: str) -> None:
    print()
    print_row(*names)
    print("|" + "---|" * len(names))


def one_year(replicates: int, rng: np.random.Generator) -> None:
    print_header("Autopsies are", "Model", "Size", "Bias", "Normal interval", "Gamma interval", "Marked fragile")
    right_model = [(model, model, size) for model in MODELS for size in (1, 3, 10, 30)]
    for selection, model, size in [*right_model, (*MODELS, 1), (*MODELS[::-1], 1)]:
        deaths = Deaths(selection, size)
        results = [deaths.analyse(model, rng) for _ in range(replicates)]
        print_row(
            selection,
            model,
            f"×{size}",
            bias((result.estimate for result in results), deaths.truth),
            coverage((result.interval for result in results), deaths.truth),
            coverage((result.gamma_interval for result in results), deaths.truth),
            share(result.fragile for result in results),
        )


def p_values_over_years(results: Sequence[Misdiagnosis], truth: int) -> list[float]:
    """Every test's p when the certified number is right each year, which makes every null hypothesis true."""
    fit = correction_over_years(
        years=YEARS,
        certified=[truth] * YEARS.size,
        estimates=[result.estimate for result in results],
        variances=[result.variance for result in results],
    )
    assert fit.exponential is not None
    tests = (fit.constant.fit, fit.unit, fit.pooled_unit, fit.step.fit, fit.step.against_unit)
    return [test.p for test in (*tests, fit.exponential.fit, fit.exponential.against_constant)]


def over_years(replicates: int, rng: np.random.Generator) -> None:
    tests = ("Constant fit", "Unit", "Pooled unit", "Step fit", "Step against unit", "Exponential fit", "Slope")
    print_header("Model", "Size", *tests, "Warned")
    for model in MODELS:
        for size in (1, 10, 100):
            deaths = Deaths(model, size)
            studies = [[deaths.analyse(model, rng) for _ in YEARS] for _ in range(replicates)]
            rejected = np.array([p_values_over_years(years, deaths.truth) for years in studies]) < 0.05
            warned = share(any(year.fragile for year in years) for years in studies)
            print_row(model, f"×{size}", *map(share, rejected.T), warned)


def follow_up(children: int, risk: float, rng: np.random.Generator, *, ill_attend: float = 1) -> NDArray[np.int64]:
    """Children seen and new cases at each examination. `ill_attend` scales the attendance of the newly ill."""
    onsets = rng.multinomial(children, [*risk * ONSET_SHARES, 1 - risk])[:-1]
    cases = rng.binomial(onsets, ATTENDANCE * ill_attend)
    return np.array([cases + rng.binomial(children - onsets, ATTENDANCE), cases])


def cohort(replicates: int, rng: np.random.Generator) -> None:
    print_header("Children", "Risk", "Drop-out", "Bias", "Coverage", "Equal groups differ", "Marked few cases")
    random = [(7000, 0.37), (7000, 0.03), (7000, 0.005), (7000, 0.0014), (300, 0.12), (300, 0.01)]
    for children, risk, ill_attend in [*((n, p, 1.0) for n, p in random), (7000, 0.12, 0.8)]:
        tables = (follow_up(children, risk, rng, ill_attend=ill_attend) for _ in range(replicates))
        results = [cohort_incidence(examined=seen, new_cases=cases) for seen, cases in tables]
        pairs = zip(results[::2], results[1::2], strict=False)
        print_row(
            children,
            risk,
            "random" if ill_attend == 1 else f"the ill attend {1 - ill_attend:.0%} less",
            bias((result.risk for result in results), risk),
            coverage((result.interval for result in results), risk),
            share(cohort_difference(risk=[a.risk, b.risk], se=[a.se, b.se]).significant for a, b in pairs),
            share(result.few_cases for result in results),
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replicates", type=int, default=4000, help="half as many for the tests over years")
    replicates = parser.parse_args().replicates
    one_year(replicates, np.random.default_rng(1))
    over_years(replicates // 2, np.random.default_rng(2))
    cohort(replicates, np.random.default_rng(3))


if __name__ == "__main__":
    main()
