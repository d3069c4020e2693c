"""One area in one span of years, as a formula sees it: whatever it lacks raises the reason."""

import functools
from collections.abc import Sequence
from typing import NoReturn

from django.utils.translation import gettext as _

from apps.common.ages import AgeClass, age_label, shared_classes
from apps.common.records import Kind
from apps.indicators.measuring.ledger import Ledger
from apps.indicators.measuring.terms import CountKey, NoReferenceError, Span, UnavailableError
from apps.registry.counts.figures import ALL_AGES, Figure


class Place:
    """It notes each count that it hands out, so that a row can be hidden with the counts it was made from."""

    def __init__(self, ledger: Ledger, area: str, span: Span, *, is_reference: bool = False) -> None:
        self.ledger, self.area, self.span, self.is_reference = ledger, area, span, is_reference
        self.counts: dict[CountKey, int] = {}
        self.estimated_population = False

    def fail(self, reason: object) -> NoReturn:
        if self.is_reference:
            name = self.ledger.hierarchy.name(self.area)
            raise NoReferenceError(_("Reference (%(name)s): %(reason)s") % {"name": name, "reason": reason})
        raise UnavailableError(str(reason))

    def figure(
        self, kind: str, category: str = "", sex: str = "", *, by_age: bool = False, among: tuple[str, ...] = ()
    ) -> Figure:
        try:
            if kind != Kind.POPULATION:
                return self.ledger.events(self.area, self.span, kind, category, sex, by_age=by_age, among=among)
            figure, estimated = self.ledger.population(self.area, self.span, sex, by_age=by_age)
        except UnavailableError as reason:
            self.fail(reason)
        self.estimated_population |= estimated
        return figure

    def by_age(self, kind: str, category: str, sex: str, ages: AgeClass) -> Figure:
        return self.checked(kind, self.figure(kind, category, sex, by_age=True), ages)

    def checked(self, kind: str, figure: Figure, ages: AgeClass) -> Figure:
        """The figure, if its classes make up these ages exactly."""
        if figure.total == 0 or figure.makes_up(ages):
            return figure
        if figure.withheld:
            self._fail_withheld(kind)
        if not figure.ages:
            self.fail(_("%(kind)s: not reported by age.") % {"kind": Kind(kind).label})
        message = _("%(kind)s: the age classes reported do not make up “%(ages)s”.")
        self.fail(message % {"kind": Kind(kind).label, "ages": age_label("" if ages == ALL_AGES else ages)})

    def count(
        self, kind: str, category: str = "", sex: str = "", ages: AgeClass = ALL_AGES, *, among: tuple[str, ...] = ()
    ) -> int:
        """Over all ages, it includes those of unknown age."""
        if ages == ALL_AGES:
            value = self.total(kind, self.figure(kind, category, sex, among=among))
        else:
            [value] = in_classes(self.by_age(kind, category, sex, ages), [ages])
        return self.note(value, kind, category, sex, ages)

    def total(self, kind: str, figure: Figure) -> int:
        if figure.total is not None:
            return figure.total
        if figure.withheld:
            self._fail_withheld(kind)
        self.fail(_("%(kind)s: only some ages were reported, and no total.") % {"kind": Kind(kind).label})

    def note(self, value: int, kind: str, category: str = "", sex: str = "", ages: AgeClass = ALL_AGES) -> int:
        self.counts[CountKey(self.area, self.span, kind, category, sex, ages)] = value
        return value

    def _fail_withheld(self, kind: str) -> NoReturn:
        self.fail(_("%(kind)s: a cell is withheld or unknown in the source.") % {"kind": Kind(kind).label})


def in_classes(figure: Figure, classes: Sequence[AgeClass]) -> tuple[int, ...]:
    """For classes that the figure is known to make up. No events at all fit any classes."""
    counts = (0,) * len(classes) if figure.total == 0 else figure.by_age(tuple(classes))
    assert counts is not None
    return counts


def common_classes(
    ages: AgeClass, figures: Sequence[Figure], *layouts: Sequence[AgeClass]
) -> tuple[tuple[AgeClass, ...], bool]:
    """The finest classes within `ages` that all share, and whether any had to be merged for that."""
    return _common_classes(ages, (*(figure.ages for figure in figures if figure.total != 0), *map(tuple, layouts)))


@functools.lru_cache(maxsize=1024)
def _common_classes(ages: AgeClass, own: tuple[tuple[AgeClass, ...], ...]) -> tuple[tuple[AgeClass, ...], bool]:
    classes = _within(shared_classes(own), ages) or (ages,)
    return classes, any(_within(layout, ages) != classes for layout in own)


def without_empty(classes: Sequence[AgeClass], people: Sequence[int]) -> tuple[AgeClass, ...]:
    """A class in which nobody lives has no rate, so it joins the one before (at the start, the one after)."""
    return _populated(tuple(classes), tuple(map(bool, people)))


@functools.lru_cache(maxsize=1024)
def _populated(classes: tuple[AgeClass, ...], has_people: tuple[bool, ...]) -> tuple[AgeClass, ...]:
    starts = [age.start for age, has in zip(classes, has_people, strict=True) if has][1:]
    return tuple(map(AgeClass, [classes[0].start, *starts], [*starts, classes[-1].stop]))


def _within(classes: Sequence[AgeClass], ages: AgeClass) -> tuple[AgeClass, ...]:
    return tuple(age for age in classes if ages.start <= age.start and age.stop <= ages.stop)
