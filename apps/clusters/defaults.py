"""The choices that a new scan starts from: those that suit the data held, and the paper's presets."""

from typing import Any, NamedTuple

from django.db.models import Count, QuerySet
from django.utils.translation import gettext_lazy as _

from apps.accounts.actors import Actor, user_or_none
from apps.areas.hierarchy import load_hierarchy
from apps.areas.models import JAPAN, AreaKind, Scope, home_prefecture
from apps.areas.scope import in_scope
from apps.clusters.checking import stored_category
from apps.clusters.design import (
    DAYS_IN,
    DENOMINATORS,
    FEWEST_ANOMALY_CASES,
    KINDS,
    LEVELS,
    SERIES_KINDS,
    Analysis,
    BaselineRule,
    Model,
    Term,
)
from apps.clusters.preparation.spans import stored_categories
from apps.common.periods import Unit
from apps.common.records import Kind
from apps.common.text import Text
from apps.registry.anomalies.models import AnomalyCase, AnomalyGroup
from apps.registry.causes import CANCER
from apps.registry.models import Holding
from apps.registry.queries import holdings

WEDNESDAY = 3
POOLED_PERIODS: dict[str, int] = {Unit.YEAR: 5, Unit.QUARTER: 20, Unit.MONTH: 60, Unit.FISCAL_YEAR: 5, Unit.YEARS: 1}


class Preset(NamedTuple):
    label: Text
    options: dict[str, Any]


_PROSPECTIVE = {"analysis": Analysis.PROSPECTIVE, "model": Model.POISSON, "shape": "flexible", "replicates": 999}
# The two settings of Takahashi and Tango.
PRESETS = {
    "daily": Preset(
        _("Daily syndromes (K = 20, up to 7 days, once in 6 months by chance)"),
        _PROSPECTIVE
        | {"unit": Unit.DAY, "max_regions": 20, "periods": 7, "max_periods": 7, "alpha": 0.0055, "weekday": None}
        | {"baseline": BaselineRule.PREVIOUS, "baseline_periods": 365, "terms": list(Term.values)}
        | {"by_age_sex": True},
    ),
    "schools": Preset(
        _("School absences (K = 15, up to 2 weeks, p < 0.02)"),
        _PROSPECTIVE
        | {"unit": Unit.WEEK, "max_regions": 15, "periods": 2, "max_periods": 2, "alpha": 0.02}
        | {"baseline": BaselineRule.APRIL_SEPTEMBER, "terms": []},
    ),
}


def held_topics() -> dict[str, list[str]]:
    """The categories that can be scanned, by kind. The first of the first is what a new scan starts with."""
    topics = {
        kind.value: list(holdings(kind).order_by("category").values_list("category", flat=True).distinct())
        for kind in KINDS
    }
    groups, counted = list(AnomalyGroup.objects.all()), topics[Kind.ANOMALIES]
    has_records = AnomalyCase.objects.exists()
    topics[Kind.ANOMALIES] = [
        *(group.code for group in groups if (has_records and group.codes) or any(map(group.is_category, counted))),
        *(category for category in counted if not any(group.is_category(category) for group in groups)),
    ]
    topics[Kind.DEATHS].sort(key=lambda category: category != CANCER)
    return {kind: categories for kind, categories in topics.items() if categories}


def suggested_options(
    actor: Actor, kind: str, category: str, preset: str = "", area: str | None = None
) -> dict[str, Any]:
    """The finest regions and periods in which the registry has these counts for an area, by default the actor's."""
    hierarchy = load_hierarchy()
    category = stored_category(kind, category)
    area = area if area and area in hierarchy else _own_area(actor)
    held = holdings(kind, category__in=stored_categories(kind, category))
    if kind == Kind.ANOMALIES and not held.exists():  # case records can be counted wherever births are
        held = holdings(Kind.BIRTHS, category="")
    region = hierarchy.common_prefecture_of(area) or JAPAN
    near = held.filter(region=region)
    levels = _levels(near)
    if kind not in SERIES_KINDS:
        levels &= _levels(holdings(DENOMINATORS[kind], region=region)) or levels
    level = next((level for level in LEVELS if level in levels and len(hierarchy.areas_in(area, level)) > 1), None)
    if level is None:
        area, level, near = JAPAN, AreaKind.PREFECTURE, held
    units = near.filter(unit__in=DAYS_IN).values("unit").annotate(periods=Count("period")).order_by("-periods")
    at_level = units.filter(level=level) or units
    unit = at_level[0]["unit"] if at_level else Unit.YEAR

    options: dict[str, Any] = {"kind": kind, "category": category, "area": area, "level": level, "unit": unit}
    if kind == Kind.ANOMALIES:
        options["min_cases"] = FEWEST_ANOMALY_CASES
    if kind not in SERIES_KINDS:
        options["periods"] = POOLED_PERIODS.get(unit, 52)
    elif kind == Kind.ABSENCES and not preset:
        preset = "schools"
    else:
        window = 7 if unit == Unit.DAY else 2
        options |= {"analysis": Analysis.PROSPECTIVE, "periods": window, "max_periods": window, "alpha": 0.02}
        options |= {"baseline_periods": 56, "terms": [Term.WEEKDAY], "alpha": 0.0055} if unit == Unit.DAY else {}
    if preset == "schools" and unit == Unit.DAY:
        options["weekday"] = WEDNESDAY
    return options | (PRESETS[preset].options if preset else {})


def _own_area(actor: Actor) -> str:
    home = home_prefecture() or JAPAN
    if in_scope(actor, home):
        return home
    return Scope.objects.filter(user=user_or_none(actor)).values_list("area", flat=True).first() or home


def _levels(held: QuerySet[Holding]) -> set[str]:
    """Wards add up to municipalities, and these to health centres."""
    levels = set(held.values_list("level", flat=True).distinct())
    if levels & {AreaKind.WARD, AreaKind.MUNICIPALITY}:
        levels |= {AreaKind.MUNICIPALITY, AreaKind.CENTRE}
    return levels
