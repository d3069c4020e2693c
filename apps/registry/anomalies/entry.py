"""A period's counts as a registrar types them: births, stillbirths and each anomaly group."""

from collections.abc import Mapping

from django.db import transaction

from apps.accounts.actors import Actor
from apps.common.periods import Period
from apps.common.records import Kind, Record, Source, default_source
from apps.common.text import Text
from apps.registry.actions import write_records
from apps.registry.anomalies.models import AnomalyGroup
from apps.registry.models import Count

Cells = dict[str, tuple[Text, Count]]


def period_cells(area: str, period: Period) -> Cells:
    """By field name: its label, and the stored count or an unsaved one."""
    kinds = (Kind.BIRTHS, Kind.STILLBIRTHS, Kind.ANOMALIES)
    rows = Count.objects.filter(area=area, period=str(period), kind__in=kinds, sex="", age="")
    stored = sorted(rows, key=lambda count: Source.values.index(count.source))

    def cell(kind: Kind, group: AnomalyGroup | None = None) -> Count:
        found = (c for c in stored if c.kind == kind and (group.is_category(c.category) if group else not c.category))
        category = group.code if group else ""
        new = Count(kind=kind.value, source=default_source(kind), area_id=area, period=str(period), category=category)
        return next(found, new)

    cells: Cells = {kind.value: (kind.label, cell(kind)) for kind in kinds[:2]}
    return cells | {
        f"group_{group.pk}": (str(group), cell(Kind.ANOMALIES, group)) for group in AnomalyGroup.objects.all()
    }


@transaction.atomic
def save_period(*, actor: Actor, cells: Cells, values: Mapping[str, int | None]) -> int:
    """Store what differs, and return how much did. A field left empty is not reported, never zero."""
    changed = [(count, values[name]) for name, (_label, count) in cells.items() if values[name] != count.value]
    for source in sorted({count.source for count, _value in changed}):
        records = [
            Record(count.kind, count.area_id, count.period, category=count.category, value=value)
            for count, value in changed
            if count.source == source
        ]
        write_records(actor=actor, records=records, source=source, note=f"{records[0].area} {records[0].period}")
    return len(changed)
