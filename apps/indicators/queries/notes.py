"""The notes of an answer: where its numbers come from, how they were computed, and what to keep in mind."""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from apps.common.ages import AgeClass, age_label
from apps.common.numbers import format_significant
from apps.common.records import Kind, Source
from apps.common.text import comma_list, labelled, with_details
from apps.indicators.measuring.indicator import Subject
from apps.indicators.measuring.reader import FigureReader, ReadOptions
from apps.indicators.measuring.rows import Row
from apps.indicators.measuring.terms import Span
from apps.registry.causes import CAUSES_OF_ONE_SEX
from apps.registry.display.marks import mark_notes, mark_sentences

MOST_NAMES = 8
MOST_LAYOUTS = 3


class SourceUsed(NamedTuple):
    kind: str
    source: str
    of_reference: bool


def sources_of(readers: Sequence[FigureReader]) -> list[SourceUsed]:
    used = []
    for reader in readers:
        for kind, sources in reader.log.sources.items():
            used += [SourceUsed(kind, source, reader.compared_with is not None) for source in sources]
    return list(dict.fromkeys(used))


def period_and_sources(span: Span, readers: Sequence[FigureReader], reference_name: str = "") -> Iterator[str]:
    is_today = readers[0].options.boundaries == "today"
    boundaries = _("today's boundaries") if is_today else _("the boundaries of the time")
    yield _("Period: %(period)s, on %(boundaries)s.") % {"period": span.label, "boundaries": boundaries}
    sources = sources_of(readers)
    own = [used for used in sources if not used.of_reference]
    if own:
        yield _("Sources: %(sources)s.") % {"sources": source_list(own)}
    if reference_name:
        yield _("Reference: %(name)s, in the same years.") % {"name": reference_name}
    others = [used for used in sources if used._replace(of_reference=False) not in own]
    if others:
        yield _("The reference's sources differ: %(sources)s.") % {"sources": source_list(others)}


def standard_populations(rows: Sequence[Row]) -> list[str]:
    names = dict.fromkeys(row.subject.standard.name for row in rows if row.subject.standard)
    return [_("Standard population: %(name)s.") % {"name": name} for name in names]


def marked_figures(rows: Sequence[Row]) -> list[str]:
    """Says where a result holds provisional figures, and where adjusted totals."""
    has_areas, has_spans = len({row.area for row in rows}) > 1, len({row.span for row in rows}) > 1

    def places(marked: Sequence[Row]) -> str:
        if has_areas or not has_spans:
            return comma_list(dict.fromkeys(row.area_name for row in marked), MOST_NAMES, areas=True)
        return comma_list((span.label for span in sorted({row.span for row in marked})), MOST_NAMES)

    return mark_sentences(
        adjusted=places([row for row in rows if row.adjusted]),
        provisional=places([row for row in rows if row.provisional]),
    )


def containing_reference(name: str) -> str:
    return _("The reference (%(name)s) contains the area itself, so a large area's difference comes out smaller.") % {
        "name": name
    }


def about_reading(readers: Sequence[FigureReader]) -> Iterator[str]:
    rival_kinds, unequal_kinds, days, unplaced = set(), set(), set(), set()
    for reader in readers:
        if not reader.compared_with:
            rival_kinds |= reader.kinds_with_rival_source()
        unequal_kinds |= reader.log.unequal_kinds
        days |= reader.log.population_days
        unplaced |= reader.unplaced_areas()
    if rival_kinds:
        message = _("Another source also has figures, which were not mixed in: %(kinds)s. It can be chosen instead.")
        yield message % {"kinds": _kind_list(rival_kinds)}
    if unequal_kinds:
        message = _(
            "%(kinds)s: the age classes given do not add up to the total given. Totals are shown as given, and results "
            "by age use the classes."
        )
        yield message % {"kinds": _kind_list(unequal_kinds)}
    if days:
        message = _("The population is that of %(days)s, not of 1 October.")
        yield message % {"days": comma_list((day.label for day in sorted(days)), MOST_NAMES)}
    if any(reader.log.has_fiscal_years for reader in readers):
        yield _("Counts of a fiscal year stand under the year in which it begins.")
    if unplaced:
        names = comma_list(map(readers[0].hierarchy.name, sorted(unplaced)), MOST_NAMES, areas=True)
        yield _("Former municipalities with no recorded successor are in none of today's: %(names)s.") % {
            "names": names
        }


