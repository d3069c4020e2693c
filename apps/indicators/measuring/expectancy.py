"""Life expectancy and healthy life expectancy (平均自立期間), from an area's abridged life table."""

from dataclasses import dataclass
from typing import NamedTuple

from django.utils.translation import gettext as _

from apps.common.ages import OPEN_END, AgeClass, shared_classes
from apps.common.records import Kind
from apps.common.text import comma_list, join_sentences
from apps.indicators.measuring.age_classes import common_classes, in_classes
from apps.indicators.measuring.area_figures import AreaFigures, CountUsed
from apps.indicators.measuring.crude import z_tested
from apps.indicators.measuring.indicator import Subject
from apps.indicators.measuring.reader import Wanted
from apps.indicators.measuring.standardised import populated_classes, with_unknown_ages
from apps.indicators.measuring.terms import Measure, Span, UnavailableError
from apps.methods import rates
from apps.registry.counts.figures import ALL_AGES, Figure, add
from apps.registry.queries import Term

WIDEST_CLASS = 10
EARLIEST_OPEN_CLASS = 75
FEWEST_PERSON_YEARS = 5000  # below this, life expectancy and its limits come out biased
INSURED_AGES = AgeClass(65, OPEN_END)  # care certifications must cover these; those of 40-64 are used if given
CARE_LEVELS = ("care2", "care3", "care4", "care5")
CARE_LEVELS_SUMMED = "care2-5"
# The sizes, both sexes together, below which health plans pool three years, and distrust the result even so.
SMALL_AREA = 130_000
TINY_AREA = 12_000


class LifeCounts(NamedTuple):
    """The deaths and person-years that a life table is made of."""

    classes: tuple[AgeClass, ...]
    deaths: tuple[int, ...]
    population: tuple[int, ...]
    merged: bool
    all_deaths: Figure

    @property
    def starts(self) -> list[int]:
        return [age.start for age in self.classes]


class CareCounts(NamedTuple):
    """People at care levels 2–5 and the population, both summed over the years that have certifications."""

    care: Figure
    population: Figure
    years: list[Span]
    terms: list[Term]  # of the people in care, whatever their ages


class HealthyTable(NamedTuple):
    table: rates.HealthyLifeTable
    remark: str


def life_counts(sex: str, area: AreaFigures) -> LifeCounts:
    deaths = area.by_age(Kind.DEATHS, "", sex, ALL_AGES)
    population = area.by_age(Kind.POPULATION, "", sex, ALL_AGES)
    classes, merged = common_classes(ALL_AGES, [deaths, population])
    if classes[-1].start < EARLIEST_OPEN_CLASS or any(age.stop - age.start > WIDEST_CLASS for age in classes[:-1]):
        area.fail(_("The age classes are too wide for this indicator."))
    classes = populated_classes(classes, [population], area)
    # The open class lives 1/M years, so it needs a death.
    while classes[-1].start > EARLIEST_OPEN_CLASS and not in_classes(deaths, classes)[-1]:
        classes = (*classes[:-2], AgeClass(classes[-2].start, classes[-1].stop))
    if not in_classes(deaths, classes)[-1]:
        area.fail(_("Nobody died in the oldest ages, so life expectancy cannot be estimated. Pool more years."))
    return LifeCounts(classes, in_classes(deaths, classes), in_classes(population, classes), merged, deaths)


def life_table(subject: Subject, counts: LifeCounts) -> rates.LifeTable:
    return rates.life_table(
        ages=counts.starts, deaths=counts.deaths, population=counts.population, confidence=subject.confidence
    )


def life_table_remark(counts: LifeCounts) -> str:
    remarks = []
    if sum(counts.population) < FEWEST_PERSON_YEARS:
        remarks.append(_("Under 5,000 person-years: unreliable."))
    if counts.all_deaths.age_margin and sum(counts.deaths) < 5000:
        remarks.append(_("From rounded counts, so less exact than its interval says."))
    return join_sentences(*remarks)


def people_in_care(subject: Subject, area: AreaFigures) -> int:
    certified = _care_counts(subject.sex, area)
    care, classes = certified.care, certified.care.ages
    if classes and care.makes_up(span := AgeClass(classes[0].start, classes[-1].stop)):
        classes = (span,)
    terms = [term._replace(age=str(ages)) for term in certified.terms for ages in classes or ("",)]
    area.counts_used.append(CountUsed(sum(care.counts), care.age_margin, terms))
    return sum(care.counts)


