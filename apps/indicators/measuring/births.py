"""The counts and rates around birth."""

import re
from contextlib import suppress

from django.utils.translation import gettext as _

from apps.common.ages import AgeClass
from apps.common.records import Kind, Sex
from apps.indicators.measuring.age_classes import common_classes, in_classes
from apps.indicators.measuring.area_figures import AreaFigures
from apps.indicators.measuring.indicator import Subject
from apps.indicators.measuring.reader import Wanted
from apps.indicators.measuring.standardised import gamma_tested
from apps.indicators.measuring.terms import REVISION_YEAR, Measure, UnavailableError
from apps.methods.rates import adjusted_rate, fertility_rate
from apps.registry.counts.figures import ALL_AGES, MOTHERS_AGES, Figure

LOW_WEIGHT = 2500
WIDEST_CLASS = 10  # of mothers' ages; wider ones hide too much of the curve


def live_births(subject: Subject, area: AreaFigures) -> int:
    return area.count(Kind.BIRTHS, sex=subject.sex)


def all_births(subject: Subject, area: AreaFigures) -> int:
    with area.as_one_count():
        return live_births(subject, area) + area.count(Kind.STILLBIRTHS, sex=subject.sex)


def perinatal_deaths(subject: Subject, area: AreaFigures) -> int:
    if area.span.crosses_revision:
        area.fail(_("The definition changed in 1995, so years on both sides cannot be pooled."))
    before = len(area.counts_used)
    try:
        return area.count(Kind.LATE_STILLBIRTHS) + area.count(Kind.EARLY_NEONATAL_DEATHS)
    except UnavailableError:
        del area.counts_used[before:]  # one of the two may have been found
        with suppress(UnavailableError):
            return area.count(Kind.PERINATAL_DEATHS)
        raise


def perinatal_births(subject: Subject, area: AreaFigures) -> int:
    if area.span.last < REVISION_YEAR:
        return live_births(subject, area)
    with area.as_one_count():
        return live_births(subject, area) + area.count(Kind.LATE_STILLBIRTHS)


def low_weight_births(subject: Subject, area: AreaFigures) -> int:
    """From whichever weight classes reach from 0 to 2,499 g without a gap."""
    classes = _low_weights(area)
    among = ("", *classes.values())
    # For each weight that can be reached from 0 g, the categories that lead to it.
    reached: dict[int, list[str]] = {0: []}
    reason: object = _("Live births: not reported by weight up to 2,499 g.")
    for (start, stop), category in sorted(classes.items()):
        if start not in reached or stop in reached:
            continue
        try:
            figure = area.figure(Kind.BIRTHS, category, subject.sex, among=among)
        except UnavailableError:
            continue
        if figure.total is not None:
            reached[stop] = [*reached[start], category]
        elif figure.withheld:
            reason = _("%(kind)s: a cell is withheld or unknown in the source.") % {"kind": Kind.BIRTHS.label}
    if LOW_WEIGHT not in reached:
        area.fail(reason)
    with area.as_one_count():
        return sum(area.count(Kind.BIRTHS, category, subject.sex, among=among) for category in reached[LOW_WEIGHT])


def births_beside_weights(subject: Subject, area: AreaFigures) -> int:
    return area.count(Kind.BIRTHS, sex=subject.sex, among=("", *_low_weights(area).values()))


def _low_weights(area: AreaFigures) -> dict[tuple[int, int], str]:
    matches = (re.fullmatch(r"([0-9]+)-([0-9]+)g?", category) for category in area.reader.birth_categories)
    return {(int(m[1]), int(m[2]) + 1): m[0] for m in matches if m and int(m[2]) < LOW_WEIGHT}


def mothers_ages(subject: Subject) -> AgeClass:
    return AgeClass(max(subject.ages.start, MOTHERS_AGES.start), min(subject.ages.stop, MOTHERS_AGES.stop))


def births_by_mothers_age(area: AreaFigures) -> Figure:
    """Classes such as "19 and under" and "45 and over" are taken to end where the childbearing ages do."""
    figure = area.figure(Kind.BIRTHS, ages=ALL_AGES)
    clipped = (AgeClass(max(a.start, MOTHERS_AGES.start), min(a.stop, MOTHERS_AGES.stop)) for a in figure.ages)
    ages = tuple(new if new.start < new.stop else old for new, old in zip(clipped, figure.ages, strict=True))
    return figure._replace(ages=ages)


def births_to_mothers(subject: Subject, area: AreaFigures) -> int:
    ages = mothers_ages(subject)
    if ages.start >= ages.stop:
        area.fail(_("Choose ages between 15 and 49."))
    figure = area.checked(Kind.BIRTHS, births_by_mothers_age(area), ages)
    # The trace needs the classes as they were given, such as "19 and under".
    given = area.figure(Kind.BIRTHS, ages=ALL_AGES).ages
    inside = [old for old, new in zip(given, figure.ages, strict=True) if ages.start <= new.start < ages.stop]
    as_given = AgeClass(inside[0].start, inside[-1].stop) if inside else ages
    return area.use(in_classes(figure, [ages])[0], Wanted(Kind.BIRTHS, ages=ALL_AGES), as_given)


def women(subject: Subject, area: AreaFigures) -> int:
    return area.count(Kind.POPULATION, sex=Sex.FEMALE, ages=mothers_ages(subject))


def total_fertility(subject: Subject, area: AreaFigures, reference: AreaFigures | None) -> Measure:
    figures = _births_and_women(area)
    classes, merged = _narrow_classes(figures, area)
    born, mothers = (in_classes(figure, classes) for figure in figures)
    result = fertility_rate(
        births=born, women=mothers, width=[age.stop - age.start for age in classes], confidence=subject.confidence
    )
    unknown = figures[0].unknown_age
    measure = Measure(
        result.rate,
        births_to_mothers(subject, area),
        women(subject, area),
        interval=result.gamma,
        exposure=sum(mothers),
        variance=result.variance,
        classes=classes,
        merged=merged,
        unknown_age=None if unknown > 0 and figures[0].hides(unknown) else max(0, unknown),
        age_surplus=max(0, -unknown),
    )
    if reference is None:
        return measure
    figures += _births_and_women(reference)
    classes = _narrow_classes(figures, reference)[0]
    born, mothers, their_born, their_mothers = (in_classes(figure, classes) for figure in figures)
    if not all(their_mothers):
        reference.fail(_("The denominator is zero."))
    widths = [age.stop - age.start for age in classes]
    compared = adjusted_rate(
        cases=born,
        population=mothers,
        standard=widths,
        per=sum(widths),
        reference_cases=their_born,
        reference_population=their_mothers,
    )
    return gamma_tested(measure, compared)


def _births_and_women(area: AreaFigures) -> list[Figure]:
    born = area.checked(Kind.BIRTHS, births_by_mothers_age(area), MOTHERS_AGES)
    return [born, area.by_age(Kind.POPULATION, "", Sex.FEMALE, MOTHERS_AGES)]


def _narrow_classes(figures: list[Figure], area: AreaFigures) -> tuple[tuple[AgeClass, ...], bool]:
    classes, merged = common_classes(MOTHERS_AGES, figures)
    if any(age.stop - age.start > WIDEST_CLASS for age in classes):
        area.fail(_("The age classes are too wide for this indicator."))
    return classes, merged