def about_methods(rows: Sequence[Row]) -> Iterator[str]:
    """Those of the indicators that have a value somewhere."""
    subjects = {row.subject.indicator.key: row.subject for row in rows if not row.reason}.values()
    for subject in subjects:
        indicator = subject.indicator
        is_unfamiliar = indicator.is_indirect or indicator.kind in (Kind.CARE_CERTIFIED, Kind.OFFICE_COUNTS)
        if len(subjects) <= 2 or is_unfamiliar:
            yield labelled(indicator.name, indicator.definition)
        if "limits" in indicator.options:
            yield _limits_note(subject)
    if len(subjects) > 2:
        yield _("Rates are over the population on 1 October, or over births, as in the national vital statistics.")


def cautions(span: Span, options: ReadOptions, rows: Sequence[Row]) -> Iterator[str]:
    if any(len(row.span.years) > 1 for row in rows):
        yield _("Counts and the populations beside them are sums over the pooled years (person-years).")
    layouts = list(dict.fromkeys(row.measure.classes for row in rows if row.measure.merged))
    yield from map(merged_note, layouts[:MOST_LAYOUTS])
    if len(layouts) > MOST_LAYOUTS:
        yield _("Other rows were merged to other classes.")
    if any(row.measure.unknown_age != 0 for row in rows):
        yield _(
            "Events of unknown age count in crude rates and in observed deaths of all ages, but not in expected "
            "deaths, adjusted rates or a range of ages."
        )
    if any(row.estimated_population for row in rows):
        if options.population == "interpolated":
            yield _("An estimated population lies on the straight line between two known years, class by class.")
        else:
            yield _("An estimated population is that of the middle year, taken for each of the pooled years.")
    yield from mark_notes(adjusted=any(row.adjusted for row in rows), provisional=any(row.provisional for row in rows))
    if any(row.rounded and row.measure.interval for row in rows):
        yield _("Intervals and tests allow for the rounding of the counts.")
    if span.crosses_revision and any(has_break(row.subject) for row in rows):
        yield revision_note()
    if note := both_sexes_note(rows):
        yield note
    if any(row.subject.indicator.is_percentage for row in rows):
        yield _("A percentage has no decimals when its denominator is under 2,500, and is not shown under 25.")


def both_sexes_note(rows: Sequence[Row]) -> str:
    causes = dict.fromkeys(row.subject.category_name for row in rows if _is_over_both_sexes(row))
    message = _("%(causes)s: measured over both sexes here. Choose the sex to get the figure for that sex alone.")
    return message % {"causes": comma_list(causes)} if causes else ""


def _is_over_both_sexes(row: Row) -> bool:
    """Whether a cause that only one sex has is measured over everyone, which halves its rate."""
    subject = row.subject
    is_cause_of_one_sex = subject.indicator.kind == Kind.DEATHS and subject.category in CAUSES_OF_ONE_SEX
    return is_cause_of_one_sex and bool(subject.category_name) and not (subject.sex or row.reason)


def revision_note() -> str:
    return _("In 1995 causes of death went from ICD-9 to ICD-10, and perinatal deaths from 28 weeks to 22.")


def merged_note(classes: Sequence[AgeClass]) -> str:
    widths = [age.stop - age.start for age in classes]
    texts = []
    for at, age in enumerate(classes):
        # The middle of a run of equal classes goes without saying.
        is_within_run = 1 < at < len(widths) - 2 and len(set(widths[at - 2 : at + 3])) == 1
        texts.append("…" if is_within_run else age_label(age))
    message = _("Age classes were merged to those that all the figures share: %(classes)s.")
    return message % {"classes": comma_list(text for text, _run in itertools.groupby(texts))}


def has_break(subject: Subject) -> bool:
    """Whether its definition changed in 1995."""
    return "cause" in subject.indicator.options or subject.indicator.kind == Kind.PERINATAL_DEATHS


def _kind_list(kinds: set[str]) -> str:
    return comma_list(Kind(kind).label for kind in sorted(kinds))


def source_list(sources: Sequence[SourceUsed]) -> str:
    kinds: dict[str, list[str]] = {}
    for used in sources:
        kinds.setdefault(used.source, []).append(str(Kind(used.kind).label))
    return comma_list(with_details(Source(key).label, comma_list(kinds[key])) for key in kinds)


def _limits_note(subject: Subject) -> str:
    methods = {"exact": _("gamma"), "byar": _("Dobson"), "normal": _("normal approximation")}
    if subject.indicator.is_indirect:
        methods |= {"exact": _("exact Poisson"), "byar": _("Byar")}
    words = {"level": format_significant(100 * subject.confidence), "name": subject.indicator.name}
    return _("%(level)s%% limits of %(name)s: %(method)s.") % {**words, "method": methods[subject.limits]}
