"""The null distributions, against their exact moments."""

import itertools
import math

import numpy as np
import pytest

from apps.methods.scan import Scanner, Settings, build_problem

CASES = np.array([[30, 5, 0, 11], [22, 9, 0, 2], [41, 3, 0, 7]])
AT_RISK = np.array([[400, 100, 0, 120], [380, 90, 0, 100], [500, 60, 0, 110]])
DRAWS = 6000


def draw(model, cases=CASES, at_risk=AT_RISK, **options):
    periods, regions = np.indices(cases.shape).reshape(2, -1)
    counts = {"id": regions, "period": periods, "cases": cases.ravel()}
    if model != "permutation":
        counts |= {"population": at_risk.ravel(), "expected": at_risk.ravel() / 10}
    places = np.arange(cases.shape[1])
    problem = build_problem({"id": places, "x": places, "y": places}, counts=counts)
    scanner = Scanner(problem, Settings(model=model, shape="circular", **options))
    return scanner.replicates.draw(0, DRAWS), scanner.expected[scanner.replicates.first_period :]


def assert_moments(tables, mean, variance):
    assert (np.abs(tables.mean(axis=0) - mean) <= 4.5 * np.sqrt(variance / DRAWS)).all()
    assert tables.var(axis=0) == pytest.approx(variance, rel=0.15)


@pytest.mark.parametrize("max_periods", [None, 2])
@pytest.mark.parametrize("dispersion", [1, 3])
def test_poisson_is_multinomial_or_dirichlet_multinomial(dispersion, max_periods):
    tables, expected = draw("poisson", dispersion=dispersion, max_periods=max_periods)
    total = CASES.sum()
    inflation = total * dispersion / (total + dispersion - 1)
    assert_moments(tables, expected, expected * (1 - expected / total) * inflation)
    assert max_periods or (tables.sum(axis=(1, 2)) == total).all()


@pytest.mark.parametrize("dispersion", [1, 3])
def test_baseline_is_poisson_or_negative_binomial(dispersion):
    tables, expected = draw("baseline", dispersion=dispersion)
    assert expected == pytest.approx(AT_RISK / 10)
    assert_moments(tables, expected, expected * dispersion)


def test_binomial_is_drawn_without_replacement():
    people = CASES + np.array([10, 8, 0, 3])
    tables, expected = draw("binomial", at_risk=people, max_periods=2)
    total, everyone = CASES.sum(), people.sum()
    assert_moments(tables, expected, expected * (1 - expected / total) * (everyone - total) / (everyone - 1))
    assert (tables <= people[1:]).all()


def test_permutation_keeps_both_margins():
    tables, expected = draw("permutation")
    by_period, by_region, total = CASES.sum(axis=1), CASES.sum(axis=0), CASES.sum()
    assert (tables.sum(axis=2) == by_period).all()
    assert (tables.sum(axis=1) == by_region).all()
    assert_moments(tables, expected, expected * np.outer(total - by_period, total - by_region) / total / (total - 1))


@pytest.mark.parametrize("dispersion", [1, 2.5])
def test_permutation_with_a_missing_cell_has_the_exact_conditional_distribution(dispersion):
    cases = np.array([[3, 1, None], [2, 4, 3]])
    tables, expected = draw("permutation", cases=cases, dispersion=dispersion)
    assert expected == pytest.approx(np.array([[2, 2, 0], [3, 3, 3]]))
    assert not tables[:, 0, 2].any()

    def weight(count, mean):
        return math.prod(mean + (dispersion - 1) * earlier for earlier in range(count)) / math.factorial(count)

    cells = ([(x, 2), (4 - x, 2), (5 - x, 3), (1 + x, 3)] for x in range(5))
    weights = np.array([math.prod(itertools.starmap(weight, table)) for table in cells])
    assert np.bincount(tables[:, 0, 0]) / DRAWS == pytest.approx(weights / weights.sum(), abs=0.025)
