"""Boundaries that replace the bundled ones, and links across water."""

import hashlib
from collections.abc import Mapping

from django.db import transaction
from django.utils.translation import gettext as _
from shapely.geometry.base import BaseGeometry

from apps.accounts.actors import Actor, require_administrator
from apps.accounts.audit import audit
from apps.areas.actions.lookup import existing
from apps.areas.geometry import GeoJSON, as_geojson, read_polygons, thinned
from apps.areas.models import Area, AreaKind, Link
from apps.common.errors import InputError


@transaction.atomic
def replace_boundaries(*, actor: Actor, boundaries: Mapping[str, GeoJSON]) -> None:
    """Store a GeoJSON polygon or multipolygon for each code. Give neighbours together, so that they keep meeting."""
    require_administrator(actor)
    shapes = {}
    for area in existing(boundaries.keys(), "boundaries"):
        if area.kind == AreaKind.SITE:
            raise InputError(_("%(name)s is a site, which has no boundary.") % {"name": area}, field="boundaries")
        try:
            shapes[area.code] = read_polygons(boundaries[area.code])
        except ValueError:
            message = _("The boundary of %(name)s is not a polygon in degrees of longitude and latitude.")
            raise InputError(message % {"name": area}, field="boundaries") from None
    for code, shape in thinned(shapes).items() if shapes else ():
        store_boundary(code, shape)
    audit(actor, "area.replace_boundaries", ", ".join(shapes), count=len(shapes))


@transaction.atomic
def restore_boundary(*, actor: Actor, code: str) -> None:
    """Go back to the bundled or derived shape."""
    require_administrator(actor)
    existing([code], "code")
    Area.objects.filter(code=code).update(geometry=None, geometry_digest="")
    audit(actor, "area.restore_boundary", code)


def store_boundary(code: str, shape: BaseGeometry) -> None:
    digest = hashlib.sha256(shape.wkb).hexdigest()
    Area.objects.filter(code=code).update(geometry=as_geojson(shape), geometry_digest=digest)


@transaction.atomic
def add_link(*, actor: Actor, first: str, second: str, note: str = "") -> Link:
    require_administrator(actor)
    if first == second:
        raise InputError(_("A link joins two different areas."), field="second")
    one, other = sorted(existing([first], "first") + existing([second], "second"), key=lambda area: area.code)
    link, _created = Link.objects.update_or_create(first=one, second=other, defaults={"note": note})
    audit(actor, "area.add_link", link, note=note)
    return link


@transaction.atomic
def remove_link(*, actor: Actor, link: Link) -> None:
    require_administrator(actor)
    audit(actor, "area.remove_link", link)
    link.delete()
