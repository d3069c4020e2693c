"""The counts and rates around birth."""

import re
from contextlib import suppress
from dataclasses import replace

from django.utils.translation import gettext as _

from apps.common.ages import AgeClass
from apps.common.records import Kind, Sex
from apps.indicators.measuring.place import Place, common_classes, in_classes
from apps.indicators.measuring.terms import REVISION_YEAR, Measure, Subject, UnavailableError
from apps.methods.rates import adjusted_rate, fertility_rate
from apps.registry.counts.figures import MOTHERS_AGES, Figure

LOW_WEIGHT = 2500
WIDEST_CLASS = 10  # of mothers' ages; wider ones hide too much of the curve


def live_births(subject: Subject, place: Place) -> int:
    return place.count(Kind.BIRTHS, sex=subject.sex)


def all_births(subject: Subject, place: Place) -> int:
    return live_births(subject, place) + place.count(Kind.STILLBIRTHS, sex=subject.sex)


def perinatal_deaths(subject: Subject, place: Place) -> int:
    if place.span.crosses_revision:
        place.fail(_("The definition changed in 1995, so years on both sides cannot be pooled."))
    try:
        return place.count(Kind.LATE_STILLBIRTHS) + place.count(Kind.EARLY_NEONATAL_DEATHS)
    except UnavailableError:
        with suppress(UnavailableError):
            return place.count(Kind.PERINATAL_DEATHS)
        raise


def perinatal_births(subject: Subject, place: Place) -> int:
    return live_births(subject, place) + (0 if place.span.last < REVISION_YEAR else place.count(Kind.LATE_STILLBIRTHS))


def low_weight_births(subject: Subject, place: Place) -> int:
    """From whichever weight classes reach from 0 to 2,499 g without a gap."""
    classes = _low_weights(place)
    reached = {0: 0}
    reason: object = _("Live births: not reported by weight up to 2,499 g.")
    for (start, stop), category in sorted(classes.items()):
        if start in reached and stop not in reached:
            try:
                figure = place.figure(Kind.BIRTHS, category, subject.sex, among=("", *classes.values()))
            except UnavailableError:
                continue
            if figure.total is not None:
                reached[stop] = reached[start] + figure.total
            elif figure.withheld:
                reason = _("%(kind)s: a cell is withheld or unknown in the source.") % {"kind": Kind.BIRTHS.label}
    if LOW_WEIGHT not in reached:
        place.fail(reason)
    return place.note(reached[LOW_WEIGHT], Kind.BIRTHS, "0-2499g", subject.sex)


def births_beside_weights(subject: Subject, place: Place) -> int:
    return place.count(Kind.BIRTHS, sex=subject.sex, among=("", *_low_weights(place).values()))


def _low_weights(place: Place) -> dict[tuple[int, int], str]:
    matches = (re.fullmatch(r"([0-9]+)-([0-9]+)g?", category) for category in place.ledger.birth_categories)
    return {(int(m[1]), int(m[2]) + 1): m[0] for m in matches if m and int(m[2]) < LOW_WEIGHT}


def mothers_ages(subject: Subject) -> AgeClass:
    return AgeClass(max(subject.ages.start, MOTHERS_AGES.start), min(subject.ages.stop, MOTHERS_AGES.stop))


def births_by_mothers_age(place: Place) -> Figure:
    """Classes such as "19 and under" and "45 and over" are taken to end where the childbearing ages do."""
    figure = place.figure(Kind.BIRTHS, by_age=True)
    clipped = (AgeClass(max(a.start, MOTHERS_AGES.start), min(a.stop, MOTHERS_AGES.stop)) for a in figure.ages)
    ages = tuple(new if new.start < new.stop else old for new, old in zip(clipped, figure.ages, strict=True))
    return figure._replace(ages=ages)


def births_to_mothers(subject: Subject, place: Place) -> int:
    ages = mothers_ages(subject)
    if ages.start >= ages.stop:
        place.fail(_("Choose ages between 15 and 49."))
    figure = place.checked(Kind.BIRTHS, births_by_mothers_age(place), ages)
    return place.note(in_classes(figure, [ages])[0], Kind.BIRTHS, ages=ages)


def women(subject: Subject, place: Place) -> int:
    return place.count(Kind.POPULATION, sex=Sex.FEMALE, ages=mothers_ages(subject))


def total_fertility(subject: Subject, place: Place, reference: Place | None) -> Measure:
    figures = _births_and_women(place)
    classes, merged = _narrow_classes(figures, place)
    born, mothers = (in_classes(figure, classes) for figure in figures)
    result = fertility_rate(births=born, women=mothers, width=[age.stop - age.start for age in classes])
    measure = Measure(
        result.rate,
        births_to_mothers(subject, place),
        sum(mothers),
        interval=result.gamma,
        exposure=sum(mothers),
        variance=result.variance,
        classes=classes,
        merged=merged,
        unknown_age=max(0, figures[0].unknown_age),
    )
    if reference is None:
        return measure
    births_to_mothers(subject, reference)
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
    test = None if compared.z is None else "z"
    return replace(
        measure, reference_value=compared.reference_rate, test=test, p=compared.p, above=(compared.z or 0) > 0
    )


def _births_and_women(place: Place) -> list[Figure]:
    born = place.checked(Kind.BIRTHS, births_by_mothers_age(place), MOTHERS_AGES)
    return [born, place.by_age(Kind.POPULATION, "", Sex.FEMALE, MOTHERS_AGES)]


def _narrow_classes(figures: list[Figure], place: Place) -> tuple[tuple[AgeClass, ...], bool]:
    classes, merged = common_classes(MOTHERS_AGES, figures)
    if any(age.stop - age.start > WIDEST_CLASS for age in classes):
        place.fail(_("The age classes are too wide for this indicator."))
    return classes, merged
