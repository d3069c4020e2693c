"""The inputs that default monitors would have if a file's records were all that the registry held."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from itertools import product

from apps.areas.gazetteer import JAPAN
from apps.common.periods import Unit, parse_period
from apps.common.records import Kind, Record, Sex
from apps.monitoring.weekly import diseases
from apps.monitoring.weekly.assembling import assemble_series
from apps.monitoring.weekly.inputs import Inputs, Rule, Settings
from apps.monitoring.weekly.weeks import WEEK, from_code, week_code
from apps.registry.diseases import in_japanese, usual_name
from apps.registry.notifiable import ANY_CASE_DISEASES, is_listed, is_notifiable

Totals = dict[str, int | None]  # by period
TotalsBySeries = dict[tuple[str, str, str], Totals]  # by kind, disease and area

KINDS = (Kind.REPORTS.value, Kind.SENTINELS.value)


def default_inputs(records: Iterable[Record]) -> dict[str, list[Inputs]]:
    """By the area that would be watched: a prefecture with its health centres, or Japan with its prefectures."""
    totals = _totals(records)
    periods = {parse_period(text) for text in set().union(*totals.values())}
    mondays = [period.start for period in periods if period.unit == Unit.WEEK]
    if not mondays:
        return {}
    first, last = min(mondays), max(mondays)
    weeks = [week_code(first + number * WEEK) for number in range((last - first) // WEEK + 1)]
    reported = [(disease, area) for kind, disease, area in totals if kind == Kind.REPORTS and disease]
    names = sorted({disease for disease, _area in reported}, key=diseases.report_order)

    found: dict[str, list[Inputs]] = defaultdict(list)
    for (whole, parts), disease in product(_watched({area for _disease, area in reported}).items(), names):
        reports, sentinels = {}, {}
        for area in (whole, *parts):
            reports[area] = list(map(totals.get((Kind.REPORTS, disease, area), {}).get, weeks))
            numbers = {} if is_notifiable(disease) else totals.get((Kind.SENTINELS, "", area), {})
            numbers = numbers | totals.get((Kind.SENTINELS, disease, area), {})
            sentinels[area] = list(map(numbers.get, weeks))
        start, series = assemble_series(disease, [whole, *parts], first, reports, sentinels)
        if start:
            inputs = Inputs(
                disease=disease,
                area=whole,
                settings=Settings(),
                thresholds={
                    from_code(week): row for name, week, row in diseases.NATIONAL_THRESHOLDS if name == disease
                },
                first=start,
                due=last,
                series=series,
                any_case=is_listed(disease, ANY_CASE_DISEASES),
                left_out=(diseases.PANDEMIC,),
                rules=_default_rules(disease),
            )
            found[whole].append(inputs)
    return found


def _default_rules(disease: str) -> dict[date, Rule]:
    name, first_week, season_start = diseases.INFLUENZA_SEASON
    return {from_code(first_week): Rule(season_start)} if disease == name else {}


def _watched(areas: set[str]) -> dict[str, list[str]]:
    """Each whole with its parts. An area that kept its name is taken for a centre of the file's prefecture."""
    codes = sorted(area for area in areas if area.isdecimal())
    prefectures = [code for code in codes if len(code) == 2 and code != JAPAN]
    watched: dict[str, list[str]] = defaultdict(list)
    for code in codes:
        if len(code) == 4:
            watched[code[:2]].append(code)
    if named := sorted(areas.difference(codes)):
        watched[next(iter([*watched, *prefectures]), JAPAN)] += named
    if len(prefectures) > 1:
        watched[JAPAN] += prefectures
    elif prefectures or (JAPAN in areas and not watched):
        watched.setdefault(prefectures[0] if prefectures else JAPAN, [])
    return watched


def _totals(records: Iterable[Record]) -> TotalsBySeries:
    """A total as it was given, or else the sum of its ages, or else that of its sexes."""
    given: TotalsBySeries = defaultdict(dict)
    details: dict[tuple[str, str, str, str], list[Record]] = defaultdict(list)
    for record in records:
        kind, area, period, sex, age, disease, value = record
        if kind not in KINDS:
            continue
        if sex or age:
            details[kind, disease, area, period].append(record)
        else:
            given[kind, disease, area][period] = value
    for (kind, disease, area, period), parts in details.items():
        given[kind, disease, area].setdefault(period, _sum_of(parts))

    totals: TotalsBySeries = defaultdict(dict)
    for (kind, disease, area), by_period in given.items():
        totals[kind, usual_name(in_japanese(disease)), area] |= by_period
    return dict(totals)


def _sum_of(parts: list[Record]) -> int | None:
    by_sex: dict[str, dict[str, int | None]] = defaultdict(dict)
    for record in parts:
        by_sex[record.sex][record.age] = record.value
    if "" not in by_sex and not by_sex.keys() >= {Sex.MALE, Sex.FEMALE}:
        return None
    values: list[int | None] = []
    for by_age in [by_sex[""]] if "" in by_sex else by_sex.values():
        values += [by_age[""]] if "" in by_age else by_age.values()
    return None if None in values else sum(filter(None, values))
