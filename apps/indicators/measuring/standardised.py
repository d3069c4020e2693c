"""Mortality with the age structure taken out. Pooled years pool their deaths and person-years class by class."""

import functools
from dataclasses import replace

from django.utils.translation import gettext as _

from apps.common.ages import AgeClass, covers
from apps.common.records import Kind
from apps.indicators.measuring.crude import z_tested
from apps.indicators.measuring.place import Place, common_classes, in_classes, without_empty
from apps.indicators.measuring.terms import Measure, Standard, Subject
from apps.methods import rates
from apps.registry.counts.figures import ALL_AGES, Figure

WIDEST_CLASS = 10  # of a life table
EARLIEST_OPEN_CLASS = 75
FEWEST_PERSON_YEARS = 5000  # below this, life expectancy and its limits come out biased


def deaths(subject: Subject, place: Place) -> int:
    return place.count(Kind.DEATHS, subject.category, subject.sex, subject.ages)


def deaths_by_age(subject: Subject, place: Place) -> int:
    """As `deaths`, from the source that gives their ages."""
    figure = place.by_age(Kind.DEATHS, subject.category, subject.sex, subject.ages)
    count = in_classes(figure, [subject.ages])[0] + (_unknown_age(figure) if subject.ages == ALL_AGES else 0)
    return place.note(count, Kind.DEATHS, subject.category, subject.sex, subject.ages)


def smr(subject: Subject, place: Place, reference: Place | None) -> Measure:
    """The area's deaths need no ages: only its population and the reference do."""
    assert reference
    observed = deaths(subject, place)
    died = place.figure(Kind.DEATHS, subject.category, subject.sex, by_age=subject.ages != ALL_AGES)
    population = place.by_age(Kind.POPULATION, "", subject.sex, subject.ages)
    figures = [population, *deaths_and_population(subject, reference)]
    classes, merged = common_classes(subject.ages, figures)
    classes = without_empty(classes, in_classes(figures[2], classes))
    living, their_deaths, their_living = (in_classes(figure, classes) for figure in figures)
    deaths_by_age(subject, reference)
    expected = rates.expected_cases(population=living, reference_cases=their_deaths, reference_population=their_living)
    if not expected:
        place.fail(_("No deaths are expected: the reference has none, or the area has no population."))
    result = rates.smr(observed=observed, expected=expected)
    return Measure(
        result.smr,
        observed,
        expected=expected,
        interval={"exact": result.exact, "byar": result.byar, "normal": result.normal}[subject.limits],
        reference_value=100,
        test="poisson",
        p=min(1, 2 * result.p_tail),
        above=observed > expected,
        exposure=expected,
        classes=classes,
        merged=merged,
        unknown_age=_unknown_age(died),
    )


def indirect_rate(subject: Subject, place: Place, reference: Place | None) -> Measure:
    ratio = smr(subject, place, reference)
    assert reference and ratio.value is not None and ratio.interval and ratio.expected
    population = reference.by_age(Kind.POPULATION, "", subject.sex, subject.ages)
    everyone = population.total if subject.ages == ALL_AGES else None
    crude = subject.indicator.per * deaths_by_age(subject, reference)
    crude /= everyone or in_classes(population, [subject.ages])[0]
    lower, upper = (crude * limit / 100 for limit in ratio.interval)
    value, exposure = crude * ratio.value / 100, ratio.expected / crude
    return replace(ratio, value=value, interval=(lower, upper), reference_value=crude, exposure=exposure)


def adjusted_rate(subject: Subject, place: Place, reference: Place | None) -> Measure:
    """The rate is on the area's own finest classes, whatever the reference's are; the test is on those of both."""
    figures = deaths_and_population(subject, place)
    result, classes, merged = _adjusted(subject, place, figures)
    limits = {"exact": result.gamma, "byar": result.dobson, "normal": result.normal}[subject.limits]
    person_years = in_classes(figures[1], [subject.ages])[0]
    measure = Measure(
        result.rate,
        deaths_by_age(subject, place),
        person_years,
        interval=limits,
        exposure=person_years,
        variance=result.variance,
        classes=classes,
        merged=merged,
        unknown_age=_unknown_age(figures[0]),
    )
    if reference is None:
        return measure
    deaths_by_age(subject, reference)
    compared = _adjusted(subject, reference, figures + deaths_and_population(subject, reference))[0]
    test = None if compared.z is None else "z"
    return replace(
        measure, reference_value=compared.reference_rate, test=test, p=compared.p, above=(compared.z or 0) > 0
    )


