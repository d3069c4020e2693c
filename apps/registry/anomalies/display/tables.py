from collections.abc import Iterable

from django.urls import reverse
from django.utils.translation import gettext as _

from apps.areas.models import Area, AreaKind
from apps.common.tables import Cell, Column, Table
from apps.registry.anomalies.models import ALL_ANOMALIES, AnomalyCase, AnomalyGroup


def cases_table(cases: Iterable[AnomalyCase]) -> Table:
    groups = list(AnomalyGroup.objects.exclude(code=ALL_ANOMALIES))
    columns = [
        Column("key", _("Case key")),
        Column("born_on", _("Date of birth")),
        Column("area", _("Area")),
        Column("outcome", _("Live birth or stillbirth")),
        Column("codes", _("Q codes")),
        Column("groups", _("Anomaly group")),
        Column("serial", _("Serial number of the birth")),
    ]
    rows = [
        {
            "key": Cell(case.key, url=reverse("registry:case", args=[case.pk])),
            "born_on": case.born_on,
            "area": _area_cell(case.area),
            "outcome": case.get_outcome_display(),
            "codes": " ".join(case.codes),
            "groups": " / ".join(str(group) for group in groups if group.holds(case.codes)),
            "serial": case.serial,
        }
        for case in cases
    ]
    return Table("cases", _("Case records"), columns, rows)


def _area_cell(area: Area) -> Cell:
    """A download holds the code too, by which it imports again in either language. A site is found by its name."""
    return Cell(str(area) if area.kind == AreaKind.SITE else f"{area.code} {area}", text=str(area))


def groups_table(*, with_code: bool = False, linked: bool = False) -> Table:
    columns = [Column("name", _("Anomaly group")), Column("codes", _("Q codes"))]
    if with_code:
        columns.append(Column("code", _("Code")))
    rows = [
        {"name": Cell(str(group), url=reverse("registry:anomaly_group", args=[group.pk]) if linked else "")}
        | {"codes": " ".join(group.codes), "code": group.code}
        for group in AnomalyGroup.objects.all()
    ]
    return Table("groups", _("Anomaly groups"), columns, rows)