def healthy_table(subject: Subject, area: AreaFigures, counts: LifeCounts) -> HealthyTable:
    """A class of the life table takes the share in care of the narrowest class around it that all figures share."""
    certified = _care_counts(subject.sex, area)
    given = certified.care.ages or (INSURED_AGES,)
    uninsured = [AgeClass(0, given[0].start)] if given[0].start else []
    care = certified.care._replace(
        ages=(*uninsured, *given), counts=(0,) * len(uninsured) + in_classes(certified.care, given)
    )
    classes = shared_classes([care.ages, certified.population.ages, counts.classes])
    if not classes or sum(age.stop - age.start for age in classes) != OPEN_END:
        area.fail(_("Care certifications and population have no age classes in common."))
    shares = []
    for in_care, people in zip(in_classes(care, classes), in_classes(certified.population, classes), strict=True):
        shares.append(in_care / people if people else 0.0)

    in_care_by_class = []
    for age, people in zip(counts.classes, counts.population, strict=True):
        around = next(at for at, wide in enumerate(classes) if age.start < wide.stop)
        in_care_by_class.append(people * min(1.0, shares[around]))
    table = rates.healthy_life_expectancy(
        ages=counts.starts,
        deaths=counts.deaths,
        population=counts.population,
        care=in_care_by_class,
        years=len(area.span.years),
        confidence=subject.confidence,
    )
    remarks = [_size_remark(subject.sex, area, counts)]
    if len(certified.years) < len(area.span.years):
        years = comma_list(year.label for year in certified.years)
        remarks.append(_("The share in care is that of %(years)s.") % {"years": years})
    if max(shares) > 1:
        remarks.append(_("In one age class more are certified than live there; its share was taken as 100%."))
    if classes[-1].start < 85:
        remarks.append(_("The oldest ages are in one class, which can bias the result."))
    return HealthyTable(table, join_sentences(*remarks))


@dataclass(frozen=True)
class Expectancy:
    """Measures the years left at one age: all of them, or with `healthy` those without care."""

    age: int
    healthy: bool = False

    def __call__(self, subject: Subject, area: AreaFigures, reference: AreaFigures | None) -> Measure:
        measure = self._measure(subject, area)
        if reference is None:
            return measure
        return z_tested(measure, self._measure(subject, reference).value or 0, (measure.variance or 0) ** 0.5)

    def _measure(self, subject: Subject, area: AreaFigures) -> Measure:
        counts = life_counts(subject.sex, area)
        if self.age not in counts.starts:
            area.fail(_("No age class begins at %(age)d.") % {"age": self.age})
        at = counts.starts.index(self.age)
        remark = life_table_remark(counts)
        is_too_small = sum(counts.population) < FEWEST_PERSON_YEARS
        table: rates.LifeTable | rates.HealthyLifeTable
        if self.healthy:
            is_too_small |= _inhabitants(subject.sex, area, counts) < TINY_AREA
            table, care_remark = healthy_table(subject, area, counts)
            value, remark = table.healthy_expectancy[at], join_sentences(care_remark, remark)
        else:
            table = life_table(subject, counts)
            value = table.expectancy[at]
        measure = Measure(
            value,
            count=subject.indicator.count(subject, area),
            too_small=is_too_small,
            remark=remark,
            denominator=area.count_by_age(Kind.POPULATION, "", subject.sex, ALL_AGES),
            interval=(table.lower[at], table.upper[at]),
            variance=table.se[at] ** 2,
            classes=counts.classes,
            merged=counts.merged,
        )
        return with_unknown_ages(measure, counts.all_deaths)


def _inhabitants(sex: str, area: AreaFigures, counts: LifeCounts) -> float:
    """About how many people of both sexes the area has."""
    return sum(counts.population) / len(area.span.years) * (2 if sex else 1)


def _size_remark(sex: str, area: AreaFigures, counts: LifeCounts) -> str:
    people = _inhabitants(sex, area, counts)
    if people < TINY_AREA:
        return _("Under 12,000 people: too small for a reliable value.")
    if people < SMALL_AREA and len(area.span.years) < 3:
        return _("Under 130,000 people: pool three years.")
    return ""


def _care_counts(sex: str, area: AreaFigures) -> CareCounts:
    """Offices often pool three years of deaths with the middle year's certifications, so one year of them will do."""
    care, populations, years = [], [], []
    missing = None
    terms: dict[tuple[str, str], Term] = {}  # by level and source
    for year in area.span.each_year():
        in_year = area.during(year)
        try:
            figure, levels = _care_figure(sex, in_year)
            people = in_year.by_age(Kind.POPULATION, "", sex, ALL_AGES)
        except UnavailableError as reason:
            missing = reason
            continue
        care.append(figure)
        populations.append(people)
        years.append(year)
        for term in map(in_year.term, levels):
            if earlier := terms.get((term.category, term.source)):
                term = term._replace(periods=[*earlier.periods, *term.periods])
            terms[term.category, term.source] = term
        for wanted, found in in_year.found.items():
            area.found[wanted._replace(among=(str(year),))] = found  # for the marks of the row
    all_care, population = add(care), add(populations)
    if all_care is None or population is None:
        assert missing
        raise missing
    return CareCounts(all_care, population, years, list(terms.values()))


def _care_figure(sex: str, area: AreaFigures) -> tuple[Figure, list[Wanted]]:
    """The sum of the four levels, or else the figure of a file that gives only that sum; and which were read."""
    levels = [Wanted(Kind.CARE_CERTIFIED, level, sex, INSURED_AGES, CARE_LEVELS) for level in CARE_LEVELS]
    try:
        figure = add(
            area.figure(Kind.CARE_CERTIFIED, level, sex, INSURED_AGES, among=CARE_LEVELS) for level in CARE_LEVELS
        )
    except UnavailableError:
        levels = [Wanted(Kind.CARE_CERTIFIED, CARE_LEVELS_SUMMED, sex, INSURED_AGES)]
        figure = area.figure(Kind.CARE_CERTIFIED, CARE_LEVELS_SUMMED, sex, INSURED_AGES)
    assert figure
    return area.checked(Kind.CARE_CERTIFIED, figure, INSURED_AGES), levels
