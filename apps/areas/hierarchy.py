"""What lies in what, and when: all areas in memory. Get them with `load_hierarchy()`."""

import functools
from collections import defaultdict
from collections.abc import Iterable
from datetime import date, timedelta
from typing import NamedTuple
from uuid import UUID

from django.utils import timezone

from apps.areas.models import Area, AreaKind, AreasVersion, Membership, local_name


def _holds(valid_from: date | None, valid_to: date | None, day: date) -> bool:
    return (valid_from is None or valid_from <= day) and (valid_to is None or day <= valid_to)


class Node(NamedTuple):
    code: str
    kind: str
    name_ja: str
    name_en: str
    parent: str | None
    valid_from: date | None
    valid_to: date | None
    successor: str | None

    @property
    def name(self) -> str:
        return local_name(self.name_ja, self.name_en)

    def exists_on(self, day: date) -> bool:
        """An area that has a successor but no last day ended at an unknown time, so it counts as gone."""
        return _holds(self.valid_from, self.valid_to, day) and not (self.successor and self.valid_to is None)


class DatedMembership(NamedTuple):
    container: str
    member: str
    valid_from: date | None
    valid_to: date | None

    def holds_on(self, day: date) -> bool:
        return _holds(self.valid_from, self.valid_to, day)


class Hierarchy:
    """All areas and memberships at one moment. Where a method takes `on`, it defaults to today.

    A merger or new code dated in the future has not happened here: until its day the old area has no successor
    and no last day, and a new area that it makes is nobody's child.
    """

    def __init__(self) -> None:
        self.today = timezone.localdate()
        self.nodes: dict[str, Node] = {}
        self.planned_successors: dict[str, str] = {}
        columns = ("code", "kind", "name", "name_en", "parent_id", "valid_from", "valid_to", "successor_id")
        for node in map(Node._make, Area.objects.values_list(*columns)):
            if node.successor and node.valid_to and node.valid_to >= self.today:
                self.planned_successors[node.code] = node.successor
                node = node._replace(valid_to=None, successor=None)
            self.nodes[node.code] = node
        self._index_areas()
        self._index_memberships()

    def _index_areas(self) -> None:
        self._children: dict[str, list[Node]] = defaultdict(list)
        self._predecessors: dict[str, list[Node]] = defaultdict(list)
        planned = set(self.planned_successors.values())
        for node in list(self.nodes.values()):
            if node.kind == AreaKind.SITE and node.parent:
                # Its municipality may have been merged on a day that was still to come when that was recorded.
                node = self.nodes[node.code] = node._replace(parent=self.present_code(node.parent))
            is_yet_to_come = node.code in planned and node.valid_from and node.valid_from > self.today
            if node.parent and not is_yet_to_come:
                self._children[node.parent].append(node)
            if node.successor:
                self._predecessors[node.successor].append(node)

    def _index_memberships(self) -> None:
        self._by_container: dict[str, list[DatedMembership]] = defaultdict(list)
        self._by_member: dict[str, list[DatedMembership]] = defaultdict(list)
        rows = Membership.objects.order_by("member_id").values_list(*DatedMembership._fields)
        for membership in map(DatedMembership._make, rows):
            self._by_container[membership.container].append(membership)
            self._by_member[membership.member].append(membership)

    def __contains__(self, code: object) -> bool:
        return code in self.nodes

    def __getitem__(self, code: str) -> Node:
        return self.nodes[code]

    def name(self, code: str) -> str:
        return self.nodes[code].name if code in self.nodes else code

    def children(self, code: str, kind: str) -> list[Node]:
        """The areas of one kind that hang on this one, past ones included."""
        return [node for node in self._children.get(code, ()) if node.kind == kind]

    def predecessors(self, code: str) -> list[Node]:
        return list(self._predecessors.get(code, ()))

    def members(self, code: str, on: date | None = None) -> list[str]:
        """What a health centre or group consists of."""
        day = on or self.today
        return list(dict.fromkeys(row.member for row in self._by_container.get(code, ()) if row.holds_on(day)))

    def containers_of(self, code: str, on: date | None = None) -> list[str]:
        """The health centres and groups of which this area itself is a member."""
        day = on or self.today
        return sorted({row.container for row in self._by_member.get(code, ()) if row.holds_on(day)})

    def membership_changes(self) -> list[date]:
        """The days on which some health centre or group differs from the day before, in order."""
        days = set()
        for memberships in self._by_container.values():
            for row in memberships:
                if row.valid_from:
                    days.add(row.valid_from)
                if row.valid_to and row.valid_to < date.max:
                    days.add(row.valid_to + timedelta(1))
        return sorted(days)

    def members_ever(self, code: str) -> list[str]:
        return [row.member for row in self._by_container.get(code, ())]

    def prefecture_of(self, code: str) -> str | None:
        node: Node | None = self.nodes[code]
        while node and node.kind != AreaKind.PREFECTURE:
            node = self.nodes.get(node.parent or "")
        return node.code if node else None

    def prefectures_of(self, code: str) -> set[str | None]:
        """Those of its members, for a group may span several. For any other area, its own."""
        return {self.prefecture_of(member) for member in self.members(code) or [code]}

    def common_prefecture_of(self, code: str) -> str | None:
        """The one prefecture that an area lies in. A group need not hang on it, so its members decide."""
        prefectures = self.prefectures_of(code)
        return prefectures.pop() if len(prefectures) == 1 else None

    def present_code(self, code: str) -> str:
        """The area that this one has since become part of, or itself."""
        seen = {code}
        while (successor := self.nodes[code].successor) and successor not in seen:
            seen.add(code := successor)
        return code

    def with_successors(self, codes: Iterable[str]) -> set[str]:
        """These areas and those that they have since become part of. This is how a user's scope follows a merger."""
        known = {code for code in codes if code in self.nodes}
        return known | {self.present_code(code) for code in known}

    def within(self, codes: Iterable[str], on: date | None = None) -> set[str]:
        """These areas and all that lies in them: children, members, predecessors, and centres wholly inside."""
        found: set[str] = set()
        pending = [code for code in codes if code in self.nodes]
        while pending:
            while pending:
                code = pending.pop()
                if code not in found:
                    found.add(code)
                    for node in (*self._children.get(code, ()), *self._predecessors.get(code, ())):
                        pending.append(node.code)
                    if code in self._by_container:
                        pending += self.members(code, on)
            pending = self._filled_by(found, on)
        return found

    def _filled_by(self, found: set[str], on: date | None) -> list[str]:
        """Centres and groups all of whose members were found, and cities all of whose wards were."""
        day = on or self.today
        parts: dict[str, list[str]] = {}
        for code in found:
            for row in self._by_member.get(code, ()):
                if row.container not in found and row.container not in parts:
                    parts[row.container] = self.members(row.container, day)
            node = self.nodes[code]
            if node.kind == AreaKind.WARD and node.parent and node.parent not in parts:
                wards = self.children(node.parent, AreaKind.WARD)
                parts[node.parent] = [ward.code for ward in wards if ward.exists_on(day)]
        return [code for code, inside in parts.items() if code not in found and inside and found.issuperset(inside)]

    def areas_in(self, code: str, kind: str, on: date | None = None) -> list[Node]:
        """The areas of one kind that lie in this one, in the order of their codes."""
        inside = (self.nodes[found] for found in sorted(self.within([code], on)))
        return [node for node in inside if node.kind == kind and node.exists_on(on or self.today)]

    def centres_of(self, code: str, on: date | None = None) -> list[Node]:
        """The health centres that serve an area: one for most, several for a city split by ward."""
        related = {code, *(ward.code for ward in self.children(code, AreaKind.WARD))}
        node = self.nodes[code]
        while node.parent and node.kind in (AreaKind.SITE, AreaKind.WARD):
            related.add(node.parent)
            node = self.nodes[node.parent]
        holders = set(related)
        for part in related:
            holders.update(self.containers_of(part, on))
        return [self.nodes[holder] for holder in sorted(holders) if self.nodes[holder].kind == AreaKind.CENTRE]


def load_hierarchy() -> Hierarchy:
    """The areas as they are now, at the cost of one small query.

    They are read again only after a change by any process, so requests and jobs share the object: do not change it.
    """
    version = AreasVersion.objects.values_list("token", flat=True).first()
    if version is None:  # in the middle of a migration or a restore
        return Hierarchy()
    return _hierarchy_at(version, timezone.localdate())


@functools.lru_cache(maxsize=2)
def _hierarchy_at(version: UUID, today: date) -> Hierarchy:
    return Hierarchy()
