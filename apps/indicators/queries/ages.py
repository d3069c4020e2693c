"""An area's death and birth rates by age, and its life table."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from apps.common.ages import AgeClass
from apps.common.errors import error_text
from apps.common.numbers import format_number
from apps.common.records import Kind, Sex
from apps.common.text import join_sentences
from apps.indicators.measuring import births, expectancy
from apps.indicators.measuring.age_classes import common_classes
from apps.indicators.measuring.area_figures import AreaFigures
from apps.indicators.measuring.catalogue import INDICATORS
from apps.indicators.measuring.indicator import Subject
from apps.indicators.measuring.reader import Wanted
from apps.indicators.measuring.rows import Row, measure_row
from apps.indicators.measuring.terms import UnavailableError
from apps.indicators.queries.answers import Answer, IndicatorQuery, answer_fields
from apps.indicators.queries.notes import merged_note
from apps.methods.errors import MethodError
from apps.registry.counts.figures import ALL_AGES, MOTHERS_AGES, Figure
from apps.registry.queries import Term


@dataclass(frozen=True)
class LifeRow:
    """One age class of a life table. One that is `hidden` lacks its deaths and its probability of dying."""

    ages: AgeClass
    hidden: bool
    deaths: int | None
    population: int
    probability: float | None
    survivors: float
    person_years: float
    expectancy: float
    interval: tuple[float, float]
    deaths_term: Term
    population_term: Term
    healthy_expectancy: float | None = None
    healthy_interval: tuple[float, float] | None = None


@dataclass(frozen=True, kw_only=True)
class AgeRates(Answer):
    subject: Subject
    area: str
    reason: str  # why there are no death rates
    shortfall: str  # says so if the age classes of the deaths do not make up their total
    life_table: Sequence[LifeRow]
    life_table_reason: str

    def of_kind(self, kind: str) -> list[Row]:
        return [row for row in self.rows if row.subject.indicator.kind == kind]

    @property
    def has_values(self) -> bool:
        return any(not row.reason for row in self.of_kind(Kind.DEATHS))


def rates_by_age(query: IndicatorQuery, subject: Subject, code: str) -> AgeRates:
    reader = query.reader([code])
    reference = query.reference_for(reader)
    area = AreaFigures(reader, code, query.span)
    subjects, notes = [], []
    reason = shortfall = ""
    try:
        died = area.figure(Kind.DEATHS, subject.category, subject.sex, ALL_AGES)
        classes, merged = _classes(ALL_AGES, died, area.figure(Kind.POPULATION, "", subject.sex, ALL_AGES))
        subjects += [replace(subject, ages=ages) for ages in classes]
        shortfall = classes_against_total(Kind.DEATHS, died)
        if not classes:
            reason = _("Deaths and population have no age classes in common.")
        elif merged:
            notes.append(merged_note(classes))
    except UnavailableError as error:
        reason = str(error)
    if not subject.category and subject.sex != Sex.MALE:
        subjects += _birth_subjects(area, subject.significance)
    rows = [measure_row(each, reader, code, query.span, reference) for each in subjects]
    table, table_reason = _life_table(subject, area)
    fields = answer_fields(query, rows, [reader], [reference], [*notes, shortfall])
    return AgeRates(
        **fields,
        subject=subject,
        area=code,
        reason=reason,
        shortfall=shortfall,
        life_table=table,
        life_table_reason=table_reason,
    )


def classes_against_total(kind: str, figure: Figure) -> str:
    """A sentence with both numbers, if the age classes do not add up to the total."""
    in_classes = sum(figure.counts)
    if not figure.ages or figure.total in (None, in_classes) or figure.hides(in_classes) or figure.hidden:
        return ""
    words = {"kind": Kind(kind).label, "sum": format_number(in_classes), "total": format_number(figure.total)}
    return _("%(kind)s: the age classes add up to %(sum)s, but the total is %(total)s.") % words


def _classes(ages: AgeClass, events: Figure, population: Figure) -> tuple[Sequence[AgeClass], bool]:
    """The classes to list, and whether any were merged. A withheld class keeps its row, to give its reason."""
    if not population.ages or not (events.ages or events.total == 0):
        return (), False
    shared, merged = common_classes(ages, [events, population])
    if not events.withheld:
        return shared, merged
    inside = [own for own in population.ages if ages.start <= own.start and own.stop <= ages.stop]
    gaps = [own for own in inside if all(age.stop <= own.start or own.stop <= age.start for age in shared)]
    return sorted([*shared, *gaps]), merged


def _birth_subjects(area: AreaFigures, significance: float) -> list[Subject]:
    try:
        born = births.births_by_mothers_age(area)
        women = area.figure(Kind.POPULATION, "", Sex.FEMALE, MOTHERS_AGES)
    except UnavailableError:
        return []
    classes, _merged = _classes(MOTHERS_AGES, born, women)
    return [Subject(INDICATORS["age-birth-rate"], ages=ages, significance=significance) for ages in classes]


def _life_table(subject: Subject, area: AreaFigures) -> tuple[list[LifeRow], str]:
    """The rows and a remark on them, or no rows and the reason."""
    if subject.category:
        return [], _("A life table needs the deaths of all causes.")
    try:
        counts = expectancy.life_counts(subject.sex, area)
        table = expectancy.life_table(subject, counts)
    except (UnavailableError, MethodError) as error:
        return [], error_text(error)
    if counts.all_deaths.hidden:
        return [], _("There are too few deaths to show a life table. Pool more years.")
    rows = []
    for at, ages in enumerate(counts.classes):
        hidden = counts.all_deaths.hides(counts.deaths[at])
        row = LifeRow(
            ages=ages,
            hidden=hidden,
            deaths=None if hidden else counts.deaths[at],
            population=counts.population[at],
            probability=None if hidden else table.probability[at],
            survivors=table.survivors[at],
            person_years=table.person_years[at],
            expectancy=table.expectancy[at],
            interval=(table.lower[at], table.upper[at]),
            deaths_term=area.term(Wanted(Kind.DEATHS, "", subject.sex, ALL_AGES), str(ages)),
            population_term=area.term(Wanted(Kind.POPULATION, "", subject.sex, ALL_AGES), str(ages)),
        )
        rows.append(row)
    remark = expectancy.life_table_remark(counts)
    try:
        healthy, care_remark = expectancy.healthy_table(subject, area, counts)
    except UnavailableError:
        return rows, remark
    for at, row in enumerate(rows):
        interval = (healthy.lower[at], healthy.upper[at])
        rows[at] = replace(row, healthy_expectancy=healthy.healthy_expectancy[at], healthy_interval=interval)
    return rows, join_sentences(remark, care_remark)
