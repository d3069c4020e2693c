"""Populations and death rates by sex and age, for indirect standardisation."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from apps.areas.hierarchy import Hierarchy
from apps.areas.models import JAPAN
from apps.clusters.design import ScanDesign
from apps.clusters.preparation.spans import population_year
from apps.common.ages import AgeClass, shared_classes
from apps.common.periods import Period
from apps.common.records import Kind, Sex
from apps.methods.arrays import Floats
from apps.registry.queries import Figure, read_counts

Figures = list[list[list[Figure | None]]]  # by area, period and sex


@dataclass(frozen=True)
class AgeStandard:
    population: Floats  # [region, period, sex and age]
    rates: Floats  # [period, sex and age]
    reference: str  # empty where the rates are those of the regions together
    by_sex: bool
    sources: list[str | None]

    @property
    def usable_cells(self) -> int:
        return int((~np.isnan((self.population * self.rates).sum(axis=2))).sum())


def age_standard(
    design: ScanDesign, codes: list[str], periods: list[Period], source: str | None, hierarchy: Hierarchy
) -> AgeStandard | None:
    """The standard that serves the most regions and periods; None if ages are not known.

    Tables by municipality often give deaths without their ages. The prefecture's or Japan's rates then stand in.
    """
    best = None
    for standard in _candidates(design, codes, periods, source, hierarchy):
        if standard.usable_cells > (best.usable_cells if best else 0):
            best = standard
        if standard.usable_cells and not np.isnan(standard.rates).any():
            break
    return best


def _candidates(
    design: ScanDesign, codes: list[str], periods: list[Period], source: str | None, hierarchy: Hierarchy
) -> Iterator[AgeStandard]:
    years = [population_year(period) for period in periods]
    prefecture = hierarchy.common_prefecture_of(design.area_id or JAPAN)

    def read(kind: str, areas: list[str], sexes: list[str], source: str | None = None) -> tuple[Figures, str | None]:
        wanted, category = (periods, design.category) if kind == Kind.DEATHS else (years, "")
        counts = read_counts(
            kind, areas, set(wanted), [category], sexes, source=source, need_ages=True, hierarchy=hierarchy
        )
        figures = [[[counts.get(area, when, category, sex) for sex in sexes] for when in wanted] for area in areas]
        return figures, counts.source

    for sexes in [[design.sex]] if design.sex else [[Sex.MALE.value, Sex.FEMALE.value], [""]]:
        people, people_source = read(Kind.POPULATION, codes, sexes)
        for reference in dict.fromkeys(["", prefecture or JAPAN, JAPAN]):
            deaths, deaths_source = read(
                Kind.DEATHS, [reference] if reference else codes, sexes, None if reference else source
            )
            at_risk, at_risk_source = read(Kind.POPULATION, [reference], sexes) if reference else (people, None)
            classes = shared_classes(
                figure.ages
                for figures in (people, deaths, at_risk)
                for area in figures
                for period in area
                for figure in period
                if figure and figure.total != 0 and figure.has_all_ages
            )
            if len(classes) > 1:
                rates = _rates(_by_age(deaths, classes), _by_age(at_risk, classes))
                sources = [people_source, deaths_source, at_risk_source]
                yield AgeStandard(_by_age(people, classes), rates, reference, len(sexes) > 1, sources)


def _by_age(figures: Figures, classes: tuple[AgeClass, ...]) -> Floats:
    def counts(figure: Figure | None) -> tuple[float, ...]:
        if figure and figure.total == 0:
            return (0,) * len(classes)
        return (figure and figure.has_all_ages and figure.by_age(classes)) or (np.nan,) * len(classes)

    table = np.array([[[counts(figure) for figure in period] for period in area] for area in figures], dtype=float)
    return table.reshape(*table.shape[:2], -1)


def _rates(deaths: Floats, population: Floats) -> Floats:
    """Each period's rates over the areas that have both by age, provided these are most of the people."""
    has_people = ~np.isnan(population).any(axis=2, keepdims=True)
    has_both = has_people & ~np.isnan(deaths).any(axis=2, keepdims=True)
    all_deaths, people = np.where(has_both, deaths, 0).sum(axis=0), np.where(has_both, population, 0).sum(axis=0)
    rates = np.divide(all_deaths, people, out=np.zeros_like(people), where=people > 0)
    is_representative = 2 * people.sum(axis=1) > np.where(has_people, population, 0).sum(axis=(0, 2))
    return np.where(is_representative[:, np.newaxis], rates, np.nan)
