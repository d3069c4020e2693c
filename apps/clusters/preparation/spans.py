"""Which periods a scan studies, which are its baseline, and which the registry holds."""

from datetime import date, timedelta

from django.db.models import Max, Min, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.areas.hierarchy import Hierarchy, load_hierarchy
from apps.areas.models import JAPAN, AreaKind
from apps.clusters.design import DAYS_IN, BaselineRule, ScanDesign
from apps.clusters.models import Scan
from apps.common.errors import InputError
from apps.common.periods import Period, Unit, containing, parse_period, period_range
from apps.common.records import Kind, Source
from apps.methods.scan.limits import check_size
from apps.registry.anomalies.models import AnomalyGroup
from apps.registry.anomalies.queries import counted_categories
from apps.registry.models import Holding
from apps.registry.queries import case_record_span, holdings, read_counts

CHART_PERIODS = 26
MOST_PERIODS = 4000
MOST_YEARS = 100
MOST_FIGURES_IN_A_REQUEST = 60_000  # about a second
FIGURES_OF_A_CELL_BY_AGE = 6
STORED_AS: dict[str, list[str]] = {
    AreaKind.SITE: [AreaKind.SITE],
    AreaKind.MUNICIPALITY: [AreaKind.MUNICIPALITY, AreaKind.WARD],
    AreaKind.CENTRE: [AreaKind.CENTRE, AreaKind.MUNICIPALITY, AreaKind.WARD],
    AreaKind.PREFECTURE: [AreaKind.PREFECTURE, AreaKind.CENTRE, AreaKind.MUNICIPALITY, AreaKind.WARD],
}


def held_span(design: ScanDesign, hierarchy: Hierarchy) -> list[Period]:
    """From the first to the last period that has counts and their denominator. A running month or year is not in."""
    if design.unit == Unit.YEARS:  # tables pool whichever years they like, so these form no series
        pooled = _holdings(design, hierarchy, design.kind, design.category, [Unit.YEARS])
        return sorted(map(parse_period, pooled.values_list("period", flat=True).distinct()))
    first, last = _held_days(design, hierarchy)
    if first is None or last is None:
        return []
    if design.kind == Kind.DEATHS:
        population_day = _held(design, hierarchy, Kind.POPULATION, "", [Unit.YEAR, Unit.DAY])[1]
        last = min(last, date(population_day.year, 12, 31)) if population_day else last
    elif design.kind == Kind.ANOMALIES:
        last = min(last, _held(design, hierarchy, Kind.BIRTHS, "", _units_within(design.unit))[1] or last)
    span = period_range(containing(first, design.unit), containing(last, design.unit))
    waits_for_end = design.unit not in (Unit.DAY, Unit.WEEK)
    ended = [period for period in span if not waits_for_end or period.end < timezone.localdate()]
    return _without_unreported_end(design, ended, hierarchy)


def _without_unreported_end(design: ScanDesign, span: list[Period], hierarchy: Hierarchy) -> list[Period]:
    """The registry lists periods by prefecture, and another city may have reported further than this one."""
    category = design.category
    codes = [node.code for node in hierarchy.areas_in(design.area_id or JAPAN, design.level)]
    stop, step = len(span), 1
    while stop > 0 and len(codes) > 1:
        start = max(stop - step, 0)
        if (len(span) - start) * len(codes) > MOST_FIGURES_IN_A_REQUEST:
            return span[:stop]
        counted = [counted_period(design, period) for period in span[start:stop]]
        counts = read_counts(
            design.kind, codes, counted, [category], [design.sex], source=design.source or None, hierarchy=hierarchy
        )
        for position in reversed(range(len(counted))):
            totals = [counts.total(code, counted[position], category, design.sex) for code in codes]
            if len(totals) - totals.count(None) > 1:
                return span[: start + position + 1]
        stop, step = start, 2 * step
    return span if len(codes) < 2 else []


def _held_days(design: ScanDesign, hierarchy: Hierarchy) -> tuple[date | None, date | None]:
    days: list[date | None] = []
    for category in stored_categories(design.kind, design.category):
        days += _held(design, hierarchy, design.kind, category, _units_within(design.unit))
    may_use_records = design.kind == Kind.ANOMALIES and design.source in ("", Source.CASE_RECORDS)
    if may_use_records and (recorded := case_record_span(design.area_id or JAPAN)):
        days += [recorded.first, min(recorded.last, timezone.localdate())]
    known = [day for day in days if day]
    return min(known, default=None), max(known, default=None)


def stored_categories(kind: str, category: str) -> list[str]:
    """A group of anomalies is asked for by its code, but its counts may be stored under its name."""
    group = AnomalyGroup.objects.filter(code=category).first() if kind == Kind.ANOMALIES else None
    if group is None:
        return [category]
    return [counted for counted in counted_categories() if group.is_category(counted)]


