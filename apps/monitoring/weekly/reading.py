"""Reads a monitor's inputs from the registry and the settings. The counts are exact, whoever asks."""

from datetime import date
from itertools import product

from django.db.models import Max, Min

from apps.areas.hierarchy import Hierarchy, load_hierarchy
from apps.areas.models import AreaKind
from apps.common.disclosure import exact_counts
from apps.common.periods import Period, Unit, containing, period_range
from apps.common.records import Kind
from apps.monitoring.weekly.assembling import assemble_series
from apps.monitoring.weekly.inputs import Inputs, Rule
from apps.monitoring.weekly.models import LocalLimits, PrefectureRule, Threshold, WatchSettings, WeeklyMonitor
from apps.monitoring.weekly.queries import weekly_holdings
from apps.monitoring.weekly.weeks import WEEK, due_week, from_code
from apps.registry.notifiable import is_listed, is_notifiable
from apps.registry.queries import holdings, read_counts, reporting_parts

MOST_YEARS = 15
POPULATION_YEARS = 10  # how far back a rule looks for the centres' populations


def read_inputs(monitor: WeeklyMonitor, through: date | None = None) -> Inputs:
    """The series of the monitor's area and of its parts, without those that never reported.

    They cover the years up to today, or up to the day `through`.
    """
    hierarchy, office = load_hierarchy(), WatchSettings.current()
    disease, parts = monitor.disease, reporting_parts(monitor.area_id, hierarchy)
    areas, weeks = [monitor.area_id, *parts], _held_weeks(monitor, through or hierarchy.today)
    any_case = is_listed(disease, office.any_case_diseases)
    rules = _rules(monitor, hierarchy)
    with exact_counts():
        reports = _totals(Kind.REPORTS, areas, weeks, [disease], hierarchy)
        sentinels = _totals(Kind.SENTINELS, areas, weeks, sentinel_categories(disease), hierarchy)
        needs_populations = any(rule.warning_share for rule in rules.values())
        populations = _populations(parts, hierarchy) if needs_populations else {}

    due = due_week(hierarchy.today)
    first, series = assemble_series(disease, areas, weeks[0].start if weeks else due, reports, sentinels)
    last = first + (len(series[0].counts) - 1) * WEEK if first else date.min
    limits = LocalLimits.objects.filter(area=monitor.area_id).values_list("by_quarter", flat=True).first() or {}
    return Inputs(
        disease=disease,
        area=monitor.area_id,
        settings=monitor.settings,
        thresholds={from_code(row.first_week): row.values for row in Threshold.objects.filter(disease=disease)},
        first=first or due,
        due=max(due, last),
        series=series,
        any_case=any_case,
        left_out=office.left_out_spans,
        rules=rules,
        populations=populations,
        local_limits={from_code(code): limits[code] for code in sorted(limits) if from_code(code) <= last},
    )


def _rules(monitor: WeeklyMonitor, hierarchy: Hierarchy) -> dict[date, Rule]:
    if hierarchy[monitor.area_id].kind == AreaKind.CENTRE:  # they are about the prefecture as a whole
        return {}
    return {from_code(row.first_week): row.values for row in PrefectureRule.objects.filter(disease=monitor.disease)}


def _held_weeks(monitor: WeeklyMonitor, through: date) -> list[Period]:
    # The first week moves once a year and not every week, which keeps one run much like the last.
    since = date.fromisocalendar(through.year - MOST_YEARS, 1, 1)
    held = weekly_holdings(monitor.area_id).filter(category=monitor.disease, start__range=(since, through))
    days = held.aggregate(first=Min("start"), last=Max("start"))
    if days["last"] is None:
        return []
    return period_range(containing(days["first"], Unit.WEEK), containing(days["last"], Unit.WEEK))


def sentinel_categories(disease: str) -> list[str]:
    """The disease's own sentinels come before those of all diseases. Most installations hold only one of the two."""
    wanted = [disease] if is_notifiable(disease) else [disease, ""]
    return [category for category in wanted if holdings(Kind.SENTINELS, category=category).exists()]


def _totals(
    kind: str, areas: list[str], weeks: list[Period], categories: list[str], hierarchy: Hierarchy
) -> dict[str, list[int | None]]:
    """The first category that has a figure: as the area reported it, or else as its predecessors did together."""
    merged = [area for area in areas if hierarchy.predecessors(area)]
    own = read_counts(kind, areas, weeks, categories, boundaries="then", hierarchy=hierarchy)
    inherited = read_counts(kind, merged, weeks, categories, source=own.source, hierarchy=hierarchy)
    totals: dict[str, list[int | None]] = {area: [None] * len(weeks) for area in areas}
    for counts, codes in ((own, areas), (inherited, merged)):
        for category, area in product(categories, codes):
            pairs = zip(totals[area], counts.series(area, weeks, category), strict=True)
            totals[area] = [figure if found is None else found for found, figure in pairs]
    return totals


def _populations(parts: list[str], hierarchy: Hierarchy) -> dict[str, int]:
    """Those of the latest year that has them for every part; none if there is no such year."""
    for year in range(hierarchy.today.year, hierarchy.today.year - POPULATION_YEARS, -1):
        counts = read_counts(Kind.POPULATION, parts, [year], hierarchy=hierarchy)
        people = {area: counts.total(area, year) or 0 for area in parts}
        if all(people.values()):
            return people
    return {}
