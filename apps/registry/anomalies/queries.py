from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from django.db.models import QuerySet

from apps.accounts.actors import Actor, require_editor
from apps.accounts.audit import audit
from apps.common.records import Kind
from apps.registry.anomalies.models import AnomalyCase, AnomalyGroup
from apps.registry.queries import holdings

AUDITED_KEYS = 100
TELLING_SILENCE = 7  # so many cases expected and none recorded: chance does that once in a thousand times


class Infant(NamedTuple):
    born_on: date
    key: str
    area: str
    codes: list[str]
    serial: int | None


def cases_for(actor: Actor) -> QuerySet[AnomalyCase]:
    """Whoever shows these to a person calls `audit_view`."""
    require_editor(actor)
    return AnomalyCase.objects.visible_to(actor).select_related("area").defer("area__geometry")


def audit_view(actor: Actor, cases: Iterable[AnomalyCase]) -> None:
    if keys := [case.key for case in cases]:
        audit(actor, "cases.view", keys[0] if len(keys) == 1 else "", count=len(keys), keys=keys[:AUDITED_KEYS])


def in_group(cases: QuerySet[AnomalyCase], group: AnomalyGroup) -> QuerySet[AnomalyCase]:
    return cases.filter(pk__in=[pk for pk, codes in cases.values_list("pk", "codes") if group.holds(codes)])


def infants_in(areas: Iterable[str]) -> list[Infant]:
    """For counting, in the order of their births."""
    cases = AnomalyCase.objects.filter(area__in=areas).order_by("born_on", "key")
    return [Infant(*row) for row in cases.values_list("born_on", "key", "area", "codes", "serial")]


def counted_categories() -> list[str]:
    return list(holdings(Kind.ANOMALIES).order_by("category").values_list("category", flat=True).distinct())


def ungrouped_categories() -> list[str]:
    """Categories of stored counts that no group answers to, and that no monitor can therefore watch."""
    groups = list(AnomalyGroup.objects.all())
    return [name for name in counted_categories() if name and not any(group.is_category(name) for group in groups)]
