"""Health centres, sites and groups: the areas that an installation adds to the bundled ones."""

import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields, replace
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import ProtectedError
from django.utils.translation import gettext as _

from apps.accounts.actors import Actor, require_administrator
from apps.accounts.audit import audit
from apps.areas.actions.jurisdiction import detach_wider_groups
from apps.areas.actions.lookup import check_fields, existing
from apps.areas.atlas import Atlas
from apps.areas.gazetteer import entries
from apps.areas.models import JAPAN, Area, AreaKind, home_prefecture
from apps.common.errors import InputError

OWN_KINDS = (AreaKind.CENTRE, AreaKind.SITE, AreaKind.GROUP)


@dataclass(frozen=True, kw_only=True)
class NewArea:
    """Without a `parent`, a site hangs on the municipality it stands in, and a group on the home prefecture."""

    code: str
    kind: str
    name: str
    name_en: str = ""
    parent: str | None = None
    lat: float | None = None
    lon: float | None = None
    valid_from: date | None = None
    valid_to: date | None = None


@transaction.atomic
def save_areas(*, actor: Actor, areas: Sequence[NewArea]) -> list[Area]:
    """Add health centres, sites and groups, or update the areas that have these codes."""
    require_administrator(actor)
    atlas = Atlas()
    saved: dict[str, Area] = {}
    for new in areas:
        if new.code in saved:
            raise InputError(_("The code %(code)s is given twice.") % {"code": new.code}, field="code")
        _check_code(new, atlas)
        _check_point(new)
        values = asdict(new)
        del values["parent"]
        saved[new.code] = Area(**values, parent_id=_parent(new, atlas))
        check_fields(saved[new.code])
    changeable = ["name", "name_en", "parent", "lat", "lon", "valid_from", "valid_to"]
    Area.objects.bulk_create(saved.values(), update_conflicts=True, unique_fields=["code"], update_fields=changeable)
    detach_wider_groups()
    audit(actor, "area.save", ", ".join(saved), count=len(saved))
    return list(saved.values())


def add_area(*, actor: Actor, area: NewArea) -> Area:
    require_administrator(actor)
    if Area.objects.filter(code=area.code).exists():
        raise InputError(_("The code %(code)s is already in use.") % {"code": area.code}, field="code")
    return save_areas(actor=actor, areas=[area])[0]


def edit_area(*, actor: Actor, code: str, **changes: Any) -> Area:
    """`changes` are fields of NewArea. A site that has moved looks for its municipality again."""
    [area] = existing([code], "code")
    before = NewArea(**{field.name: area.serializable_value(field.name) for field in fields(NewArea)})
    after = replace(before, **changes)
    if (after.lat, after.lon) != (before.lat, before.lon) and area.kind == AreaKind.SITE and "parent" not in changes:
        after = replace(after, parent=None)
    return save_areas(actor=actor, areas=[after])[0]


@transaction.atomic
def delete_area(*, actor: Actor, code: str) -> None:
    require_administrator(actor)
    [area] = existing([code], "code")
    if code in entries():
        raise InputError(_("A bundled area cannot be deleted. Record its merger or its new code instead."))
    try:
        area.delete()
    except ProtectedError:
        message = _("%(name)s is in use by counts, users or other areas. Give it a last day instead.")
        raise InputError(message % {"name": area}) from None
    audit(actor, "area.delete", code, name=area.name)


def _check_code(new: NewArea, atlas: Atlas) -> None:
    if new.code in atlas.hierarchy:
        if atlas.hierarchy[new.code].kind == new.kind:
            return
        message = _("The code %(code)s already belongs to an area of another kind.")
    elif new.kind not in OWN_KINDS:
        raise InputError(_("Only health centres, sites and groups can be added."), field="kind")
    elif new.kind == AreaKind.CENTRE:
        if re.fullmatch("[0-9]{4}", new.code) and new.code[:2] != JAPAN and new.code[:2] in entries():
            return
        message = _("%(code)s: a health centre's code has four digits, the first two being its prefecture's.")
    elif re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]*", new.code) and not re.fullmatch("[0-9]{1,6}", new.code):
        return
    else:
        # A table would take a short number for a prefecture, a health centre or a municipality.
        message = _("%(code)s: use letters, digits, - and _, and not a plain number of six digits or fewer.")
    raise InputError(message % {"code": new.code[:40]}, field="code")


def _check_point(new: NewArea) -> None:
    if new.lat is None and new.lon is None and new.kind != AreaKind.SITE:
        return
    if new.lat is None or new.lon is None or not (20 <= new.lat <= 46 and 122 <= new.lon <= 154):
        message = _("%(code)s: give a latitude (20 to 46) and a longitude (122 to 154) in degrees.")
        raise InputError(message % {"code": new.code}, field="lat")


def _parent(new: NewArea, atlas: Atlas) -> str | None:
    hierarchy = atlas.hierarchy
    if new.kind == AreaKind.CENTRE:
        return new.code[:2]
    if new.kind not in OWN_KINDS:
        return hierarchy[new.code].parent
    if new.parent:
        if new.parent not in hierarchy or hierarchy[new.parent].kind in (AreaKind.SITE, AreaKind.GROUP):
            raise InputError(_("No area has the code %(codes)s.") % {"codes": new.parent}, field="parent")
        return new.parent
    if new.kind == AreaKind.GROUP or new.lat is None or new.lon is None:
        return home_prefecture() or JAPAN
    if town := atlas.municipality_at(new.lat, new.lon):
        return town
    message = _("%(code)s lies in no municipality. Check its latitude and longitude, or name its municipality.")
    raise InputError(message % {"code": new.code}, field="lat")