def life_table(subject: Subject, place: Place) -> tuple[rates.LifeTable, Measure]:
    figures = deaths_and_population(subject, place)
    classes, merged = common_classes(ALL_AGES, figures)
    if classes[-1].start < EARLIEST_OPEN_CLASS or any(age.stop - age.start > WIDEST_CLASS for age in classes[:-1]):
        place.fail(_("The age classes are too wide for this indicator."))
    classes = _populated(classes, figures[1:], place)
    while classes[-1].start > EARLIEST_OPEN_CLASS and not in_classes(figures[0], classes)[-1]:
        classes = (*classes[:-2], AgeClass(classes[-2].start, classes[-1].stop))
    died, living = (in_classes(figure, classes) for figure in figures)
    if not died[-1]:
        place.fail(_("Nobody died in the oldest ages, so life expectancy cannot be estimated. Pool more years."))
    table = rates.life_table(ages=[age.start for age in classes], deaths=died, population=living)
    return table, Measure(
        table.expectancy[0],
        deaths_by_age(subject, place),
        sum(living),
        interval=(table.lower[0], table.upper[0]),
        classes=classes,
        merged=merged,
        unknown_age=_unknown_age(figures[0]),
        remark=_("Under 5,000 person-years: unreliable.") if sum(living) < FEWEST_PERSON_YEARS else "",
    )


def life_expectancy(subject: Subject, place: Place, reference: Place | None) -> Measure:
    table, measure = life_table(subject, place)
    return z_tested(measure, life_table(subject, reference)[0].expectancy[0], table.se[0]) if reference else measure


def deaths_and_population(subject: Subject, place: Place) -> list[Figure]:
    return [
        place.by_age(Kind.DEATHS, subject.category, subject.sex, subject.ages),
        place.by_age(Kind.POPULATION, "", subject.sex, subject.ages),
    ]


def _adjusted(
    subject: Subject, place: Place, figures: list[Figure]
) -> tuple[rates.AdjustedRate, tuple[AgeClass, ...], bool]:
    """`figures` are deaths and population, and perhaps the reference's after them."""
    assert subject.standard
    if not covers(subject.standard.ages, subject.ages):
        place.fail(_("The classes of the standard population do not make up the ages chosen."))
    classes, merged = common_classes(subject.ages, figures, subject.standard.ages)
    usable = _populated(classes, figures[1::2], place)
    names = ("cases", "population", "reference_cases", "reference_population")
    counts = {name: in_classes(figure, usable) for name, figure in zip(names, figures, strict=False)}
    weights = _weights(subject.standard, usable)
    result = rates.adjusted_rate(**counts, standard=weights, per=subject.indicator.per, confidence=0.95)
    return result, usable, merged or usable != classes


def _populated(classes: tuple[AgeClass, ...], populations: list[Figure], place: Place) -> tuple[AgeClass, ...]:
    for population in populations:
        living = in_classes(population, classes)
        if not any(living):
            place.fail(_("The denominator is zero."))
        classes = without_empty(classes, living)
    return classes


@functools.lru_cache(maxsize=256)
def _weights(standard: Standard, classes: tuple[AgeClass, ...]) -> tuple[float, ...]:
    pairs = list(zip(standard.ages, standard.weights, strict=True))
    return tuple(sum(weight for age, weight in pairs if start <= age.start < stop) for start, stop in classes)


def _unknown_age(figure: Figure) -> int:
    return max(0, figure.unknown_age) if figure.has_all_ages else 0
