"""The figures of one area in one span of years, as a formula asks for them."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple, NoReturn

from django.utils.translation import gettext as _

from apps.common.ages import AgeClass, age_label, shared_classes
from apps.common.records import Kind
from apps.indicators.measuring.age_classes import in_classes
from apps.indicators.measuring.reader import FigureReader, Found, Wanted
from apps.indicators.measuring.terms import NoReferenceError, Span, UnavailableError
from apps.registry.counts.figures import ALL_AGES, Figure
from apps.registry.queries import Term


class CountUsed(NamedTuple):
    """A count that went into a row, with all that is needed to find it in the registry again."""

    value: int
    margin: float  # by which rounding for this reader may have moved it
    terms: Sequence[Term]


def terms_of(counts: Iterable[CountUsed]) -> list[Term]:
    return [term for used in counts for term in used.terms]


class AreaFigures:
    """Whatever the area lacks raises UnavailableError with the reason. What it gave out is kept for the row's marks."""

    def __init__(self, reader: FigureReader, code: str, span: Span, *, is_reference: bool = False) -> None:
        self.reader = reader
        self.code = code
        self.span = span
        self.is_reference = is_reference
        self.found: dict[Wanted, Found] = {}
        self.counts_used: list[CountUsed] = []

    def during(self, span: Span) -> "AreaFigures":
        """The same area in some of these years."""
        return AreaFigures(self.reader, self.code, span, is_reference=self.is_reference)

    def fail(self, reason: object) -> NoReturn:
        if self.is_reference:
            name = self.reader.hierarchy.name(self.code)
            raise NoReferenceError(_("Reference (%(name)s): %(reason)s") % {"name": name, "reason": reason})
        raise UnavailableError(str(reason))

    def figure(
        self, kind: str, category: str = "", sex: str = "", ages: AgeClass | None = None, *, among: tuple[str, ...] = ()
    ) -> Figure:
        """From a source that has these `ages`, if there is one. The figure itself is not checked."""
        return self._found(Wanted(kind, category, sex, ages, among)).figure

    def by_age(self, kind: str, category: str, sex: str, ages: AgeClass) -> Figure:
        return self.checked(kind, self.figure(kind, category, sex, ages), ages)

    def checked(self, kind: str, figure: Figure, ages: AgeClass) -> Figure:
        """The figure, if its classes make up these ages exactly."""
        if figure.total == 0 or figure.makes_up(ages):
            if figure.has_all_ages and figure.unknown_age:
                self.reader.log.unequal_kinds.add(kind)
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
        """Over all ages it is the total that was given, with those of unknown age."""
        if ages != ALL_AGES:
            return self.count_by_age(kind, category, sex, ages)
        wanted = Wanted(kind, category, sex, None, among)
        figure = self._found(wanted).figure
        if figure.total is not None:
            return self.use(figure.total, wanted)
        if figure.withheld:
            self._fail_withheld(kind)
        self.fail(_("%(kind)s: only some ages were reported, and no total.") % {"kind": Kind(kind).label})

    def count_by_age(self, kind: str, category: str, sex: str, ages: AgeClass) -> int:
        """As `count`, from the source that gives the ages."""
        figure = self.by_age(kind, category, sex, ages)
        value = figure.total
        if value is None or ages != ALL_AGES:
            [value] = in_classes(figure, [ages])
        return self.use(value, Wanted(kind, category, sex, ages))

    @contextmanager
    def as_one_count(self) -> Iterator[None]:
        """The counts taken within the block go into the row as their sum, which is small or not as a whole."""
        first = len(self.counts_used)
        yield
        parts = self.counts_used[first:]
        margin = math.hypot(*(part.margin for part in parts))
        self.counts_used[first:] = [CountUsed(sum(part.value for part in parts), margin, terms_of(parts))]

    def less(self, kind: str, sex: str) -> int:
        """The negative of a count, for a difference."""
        count = self.count(kind, sex=sex)
        used = self.counts_used.pop()
        self.counts_used.append(used._replace(terms=[term._replace(subtracted=True) for term in used.terms]))
        return -count

    def use(self, value: int, wanted: Wanted, ages: AgeClass | None = None) -> int:
        """Record that this count of a figure, or of these `ages` of it, goes into the row."""
        figure = self._found(wanted).figure
        ages = ages or wanted.ages or ALL_AGES
        is_total = ages == ALL_AGES and value == figure.total
        margin = figure.margin if is_total else figure.age_margin
        self.counts_used.append(CountUsed(value, margin, [self.term(wanted, "" if is_total else str(ages))]))
        return value

    def term(self, wanted: Wanted, age: str = "") -> Term:
        """Where the registry holds a figure, or these ages of it."""
        found, boundaries = self._found(wanted), self.reader.options.boundaries
        return Term(wanted.kind, [self.code], found.periods, wanted.category, wanted.sex, age, found.source, boundaries)

    def _found(self, wanted: Wanted) -> Found:
        if wanted not in self.found:
            try:
                self.found[wanted] = self._read(wanted)
            except UnavailableError as reason:
                self.fail(reason)
        return self.found[wanted]

    def _read(self, wanted: Wanted) -> Found:
        return self.reader.find(self.code, self.span, wanted)

    def _fail_withheld(self, kind: str) -> NoReturn:
        self.fail(_("%(kind)s: a cell is withheld or unknown in the source.") % {"kind": Kind(kind).label})


class RestFigures(AreaFigures):
    """A reference without the area that is compared with it, such as the rest of the prefecture."""

    def __init__(self, reader: FigureReader, code: str, left_out: AreaFigures) -> None:
        super().__init__(reader, code, left_out.span, is_reference=True)
        self.left_out = left_out

    def during(self, span: Span) -> AreaFigures:
        return RestFigures(self.reader, self.code, self.left_out.during(span))

    def _read(self, wanted: Wanted) -> Found:
        part = self.left_out.reader.find(self.left_out.code, self.span, wanted)
        whole = super()._read(wanted)
        if part.source != whole.source:
            message = _("%(kind)s: the area's figure is from another source, so it cannot be taken out.")
            raise UnavailableError(message % {"kind": Kind(wanted.kind).label})
        return whole._replace(figure=_without(whole.figure, part.figure))


def _without(whole: Figure, part: Figure) -> Figure:
    """Rounded figures can leave a little less than nothing, which counts as nothing."""
    if part.total == 0 or whole.total == 0:
        return whole
    total = None
    if whole.total is not None and part.total is not None:
        total = max(0, whole.total - part.total)
    ages = shared_classes([whole.ages, part.ages])
    pairs = zip(in_classes(whole, ages), in_classes(part, ages), strict=True)
    counts = tuple(max(0, everyone - some) for everyone, some in pairs)
    return Figure(total, ages, counts, whole.marks | part.marks, math.hypot(whole.margin, part.margin))