def _units_within(unit: str) -> list[str]:
    """Weeks make up neither months nor years."""
    return [finer for finer in DAYS_IN if finer == unit or (finer != Unit.WEEK and DAYS_IN[finer] < DAYS_IN[unit])]


def _held(
    design: ScanDesign, hierarchy: Hierarchy, kind: str, category: str, units: list[str]
) -> tuple[date | None, date | None]:
    days = _holdings(design, hierarchy, kind, category, units).aggregate(first=Min("start"), last=Max("start"))
    return days["first"], days["last"]


def _holdings(
    design: ScanDesign, hierarchy: Hierarchy, kind: str, category: str, units: list[str]
) -> QuerySet[Holding]:
    held = holdings(
        kind, category=category, level__in=STORED_AS[design.level], unit__in=units, start__lte=timezone.localdate()
    )
    if prefecture := hierarchy.common_prefecture_of(design.area_id or JAPAN):
        held = held.filter(region=prefecture)
    if design.source and kind == design.kind:
        held = held.filter(source=design.source)
    return held


def last_studied_period(design: ScanDesign, typed: str = "") -> Period:
    """The period that was typed, else the latest that the registry holds."""
    if typed:
        return _named_period(design, typed)
    if span := held_span(design, load_hierarchy()):
        return span[-1]
    message = _("There are no such counts for these regions in this time unit. Import them, or choose other regions.")
    raise InputError(message, field="level")


def reads_too_much_for_a_request(scan: Scan) -> bool:
    last = parse_period(scan.last_period)
    regions = len(load_hierarchy().areas_in(scan.area_id or JAPAN, scan.level))
    periods = len(needed_periods(scan, last, last))
    check_size(regions=regions, periods=periods)
    is_by_age = scan.kind == Kind.DEATHS or scan.by_age_sex
    return regions * periods * (FIGURES_OF_A_CELL_BY_AGE if is_by_age else 1) > MOST_FIGURES_IN_A_REQUEST


def baseline_periods(design: ScanDesign, last: Period) -> list[Period]:
    """Always before the periods studied, so that a rise is not part of its own baseline."""
    before = last.shift(-design.periods)
    if design.baseline == BaselineRule.PREVIOUS:
        return period_range(before.shift(1 - design.baseline_periods), before)
    if design.baseline == BaselineRule.APRIL_SEPTEMBER:
        year = last.start.year - (last.start.month < 10)
        first_day, last_day = date(year, 4, 1), date(year, 9, 30)
    else:
        assert design.baseline_from and design.baseline_to
        first_day, last_day = design.baseline_from, design.baseline_to
    span = period_range(containing(first_day, design.unit), min(containing(last_day, design.unit), before))
    return [period for period in span if first_day <= _counted_day(design, period) <= last_day]


def needed_periods(design: ScanDesign, first_last: Period, last: Period) -> list[Period]:
    """All that is read for the analyses that end from `first_last` to `last`."""
    looks_back = design.uses_baseline and design.baseline == BaselineRule.PREVIOUS
    if (design.periods + looks_back * design.baseline_periods) * DAYS_IN[design.unit] > MOST_YEARS * 365:
        raise InputError(_("A scan reaches back %(limit)d years at most.") % {"limit": MOST_YEARS}, field="periods")
    first = first_last.shift(1 - design.periods)
    if design.uses_baseline:
        first = min(first, first_last.shift(1 - CHART_PERIODS), *baseline_periods(design, first_last)[:1])
    if (last.start - first.start).days > MOST_PERIODS * DAYS_IN[design.unit]:
        raise InputError(_("A scan reads at most %(limit)d periods.") % {"limit": MOST_PERIODS}, field="baseline")
    return period_range(first, last)


def _named_period(design: ScanDesign, text: str) -> Period:
    """The period of the design's unit that holds the end of what was typed."""
    try:
        typed = parse_period(text)
    except InputError as error:
        raise InputError(error, field="last_period") from error
    return typed if design.unit == Unit.YEARS else containing(typed.end, design.unit)


def population_year(period: Period) -> Period:
    """Pooled years take the population of their middle year."""
    return containing(period.middle, Unit.YEAR)


def counted_period(design: ScanDesign, period: Period) -> Period:
    """What is read for a period: itself, or the one day that stands for a week."""
    return containing(_counted_day(design, period), Unit.DAY) if design.weekday else period


def _counted_day(design: ScanDesign, period: Period) -> date:
    return period.start + timedelta(design.weekday - 1) if design.weekday else period.middle
