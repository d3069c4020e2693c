"""An area's profile (地域診断): its people, key indicators, causes of death and trend."""

import itertools
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

from apps.areas.models import JAPAN
from apps.common.ages import OPEN_END, AgeClass
from apps.common.records import Kind, Sex
from apps.indicators.measuring.age_classes import common_classes
from apps.indicators.measuring.area_figures import AreaFigures
from apps.indicators.measuring.catalogue import INDICATORS, SMR
from apps.indicators.measuring.indicator import Indicator, Subject
from apps.indicators.measuring.reader import FigureReader
from apps.indicators.measuring.references import REST_PREFIX, Reference
from apps.indicators.measuring.rows import Row, measure_row
from apps.indicators.measuring.terms import Span, UnavailableError
from apps.indicators.queries.answers import Answer, IndicatorQuery, answer_fields
from apps.indicators.queries.causes import CauseTree
from apps.indicators.queries.highlights import Highlights, find_highlights
from apps.indicators.queries.trend import TrendTests, trend_tests
from apps.registry.causes import ALL_CAUSES, bundled_causes
from apps.registry.counts.figures import ALL_AGES

KEY_INDICATORS = (
    "old-age-share",
    "birth-rate",
    "fertility-rate",
    "low-birth-weight",
    "death-rate",
    "infant-mortality",
    "stillbirth-rate",
    "marriage-rate",
    "divorce-rate",
)
KEY_INDICATORS_BY_SEX = ("life-expectancy", "healthy-life-expectancy", "healthy-life-expectancy-65")
# fmt: off
MAIN_CAUSES = (
    ALL_CAUSES, "02100", "02103", "02104", "02105", "02106", "02108", "02110", "02112", "02113", "02115", "04100",
    "09200", "09202", "09207", "09300", "09302", "09303", "10200", "10400", "11300", "14200", "18100", "20100", "20200",
)
# fmt: on
SEXES = (Sex.MALE, Sex.FEMALE)
TREND_YEARS = 10
LEADING = 10
PYRAMID_CLASSES = tuple(itertools.starmap(AgeClass, itertools.pairwise([*range(0, 105, 5), OPEN_END])))


@dataclass(frozen=True, kw_only=True)
class Profile(Answer):
    """`rows` are all of the rows below."""

    area: str
    comparisons: Sequence[str]  # its prefecture and Japan, as far as they are other areas
    key_rows: Sequence[Sequence[Row]]  # for each indicator, one against each comparison
    smrs: Sequence[Row]
    focus: Row  # the SMR of the cause asked about
    highlights: Highlights
    leading: Sequence[Row]
    ranks_all_causes: bool
    pyramid: Sequence[Row]
    trend: Sequence[Row]
    trend_tests: TrendTests

    @property
    def has_values(self) -> bool:
        return not self.focus.reason


