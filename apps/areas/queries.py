"""What an administrator needs to know of a prefecture's areas."""

from django.db.models import Q, QuerySet

from apps.areas.atlas import Atlas
from apps.areas.hierarchy import Hierarchy, Node
from apps.areas.models import AreaKind, Link, Membership


def without_centre(hierarchy: Hierarchy, prefecture: str) -> list[Node]:
    """The municipalities that no health centre serves, in whole or in some ward."""
    served = hierarchy.within(centre.code for centre in hierarchy.areas_in(prefecture, AreaKind.CENTRE))
    return [town for town in hierarchy.areas_in(prefecture, AreaKind.MUNICIPALITY) if town.code not in served]


def former_areas(hierarchy: Hierarchy, prefecture: str) -> list[Node]:
    """Those that lack a successor come first."""
    ended = (
        node
        for node in hierarchy.nodes.values()
        if (node.successor or (node.valid_to and node.valid_to < hierarchy.today))
        and node.kind in (AreaKind.CENTRE, AreaKind.MUNICIPALITY, AreaKind.WARD)
        and node.code.startswith(prefecture)
    )
    return sorted(ended, key=lambda node: (node.successor is not None, node.code))


def neighbours_of(atlas: Atlas, code: str) -> list[str]:
    """Among the areas of the same kind and parent."""
    node = atlas.hierarchy[code]
    peers = atlas.hierarchy.areas_in(node.parent or code, node.kind) if node.kind != AreaKind.GROUP else []
    pairs = atlas.neighbours([peer.code for peer in peers])
    return sorted(other for pair in pairs if code in pair for other in pair if other != code)


def links_in(hierarchy: Hierarchy, prefecture: str) -> QuerySet[Link]:
    inside = hierarchy.within([prefecture])
    return Link.objects.filter(Q(first__in=inside) | Q(second__in=inside)).order_by("first", "second")


def memberships_of(code: str) -> QuerySet[Membership]:
    """Past and present, whether the area is the member or the health centre or group."""
    return Membership.objects.filter(Q(member=code) | Q(container=code)).order_by("member_id", "id")
