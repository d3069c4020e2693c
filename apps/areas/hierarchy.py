"""What lies in what, and when: all areas in memory, read with two queries."""

import functools
from collections import defaultdict
from collections.abc import Iterable
from datetime import date, timedelta
from typing import NamedTuple

from django.utils import timezone

from apps.areas.models import Area, AreaKind, Membership, local_name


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


# An unchanged row gives the same object, or each page would leave thousands for the garbage collector.
_node = functools.lru_cache(maxsize=50_000)(Node._make)


class Hierarchy:
    """Where a method takes `on`, it defaults to today."""

    def __init__(self) -> None:
        columns = ("code", "kind", "name", "name_en", "parent_id", "valid_from", "valid_to", "successor_id")
        self.today = timezone.localdate()
        self.nodes = {row[0]: _node(row) for row in Area.objects.values_list(*columns)}
        self._children: dict[str, list[Node]] = defaultdict(list)
        self._predecessors: dict[str, list[Node]] = defaultdict(list)
        for node in self.nodes.values():
            if node.parent:
                self._children[node.parent].append(node)
            if node.successor:
                self._predecessors[node.successor].append(node)
        self._members: dict[str, list[tuple[str, date | None, date | None]]] = defaultdict(list)
        rows = Membership.objects.order_by("member_id").values_list("container", "member", "valid_from", "valid_to")
        for container, member, valid_from, valid_to in rows:
            self._members[container].append((member, valid_from, valid_to))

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
        return self._predecessors.get(code, [])

    def members(self, code: str, on: date | None = None) -> list[str]:
        """What a health centre or group consists of."""
        day = on or self.today
        dated = self._members.get(code, ())
        return list(dict.fromkeys(member for member, first, last in dated if _holds(first, last, day)))

    def membership_changes(self) -> list[date]:
        """The days on which some health centre or group differs from the day before, in order."""
        spans = [dates for members in self._members.values() for _member, *dates in members]
        firsts = {first for first, _last in spans if first}
        return sorted(firsts | {last + timedelta(1) for _first, last in spans if last and last < date.max})

    def members_ever(self, code: str) -> list[str]:
        return [member for member, *_dates in self._members.get(code, ())]

    def prefecture_of(self, code: str) -> str | None:
        node: Node | None = self.nodes[code]
        while node and node.kind != AreaKind.PREFECTURE:
            node = self.nodes.get(node.parent or "")
        return node.code if node else None

    def present_code(self, code: str) -> str:
        """The area that this one has since become part of, or itself."""
        seen = {code}
        while (successor := self.nodes[code].successor) and successor not in seen:
            seen.add(code := successor)
        return code

    def within(self, codes: Iterable[str], on: date | None = None) -> set[str]:
        """These areas and all that lies in them: children, members, predecessors, and centres wholly inside."""
        found: set[str] = set()
        pending = [code for code in codes if code in self.nodes]
        while pending:
            while pending:
                code = pending.pop()
                if code not in found:
                    found.add(code)
                    pending += [node.code for node in self._children.get(code, ())]
                    pending += [node.code for node in self.predecessors(code)]
                    pending += self.members(code, on)
            pending = self._filled_by(found, on)
        return found

    def _filled_by(self, found: set[str], on: date | None) -> list[str]:
        """Centres and groups all of whose members were found, and cities all of whose wards were."""
        parts = {code: self.members(code, on) for code in self._members}
        for city in {self.nodes[code].parent or "" for code in found if self.nodes[code].kind == AreaKind.WARD}:
            parts[city] = [ward.code for ward in self.children(city, AreaKind.WARD) if ward.exists_on(on or self.today)]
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
        centres = self.children(self.prefecture_of(code) or "", AreaKind.CENTRE)
        return [centre for centre in centres if centre.code in related or related & set(self.members(centre.code, on))]