def profile_area(
    query: IndicatorQuery,
    tree: CauseTree,
    area: str,
    adjusted: Subject,
    held: Collection[str],
    own: Iterable[Indicator],
) -> Profile:
    """`adjusted` is the adjusted rate of the cause asked about, and `held` are the causes that have counts."""
    span = query.span
    listed = [code for code in MAIN_CAUSES if code in held]
    if len(listed) < 2:
        listed = tree.in_order(held)[: len(MAIN_CAUSES)]
    listed = tree.in_order({adjusted.category, *listed})
    rankable = [code for code, entry in bundled_causes().items() if entry.ranked]
    ranked = [code for code in rankable if code in held]

    def of_cause(indicator: Indicator, code: str) -> Subject:
        return Subject(indicator, code, tree.name(code), adjusted.sex, significance=adjusted.significance)

    deaths = query.reader([area], causes=tree.in_order({*listed, *ranked}))
    deaths_reference = query.reference_for(deaths)
    smrs = [measure_row(of_cause(SMR, code), deaths, area, span, deaths_reference) for code in listed]
    rates = [measure_row(of_cause(INDICATORS["cause-death-rate"], code), deaths, area, span, None) for code in ranked]

    comparisons = _comparisons(query, area)
    reader = query.reader([area], against=[code.removeprefix(REST_PREFIX) for code in comparisons])
    references: list[Reference | None] = [Reference(code, reader) for code in comparisons] or [None]
    key_rows = []
    for subject in _key_subjects(adjusted, own):
        key_rows.append([measure_row(subject, reader, area, span, reference) for reference in references])

    years = Span(min(span.first, span.last - TREND_YEARS + 1), span.last).each_year()
    yearly = query.reader([area], years)
    yearly_reference = query.reference_for(yearly)
    trend = [measure_row(adjusted, yearly, area, year, yearly_reference) for year in years]
    trend = list(itertools.dropwhile(lambda row: bool(row.reason), trend))

    pyramid = _pyramid(reader, area, years[-1])
    for year in reversed(years):
        pyramid = pyramid or _pyramid(yearly, area, year)

    rows = [*smrs, *rates, *itertools.chain(*key_rows), *trend, *pyramid]
    fields = answer_fields(query, rows, [deaths, reader, yearly], [deaths_reference, yearly_reference, *references])
    fields["lacks_population"] = deaths.log.lacks_population  # not for the years before, which only the trend tries
    return Profile(
        **fields,
        area=area,
        comparisons=comparisons,
        key_rows=key_rows,
        smrs=smrs,
        focus=smrs[listed.index(adjusted.category)],
        highlights=find_highlights(smrs, [against[0] for against in key_rows]),
        leading=_leading(rates),
        ranks_all_causes=len(ranked) == len(rankable),
        pyramid=[row for row in pyramid if row.subject.ages != ALL_AGES],
        trend=trend,
        trend_tests=trend_tests(trend) if trend else TrendTests(),
    )


def _comparisons(query: IndicatorQuery, area: str) -> list[str]:
    """The area's prefecture and Japan. One of them that is the reference without the area stays so."""
    comparisons = []
    for code in (query.hierarchy.common_prefecture_of(area), JAPAN):
        if code and code != area:
            comparisons.append(REST_PREFIX + code if query.reference == REST_PREFIX + code else code)
    return comparisons


def _key_subjects(adjusted: Subject, own: Iterable[Indicator]) -> list[Subject]:
    subjects = [Subject(INDICATORS[key]) for key in KEY_INDICATORS]
    subjects += [replace(adjusted, category=ALL_CAUSES, category_name="", sex=sex) for sex in SEXES]
    subjects += [Subject(INDICATORS[key], sex=sex) for key in KEY_INDICATORS_BY_SEX for sex in SEXES]
    for indicator in own:
        standard = adjusted.standard if "standard" in indicator.options else None
        subjects.append(Subject(indicator, indicator.category, ages=indicator.ages, standard=standard))
    return [replace(subject, significance=adjusted.significance) for subject in subjects]


def _leading(rates: Sequence[Row]) -> list[Row]:
    """The causes with the most deaths, without those that are too few to show."""
    counted = [row for row in rates if row.measure.count]
    return sorted(counted, key=lambda row: -(row.measure.count or 0))[:LEADING]


def _pyramid(reader: FigureReader, code: str, year: Span) -> list[Row]:
    """The classes that were given for both sexes, and their totals."""
    area = AreaFigures(reader, code, year)
    try:
        figures = [area.figure(Kind.POPULATION, "", sex, ALL_AGES) for sex in SEXES]
    except UnavailableError:
        return []
    classes, _merged = common_classes(ALL_AGES, figures, PYRAMID_CLASSES)
    if classes == (ALL_AGES,):
        return []
    rows = []
    for sex, ages in itertools.product(SEXES, [*classes, ALL_AGES]):
        rows.append(measure_row(Subject(INDICATORS["population"], sex=sex, ages=ages), reader, code, year, None))
    return rows
