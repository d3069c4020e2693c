"""An area's profile (地域診断): its people, key indicators, causes of death and trend."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, starmap, takewhile

from apps.areas.models import JAPAN
from apps.common.ages import OPEN_END, AgeClass
from apps.common.records import Kind, Sex
from apps.indicators.measuring.catalogue import INDICATORS, SMR
from apps.indicators.measuring.hiding import Breakdown, hide
from apps.indicators.measuring.ledger import Ledger
from apps.indicators.measuring.place import Place, common_classes
from apps.indicators.measuring.rows import measure_row
from apps.indicators.measuring.terms import Row, Span, Subject, UnavailableError
from apps.indicators.queries.answers import Answer, Asking, described
from apps.indicators.queries.causes import CauseTree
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
# fmt: off
MAIN_CAUSES = (
    ALL_CAUSES, "02100", "02103", "02104", "02105", "02106", "02108", "02110", "02112", "02113", "02115", "04100",
    "09200", "09202", "09207", "09300", "09302", "09303", "10200", "10400", "11300", "14200", "18100", "20100", "20200",
)
# fmt: on
TREND_YEARS = 10
LEADING = 10
PYRAMID_CLASSES = tuple(starmap(AgeClass, pairwise([*range(0, 105, 5), OPEN_END])))


@dataclass(frozen=True, kw_only=True)
class Profile(Answer):
    """`rows` are all of the rows below."""

    area: str
    comparisons: Sequence[str]  # its prefecture and Japan, as far as they are other areas
    key_rows: Sequence[Sequence[Row]]  # for each indicator, one against each comparison
    smrs: Sequence[Row]
    focus: Row  # the SMR of the cause asked about
    leading: Sequence[Row]
    ranks_all_causes: bool
    pyramid: Sequence[Row]
    trend: Sequence[Row]
    trend_tests: TrendTests

    @property
    def has_values(self) -> bool:
        return not self.focus.reason


def profile_area(asking: Asking, tree: CauseTree, area: str, adjusted: Subject, held: Collection[str]) -> Profile:
    """`adjusted` is the adjusted rate of the cause asked about, and `held` are the causes that have counts."""
    span, cause, hierarchy = asking.span, adjusted.category, asking.hierarchy
    listed = [code for code in MAIN_CAUSES if code in held]
    listed = tree.in_order({cause, *(listed if len(listed) > 1 else tree.in_order(held)[: len(MAIN_CAUSES)])})
    rankable = [code for code, entry in bundled_causes().items() if entry.ranked]
    ranked = [code for code in rankable if code in held]

    def of_cause(key: str, code: str) -> Subject:
        return Subject(INDICATORS[key], code, tree.name(code), adjusted.sex)

    causes = tree.in_order({*listed, *ranked})
    deaths = asking.ledger([area], causes=causes)
    deaths_against = asking.against(deaths)
    smrs = [measure_row(of_cause(SMR.key, code), deaths, area, span, deaths_against) for code in listed]
    rates = [measure_row(of_cause("cause-death-rate", code), deaths, area, span, None) for code in ranked]

    homes = {hierarchy.prefecture_of(code) for code in hierarchy.members(area) or [area]}
    comparisons = [code for code in (*(homes if len(homes) == 1 else ()), JAPAN) if code and code != area]
    ledger = asking.ledger([area], against=comparisons)
    others: list[Ledger | None] = [ledger.of(code) for code in comparisons] or [None]
    keys = [measure_row(each, ledger, area, span, other) for each in _key_subjects(adjusted) for other in others]

    years = Span(min(span.first, span.last - TREND_YEARS + 1), span.last).each_year()
    yearly = asking.ledger([area], years)
    yearly_against = asking.against(yearly)
    trend = [measure_row(adjusted, yearly, area, year, yearly_against) for year in years]
    trend = trend[next((at for at, row in enumerate(trend) if not row.reason), len(trend)) :]

    breakdowns = [Breakdown("category", code, tree.below(code, causes)) for code in causes]
    breakdowns += [Breakdown("span", span, span.each_year())] if span.first < span.last else []
    breakdowns += [Breakdown("sex", "", [Sex.MALE, Sex.FEMALE])]
    earlier = (_pyramid(yearly, area, year) for year in reversed(years))
    pyramid = _pyramid(ledger, area, years[-1]) or next(filter(None, earlier), [])
    breakdowns += [Breakdown("ages", ALL_AGES, {row.subject.ages for row in pyramid} - {ALL_AGES})]
    parts = [smrs, rates, keys, trend, pyramid]
    rows = hide([row for part in parts for row in part], asking.actor, hierarchy, breakdowns)
    shown = iter(rows)
    smrs, rates, keys, trend, pyramid = ([next(shown) for _row in part] for part in parts)
    fields = described(asking, rows, [deaths, ledger, yearly, deaths_against, yearly_against, *others])
    fields["lacks_population"] = deaths.lacks_population  # not for the years before, which only the trend tries
    return Profile(
        **fields,
        area=area,
        comparisons=comparisons,
        key_rows=[keys[start : start + len(others)] for start in range(0, len(keys), len(others))],
        smrs=smrs,
        focus=smrs[listed.index(cause)],
        leading=_leading(parts[1], rates),
        ranks_all_causes=len(ranked) == len(rankable),
        pyramid=[row for row in pyramid if row.subject.ages != ALL_AGES],
        trend=trend,
        trend_tests=trend_tests(trend) if trend else TrendTests(),
    )


def _key_subjects(adjusted: Subject) -> list[Subject]:
    subjects = [Subject(INDICATORS[key]) for key in KEY_INDICATORS]
    for sex in (Sex.MALE, Sex.FEMALE):
        subjects.append(replace(adjusted, category=ALL_CAUSES, category_name="", sex=sex))
    return subjects + [Subject(INDICATORS["life-expectancy"], sex=sex) for sex in (Sex.MALE, Sex.FEMALE)]


def _leading(measured: Sequence[Row], shown: Sequence[Row]) -> list[Row]:
    """The list ends at the first hidden cause, whose rank would say how many died of it."""
    order = sorted(range(len(measured)), key=lambda at: -(measured[at].measure.count or 0))
    return list(takewhile(lambda row: row.measure.count, (shown[at] for at in order[:LEADING])))


def _pyramid(ledger: Ledger, area: str, year: Span) -> list[Row]:
    sexes = (Sex.MALE, Sex.FEMALE)
    try:
        figures = [Place(ledger, area, year).by_age(Kind.POPULATION, "", sex, ALL_AGES) for sex in sexes]
    except UnavailableError:
        return []
    classes = common_classes(ALL_AGES, figures, PYRAMID_CLASSES)[0]
    subjects = (Subject(INDICATORS["population"], sex=sex, ages=ages) for sex in sexes for ages in (*classes, ALL_AGES))
    return [measure_row(subject, ledger, area, year, None) for subject in subjects]
