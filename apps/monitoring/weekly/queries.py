"""Which diseases have reports, which monitors read a change, and who may change what."""

from collections.abc import Collection
from datetime import date, timedelta
from itertools import pairwise

from django.db.models import Max, Q, QuerySet
from django.utils import timezone

from apps.accounts.actors import Actor
from apps.areas.hierarchy import load_hierarchy
from apps.areas.models import JAPAN, Area, AreaKind, home_prefecture
from apps.areas.scope import may_edit, scope_codes
from apps.common.periods import Unit
from apps.common.records import Kind
from apps.monitoring.weekly.diseases import report_order
from apps.monitoring.weekly.models import WeeklyMonitor
from apps.registry.models import Holding
from apps.registry.signals import Change
from apps.watching.models import WATCHED_KINDS


def weekly_holdings(area: str, since: date | None = None, without: Collection[str] = ()) -> QuerySet[Holding]:
    """What the registry holds of weekly reports in this area's prefecture, or in all Japan, but for some diseases.

    Regions, levels and the year are named outright, so that the database can answer from its index.
    """
    hierarchy = load_hierarchy()
    regions = [hierarchy.prefecture_of(area)]
    if area == JAPAN:
        regions = [JAPAN, *(node.code for node in hierarchy.children(JAPAN, AreaKind.PREFECTURE))]
    levels = [level for level in AreaKind.values if level != AreaKind.SITE]
    reports = Q(kind=Kind.REPORTS, region__in=regions, level__in=levels)
    if without and area == JAPAN:
        reports = _between_names(reports, without)
    held = Holding.objects.filter(reports, unit__in=[Unit.WEEK, Unit.DAY], start__lte=hierarchy.today)
    held = held.exclude(category__in=["", *without])
    return held.filter(period__gte=str(since.year), start__gte=since) if since else held


def _between_names(reports: Q, names: Collection[str]) -> Q:
    """The gaps in which all other categories lie. The index jumps to them, where NOT IN reads a million rows.

    Each gap repeats `reports`, since SQLite does not use the index for it otherwise.
    """
    ordered = ["", *sorted(names)]
    gaps = reports & Q(category__gt=ordered[-1])
    for before, after in pairwise(ordered):
        gaps |= reports & Q(category__gt=before, category__lt=after)
    return gaps


def held_diseases(area: str = JAPAN, since: date | None = None, without: Collection[str] = ()) -> list[str]:
    held = weekly_holdings(area, since, without)
    return sorted(held.values_list("category", flat=True).distinct(), key=report_order)


def last_held_day(area: str) -> date | None:
    """The first day of the latest week or day that has reports."""
    for since in (timezone.localdate() - timedelta(weeks=13), None):
        if last := weekly_holdings(area, since).aggregate(last=Max("start"))["last"]:
            return last
    return None


def monitors_reading(monitors: QuerySet[WeeklyMonitor], change: Change) -> QuerySet[WeeklyMonitor]:
    if change.kind == Kind.SENTINELS and "" in change.categories:
        return monitors
    if change.kind in (Kind.REPORTS, Kind.SENTINELS):
        return monitors.filter(disease__in=change.categories)
    return monitors.none()


def watchable_areas(actor: Actor) -> QuerySet[Area]:
    areas = Area.objects.filter(kind__in=WATCHED_KINDS, valid_to=None, successor=None)
    codes = scope_codes(actor)
    return areas if codes is None else areas.filter(code__in=codes)


def may_edit_thresholds(actor: Actor) -> bool:
    """They hold for the whole installation, as do the rules and the settings for all diseases."""
    return may_edit(actor, home_prefecture() or JAPAN)
