"""Taking back a merger or a new code that was recorded by mistake."""

from datetime import date

from django.db import transaction
from django.db.models import ProtectedError
from django.utils.translation import gettext as _
from shapely import Point

from apps.accounts.actors import Actor, require_administrator
from apps.accounts.audit import audit
from apps.areas.actions.boundaries import store_boundary
from apps.areas.actions.jurisdiction import DAY, add_membership, rivals_of
from apps.areas.actions.lookup import existing
from apps.areas.atlas import Atlas
from apps.areas.gazetteer import entries
from apps.areas.geometry import bundled_shape
from apps.areas.models import Area, AreaKind, Membership, Scope
from apps.common.errors import InputError


@transaction.atomic
def undo_merger(*, actor: Actor, code: str) -> None:
    """Make an area its own again, with its health centre or its members, its shape and its sites.

    A new code that only this area had is deleted. A municipality known only from an old table stays a former one.
    """
    require_administrator(actor)
    [area] = existing([code], "code")
    heir = area.successor
    if heir is None:
        raise InputError(_("%(name)s has no merger or new code to take back.") % {"name": area})
    if is_bundled_change(area):
        raise InputError(_("This change is part of the bundled areas, and cannot be taken back."))
    last_day, heir_code = area.valid_to, heir.code
    separate_from_successor(area)
    if last_day and heir.valid_from == last_day + DAY and not heir.predecessors.exists():
        _delete_new_code(heir, area)
    audit(actor, "area.undo_merger", code, successor=heir_code)


def is_bundled_change(area: Area) -> bool:
    return area.code in entries() and entries()[area.code].successor == area.successor_id


def separate_from_successor(area: Area) -> None:
    """Reverse what a merger did to an area, its memberships and its sites."""
    heir, last_day = area.successor, area.valid_to
    assert heir
    area.successor = None
    if _exists_unless_merged(area):
        area.valid_to = None
    area.save(update_fields=["successor", "valid_to"])
    if last_day is None or area.valid_to is not None:
        return
    _take_back_members(area, heir, last_day)
    _rejoin_containers(area, last_day)
    if area.kind in (AreaKind.MUNICIPALITY, AreaKind.WARD):
        _take_back_land(area, heir)


def _exists_unless_merged(area: Area) -> bool:
    if area.kind not in (AreaKind.MUNICIPALITY, AreaKind.WARD):
        return True
    if area.code in entries():
        return entries()[area.code].valid_to is None
    return any(_exists_unless_merged(former) for former in area.predecessors.all())


def _take_back_members(centre: Area, heir: Area, last_day: date) -> None:
    """Each member that was handed over comes back for as long as it stayed with the heir."""
    until_the_end = Membership.objects.filter(container=centre, valid_to=last_day).values("member")
    for handed in list(Membership.objects.filter(container=heir, valid_from=last_day + DAY, member__in=until_the_end)):
        handed.delete()
        add_membership(handed.member, centre, handed.valid_from, handed.valid_to)


def _rejoin_containers(area: Area, last_day: date) -> None:
    for ended in list(Membership.objects.filter(member=area, valid_to=last_day)):
        if rivals_of(ended.container).filter(member=area, valid_from__gt=last_day).exists():
            continue
        # The health centre may have been merged in the meantime too.
        container: Area | None = ended.container
        first = last_day + DAY
        while container:
            last = container.valid_to if container.successor_id else None
            if last is None or first <= last:
                add_membership(area, container, first, last)
            first = max(first, last + DAY) if last else first
            container = container.successor if last else None


def _take_back_land(area: Area, heir: Area) -> None:
    own = Atlas().shapes([area.code]).get(area.code)
    if own is None:
        return
    for site in heir.children.filter(kind=AreaKind.SITE):
        if own.contains(Point(site.lon, site.lat)):
            site.parent = area
            site.save(update_fields=["parent"])
    # The first release stored the joined shape with the heir, and an imported boundary may cover both.
    joined = Atlas().shapes([heir.code]).get(heir.code) if heir.geometry_digest else None
    if joined is None or joined.intersection(own).area < own.area / 2:
        return
    rest, bundled = joined.difference(own), bundled_shape(heir.code)
    if rest.area < own.area / 100 or (bundled and rest.symmetric_difference(bundled).area < bundled.area / 100):
        Area.objects.filter(code=heir.code).update(geometry=None, geometry_digest="")
    else:
        store_boundary(heir.code, rest)


def _delete_new_code(new: Area, old: Area) -> None:
    if new.code in entries():
        return
    for scope in Scope.objects.filter(area=new):
        Scope.objects.get_or_create(user_id=scope.user_id, area=old)
        scope.delete()
    new.children.filter(kind=AreaKind.SITE).update(parent=old)
    message = _("%(name)s (%(code)s) is in use by counts, monitors or other areas, so its code cannot be taken back.")
    message %= {"name": new, "code": new.code}
    if new.successor_id:
        raise InputError(message)
    try:
        new.delete()
    except ProtectedError:
        raise InputError(message) from None
