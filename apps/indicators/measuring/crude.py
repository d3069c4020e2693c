"""Indicators that are one count over another."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from apps.common.ages import OPEN_END, AgeClass
from apps.common.records import STOCKS, Kind, Sex
from apps.indicators.measuring.area_figures import AreaFigures
from apps.indicators.measuring.indicator import Subject
from apps.indicators.measuring.terms import Measure
from apps.methods import distributions
from apps.methods.rates import proportion_test

OLD_AGE = AgeClass(65, OPEN_END)

Counter = Callable[[Subject, AreaFigures], int]


def events(kind: str) -> Counter:
    return lambda subject, area: area.count(kind, subject.category, subject.sex, subject.ages)


def people(subject: Subject, area: AreaFigures) -> int:
    return area.count(Kind.POPULATION, "", subject.sex, subject.ages)


def old_people(subject: Subject, area: AreaFigures) -> int:
    return area.count(Kind.POPULATION, "", subject.sex, OLD_AGE)


def people_of_known_age(subject: Subject, area: AreaFigures) -> int:
    with area.as_one_count():
        return area.count(Kind.POPULATION, "", subject.sex, AgeClass(0, OLD_AGE.start)) + old_people(subject, area)


def males(kind: str) -> Counter:
    return lambda subject, area: area.count(kind, sex=Sex.MALE)


def increase(subject: Subject, area: AreaFigures) -> int:
    return area.count(Kind.BIRTHS, sex=subject.sex) + area.less(Kind.DEATHS, subject.sex)


@dataclass(frozen=True)
class Rate:
    """Measures a count over its denominator.

    With `is_share`, the events are among the denominator, and the limits binomial instead of Poisson.
    """

    numerator: Counter
    denominator: Counter
    is_share: bool = False

    def __call__(self, subject: Subject, area: AreaFigures, reference: AreaFigures | None) -> Measure:
        per = subject.indicator.per
        count, total = self._counts(subject, area)
        sample = _sample(subject, area, count, total)
        if self.is_share:
            lower, upper = distributions.binomial_limits(*sample, subject.tail)
        else:
            happened, size = sample
            lower, upper = (limit / size for limit in distributions.poisson_limits(happened, subject.tail))
        exposure = None if subject.indicator.kind == Kind.POPULATION else total
        measure = Measure(per * count / total, count, total, interval=(per * lower, per * upper), exposure=exposure)
        if reference is None:
            return measure
        their_count, their_total = self._counts(subject, reference)
        measure = replace(measure, reference_value=per * their_count / their_total, reference_denominator=their_total)
        return _tested(measure, *sample, their_count / their_total)

    def _counts(self, subject: Subject, area: AreaFigures) -> tuple[int, int]:
        count, total = self.numerator(subject, area), _nonzero(self.denominator(subject, area), area)
        if self.is_share and count > total:
            area.fail(_("The count is greater than its denominator."))
        return count, total


@dataclass(frozen=True)
class SexRatio:
    """Measures males over females. Limits and test are those of the share of males."""

    kind: str

    def __call__(self, subject: Subject, area: AreaFigures, reference: AreaFigures | None) -> Measure:
        men, women = self._counts(area)
        sample = _sample(subject, area, men, men + women)
        lower, upper = distributions.binomial_limits(*sample, subject.tail)
        limits = (100 * lower / (1 - lower), 100 * upper / (1 - upper)) if upper < 1 else None
        measure = Measure(100 * men / women, men, women, interval=limits)
        if reference is None:
            return measure
        their_men, their_women = self._counts(reference)
        measure = replace(measure, reference_value=100 * their_men / their_women)
        return _tested(measure, *sample, their_men / (their_men + their_women))

    def _counts(self, area: AreaFigures) -> tuple[int, int]:
        return area.count(self.kind, sex=Sex.MALE), _nonzero(area.count(self.kind, sex=Sex.FEMALE), area)


def natural_increase(subject: Subject, area: AreaFigures, reference: AreaFigures | None) -> Measure:
    """Births less deaths has the variance of births plus deaths."""
    change, total = increase(subject, area), _nonzero(people(subject, area), area)
    happenings = area.count(Kind.BIRTHS, sex=subject.sex) + area.count(Kind.DEATHS, sex=subject.sex)
    value, se = 1000 * change / total, 1000 * math.sqrt(happenings) / total
    spread = distributions.normal_quantile(subject.tail) * se
    measure = Measure(value, change, total, interval=(value - spread, value + spread) if se else None)
    if reference is None:
        return measure
    return z_tested(measure, 1000 * increase(subject, reference) / _nonzero(people(subject, reference), reference), se)


def population(subject: Subject, area: AreaFigures, reference: AreaFigures | None) -> Measure:
    """The population; of pooled years, their mean."""
    total = people(subject, area)
    return Measure(total / len(area.span.years), total)


def z_tested(measure: Measure, reference_value: float, se: float) -> Measure:
    measure = replace(measure, reference_value=reference_value)
    if measure.value is None or not se:
        return measure
    z = (measure.value - reference_value) / se
    return replace(measure, test="z", p=distributions.normal_p(z), above=z > 0)


def _sample(subject: Subject, area: AreaFigures, count: int, total: int) -> tuple[int, int]:
    """Pooled years of a population count the same people again, so they weigh no more than one year."""
    years = len(area.span.years) if subject.indicator.kind in STOCKS else 1
    return round(count / years), max(1, round(total / years))


def _tested(measure: Measure, count: int, total: int, share: float) -> Measure:
    if count > total or not 0 < share < 1:
        return replace(measure, remark=_("Not tested: a proportion is outside the range that the test takes."))
    result = proportion_test(events=count, total=total, reference=share)
    return replace(measure, test=result.test, p=result.p, above=count > result.expected)


def _nonzero(total: int, area: AreaFigures) -> int:
    return total or area.fail(_("The denominator is zero."))
