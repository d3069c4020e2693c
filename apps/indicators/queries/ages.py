"""An area's death and birth rates by age, and its life table."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from apps.common.ages import AgeClass
from apps.common.errors import error_text
from apps.common.records import Kind, Sex
from apps.indicators.measuring import births, standardised
from apps.indicators.measuring.catalogue import INDICATORS
from apps.indicators.measuring.hiding import hide
from apps.indicators.measuring.place import Place, common_classes, in_classes
from apps.indicators.measuring.rows import measure_row
from apps.indicators.measuring.terms import Row, Subject, UnavailableError
from apps.indicators.queries.answers import Answer, Asking, described, merged_note
from apps.methods.errors import MethodError
from apps.registry.counts.figures import ALL_AGES, MOTHERS_AGES, Figure


@dataclass(frozen=True)
class LifeRow:
    ages: AgeClass
    hidden: bool = False
    deaths: int | None = None
    population: int | None = None
    probability: float | None = None
    survivors: float | None = None
    person_years: float | None = None
    expectancy: float | None = None
    interval: tuple[float, float] | None = None


@dataclass(frozen=True, kw_only=True)
class AgeRates(Answer):
    subject: Subject
    area: str
    reason: str  # why there are no death rates
    life_table: Sequence[LifeRow]
    life_table_reason: str

    def of_kind(self, kind: str) -> list[Row]:
        return [row for row in self.rows if row.subject.indicator.kind == kind]

    @property
    def has_values(self) -> bool:
        return any(not row.reason for row in self.of_kind(Kind.DEATHS))


def rates_by_age(asking: Asking, subject: Subject, area: str) -> AgeRates:
    """No total is given, so hiding a class needs no second one."""
    ledger = asking.ledger([area])
    against = asking.against(ledger)
    place = Place(ledger, area, asking.span)
    subjects, reason, notes = [], "", []
    try:
        died = place.figure(Kind.DEATHS, subject.category, subject.sex, by_age=True)
        classes, merged = _classes(ALL_AGES, died, place.figure(Kind.POPULATION, sex=subject.sex, by_age=True))
        subjects += [replace(subject, ages=ages) for ages in classes]
        notes += [merged_note(classes)] if merged and classes else []
        reason = "" if classes else _("Deaths and population have no age classes in common.")
    except UnavailableError as error:
        reason = str(error)
    if not subject.category and subject.sex != Sex.MALE:
        subjects += _birth_subjects(place)
    measured = [measure_row(each, ledger, area, asking.span, against) for each in subjects]
    rows = hide(measured, asking.actor, asking.hierarchy)
    table, no_table = _life_table(subject, place, rows)
    fields = described(asking, rows, [ledger, against], *notes)
    return AgeRates(**fields, subject=subject, area=area, reason=reason, life_table=table, life_table_reason=no_table)


def _classes(ages: AgeClass, events: Figure, population: Figure) -> tuple[Sequence[AgeClass], bool]:
    """A withheld class keeps its row, so that it can give its reason."""
    if not population.ages or not (events.ages or events.total == 0):
        return (), False
    shared, merged = common_classes(ages, [events, population])
    if not events.withheld:
        return shared, merged
    inside = [own for own in population.ages if ages.start <= own.start and own.stop <= ages.stop]
    gaps = [own for own in inside if all(age.stop <= own.start or own.stop <= age.start for age in shared)]
    return sorted([*shared, *gaps]), merged


def _birth_subjects(place: Place) -> list[Subject]:
    try:
        born, women = births.births_by_mothers_age(place), place.figure(Kind.POPULATION, sex=Sex.FEMALE, by_age=True)
    except UnavailableError:
        return []
    return [Subject(INDICATORS["age-birth-rate"], ages=ages) for ages in _classes(MOTHERS_AGES, born, women)[0]]


def _life_table(subject: Subject, place: Place, rates: Sequence[Row]) -> tuple[list[LifeRow], str]:
    if subject.category:
        return [], _("A life table needs the deaths of all causes.")
    try:
        table, measure = standardised.life_table(subject, place)
    except (UnavailableError, MethodError) as error:
        return [], error_text(error)
    died, living = (
        in_classes(figure, measure.classes) for figure in standardised.deaths_and_population(subject, place)
    )
    # Expectancy depends on all later classes and survivors on all earlier ones, so either could reveal a hidden one.
    hidden_until = max(
        (r.subject.ages.stop for r in rates if r.hidden and r.subject.indicator.kind == Kind.DEATHS), default=0
    )
    rows = []
    for at, ages in enumerate(measure.classes):
        row = LifeRow(ages, hidden=bool(hidden_until))
        if ages.start >= hidden_until:
            row = replace(row, deaths=died[at], population=living[at], probability=table.probability[at])
            row = replace(row, expectancy=table.expectancy[at], interval=(table.lower[at], table.upper[at]))
        if not hidden_until:
            row = replace(row, survivors=table.survivors[at], person_years=table.person_years[at])
        rows.append(row)
    return rows, measure.remark
