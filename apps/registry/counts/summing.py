"""Sums figures up the areas: wards to cities, municipalities to centres and prefectures, and through mergers."""

import bisect
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from typing import NamedTuple

from apps.areas.hierarchy import Hierarchy, Node
from apps.areas.models import AreaKind
from apps.common.periods import Period, Unit
from apps.registry.counts.figures import Figure, add, prefer
from apps.registry.counts.packing import Packed, add_packed, unpack


def reference_day(period: Period, *, is_stock: bool) -> date:
    """The day whose boundaries a period's figures are on. A year's population is that of 1 October."""
    return date(period.start.year, 10, 1) if is_stock and period.unit == Unit.YEAR else period.end


class Makeup(NamedTuple):
    """A centre or group of today, seen from an earlier day."""

    members: list[str]  # today's, without those that another of them has absorbed
    has_moved: bool  # with its predecessors, it had another territory then
    was_whole: bool  # it then had all of that territory itself


class Territories:
    """What centres and groups consist of on a day. One serves all periods and categories of a query."""

    def __init__(self, hierarchy: Hierarchy) -> None:
        self.hierarchy = hierarchy
        self._parts: dict[tuple[str, date], list[str]] = {}
        self._land: dict[tuple[str, date], frozenset[str]] = {}
        self._towns: dict[tuple[str, bool], tuple[list[str], list[Node]]] = {}
        self._plain: dict[str, bool] = {}
        self._covering: dict[tuple[str, date], list[Node]] = {}
        self._makeups: dict[tuple[str, date], Makeup] = {}
        self._changes = [date.min, *hierarchy.membership_changes()]
        self.centres = self._of_kind(AreaKind.CENTRE)
        self.wards = self._of_kind(AreaKind.WARD)
        self.towns_and_wards = self._of_kind(AreaKind.MUNICIPALITY) | self.wards
        self.without_successor = {
            node.code
            for node in hierarchy.nodes.values()
            if node.valid_to and not node.successor and node.kind == AreaKind.MUNICIPALITY
        }

    def _of_kind(self, kind: str) -> set[str]:
        return {node.code for node in self.hierarchy.nodes.values() if node.kind == kind}

    def _since(self, day: date) -> date:
        """The last change before a day: all days since then share one answer."""
        return self._changes[bisect.bisect_right(self._changes, day) - 1]

    def towns(self, prefecture: str, *, with_wards: bool = True) -> tuple[list[str], list[Node]]:
        """Those that are just their own figure, and those with a history or, if wards have figures, with wards."""
        if (prefecture, with_wards) not in self._towns:
            plain, others = self._towns[prefecture, with_wards] = [], []
            for town in self.hierarchy.children(prefecture, AreaKind.MUNICIPALITY):
                is_simple = self.is_plain(town.code) if with_wards else not self.hierarchy.predecessors(town.code)
                if town.valid_to is None and not town.successor and is_simple:
                    plain.append(town.code)
                elif not town.successor:
                    others.append(town)
        return self._towns[prefecture, with_wards]

    def covering_centres(self, prefecture: str, day: date) -> list[Node]:
        """Its health centres of that day, if they are known to cover it once; otherwise none."""
        day = self._since(day)
        if (prefecture, day) not in self._covering:
            centres = [
                node for node in self.hierarchy.children(prefecture, AreaKind.CENTRE) if self.land(node.code, day)
            ]
            lands, whole = [self.land(centre.code, day) for centre in centres], self.land(prefecture, day)
            covers_once = sum(map(len, lands)) == len(whole) and whole == frozenset().union(*lands)
            self._covering[prefecture, day] = centres if covers_once else []
        return self._covering[prefecture, day]

    def makeup(self, node: Node, then: date) -> Makeup:
        then = self._since(then)
        if (node.code, then) not in self._makeups:
            day = min(self.hierarchy.today, node.valid_to or date.max)
            members = self.parts(node.code, day)
            lineage = [node.code, *(former.code for former in self.hierarchy.predecessors(node.code))]
            land_then = self.land_of(lineage, then)
            self._makeups[node.code, then] = Makeup(
                members=[code for code in members if self.hierarchy[code].successor not in members],
                has_moved=bool(land_then) and land_then != self.land(node.code, day),
                was_whole=bool(land_then) and land_then == self.land(node.code, then),
            )
        return self._makeups[node.code, then]

    def is_plain(self, code: str) -> bool:
        if code not in self._plain:
            has_parts = self.hierarchy.predecessors(code) or self.hierarchy.children(code, AreaKind.WARD)
            self._plain[code] = self.hierarchy[code].kind == AreaKind.MUNICIPALITY and not has_parts
        return self._plain[code]

    def parts(self, code: str, day: date) -> list[str]:
        """The members, without any that lies in another, which would count twice."""
        day = self._since(day)
        if (code, day) not in self._parts:
            members = self.hierarchy.members(code, day)
            if self.hierarchy[code].kind == AreaKind.CENTRE:
                members = [member for member in members if self.hierarchy[member].kind != AreaKind.SITE]
            kept: list[str] = []
            for member in sorted(members, key=lambda member: -len(self.land(member, day))):
                if not any(self._lies_in(member, other, day) for other in kept):
                    kept.append(member)
            self._parts[code, day] = kept
        return self._parts[code, day]

    def _lies_in(self, code: str, other: str, day: date) -> bool:
        if self.hierarchy[code].kind == self.hierarchy[other].kind:
            return False
        return bool(self.land(code, day)) and self.land(code, day) <= self.land(other, day)

    def land(self, code: str, day: date) -> frozenset[str]:
        """An area's extent on a day, as today's smallest areas, so that extents of different days compare."""
        day = self._since(day)
        if (code, day) not in self._land:
            node, today = self.hierarchy[code], self.hierarchy.today
            if node.kind in (AreaKind.CENTRE, AreaKind.GROUP):
                inside = self.hierarchy.members(code, day)
            elif (present := self.hierarchy.present_code(code)) != code:
                inside = [present]
            else:
                kind = {AreaKind.JAPAN.value: AreaKind.PREFECTURE, AreaKind.PREFECTURE.value: AreaKind.MUNICIPALITY}
                children = self.hierarchy.children(code, kind.get(node.kind, AreaKind.WARD))
                inside = [child.code for child in children if child.exists_on(today)]
            own = [] if inside or node.kind in (AreaKind.CENTRE, AreaKind.GROUP) else [code]
            self._land[code, day] = self.land_of(inside, day).union(own)
        return self._land[code, day]

    def land_of(self, codes: Iterable[str], day: date) -> frozenset[str]:
        return frozenset().union(*(self.land(code, day) for code in codes))


class AreaSums:
    """The figures of all areas for one period, sex and category. `stored` holds the areas' own figures."""

    def __init__(
        self, territories: Territories, stored: Mapping[str, Packed], period: Period, *, is_stock: bool
    ) -> None:
        self.territories = territories
        self.hierarchy = territories.hierarchy
        self._packed = stored
        self._has_towns = not territories.towns_and_wards.isdisjoint(stored)
        self._has_centres = not territories.centres.isdisjoint(stored)
        self.period = period
        self.is_stock = is_stock
        self.day = reference_day(period, is_stock=is_stock)
        self._today: dict[str, Figure | None] = {}

    def stored(self, code: str) -> Figure | None:
        packed = self._packed.get(code)
        return unpack(packed) if packed else None

    def as_then(self, code: str) -> Figure | None:
        """On the boundaries of the period itself."""
        if not self._has_towns and code in self.territories.centres:
            return self.stored(code)
        node = self.hierarchy[code]
        if node.kind == AreaKind.JAPAN:
            # Japan's own figure comes first: it also holds events abroad and of unknown address.
            stated = self.stored(code)
            if stated and stated.total is not None and stated.ages:
                return stated
            return prefer(stated, add(self.as_then(p.code) for p in self.hierarchy.children(code, AreaKind.PREFECTURE)))
        if node.kind == AreaKind.PREFECTURE:
            return prefer(self.stored(code), prefer(self._over_centres(code), self._over_municipalities(code)))
        if node.kind in (AreaKind.CENTRE, AreaKind.GROUP):
            return prefer(self.stored(code), self._over_members_then(code))
        wards = [ward for ward in self.hierarchy.children(code, AreaKind.WARD) if ward.exists_on(self.day)]
        return prefer(self.stored(code), add(self.stored(ward.code) for ward in wards))

    def as_on(self, code: str, day: date) -> Figure | None:
        """A stock on the boundaries of another day: those of the events that it is the denominator of."""
        node = self.hierarchy[code]
        if node.kind in (AreaKind.CENTRE, AreaKind.GROUP):
            if self.territories.land(code, day) == self.territories.land(code, self.day):
                return self.as_then(code)
            members = [member for member in self.territories.parts(code, day) if self.hierarchy[member].exists_on(day)]
            return add(self.as_on(member, day) for member in members)
        first, last = sorted((day, self.day))
        formers = self.hierarchy.predecessors(code)
        joined = [self.as_then(former.code) for former in formers if first <= (former.valid_to or date.max) < last]
        own = self.as_then(code)
        if not joined:
            return own
        if day < self.day:
            return None  # it already holds what joined it later
        is_yet_to_come = node.valid_from is not None and node.valid_from > self.day
        return (own or add(joined)) if is_yet_to_come else add([own, *joined])

    def as_today(self, code: str) -> Figure | None:
        """On today's boundaries, with all the areas that have since become part of it."""
        if self.territories.is_plain(code):
            return self.stored(code)
        if code not in self._today:
            node = self.hierarchy[code]
            if node.kind in (AreaKind.CENTRE, AreaKind.GROUP):
                self._today[code] = self._container_today(node)
            else:
                self._today[code] = self._with_predecessors(node, self.as_then(code), self.as_today)
        return self._today[code]

    def _with_predecessors(
        self, node: Node, own: Figure | None, figure_of: Callable[[str], Figure | None]
    ) -> Figure | None:
        predecessors = self.hierarchy.predecessors(node.code)
        is_yet_to_come = node.valid_from is not None and node.valid_from > self.day
        if not predecessors or (is_yet_to_come and own is not None):  # the past was tabulated again under the new code
            return own
        if own is None:
            # Only a new area is made up of its predecessors alone; one that absorbed them lacks its own part.
            return add(figure_of(former.code) for former in predecessors) if node.valid_from else None
        parts: list[Figure | None] = [own]
        for former in predecessors:
            figure = figure_of(former.code)
            if former.valid_to is not None and former.valid_to >= self.day:
                parts.append(figure)
            elif figure is not None and self._may_have_own_share(former):
                is_renamed_copy = len(predecessors) == 1 and node.valid_from and figure.total == own.total
                parts += [] if is_renamed_copy else [figure]
        return add(parts)

    def _may_have_own_share(self, former: Node) -> bool:
        return former.valid_to is None or (not self.is_stock and former.valid_to >= self.period.start)

    def _over_members_then(self, code: str) -> Figure | None:
        members = [self.hierarchy[member] for member in self.territories.parts(code, self.day)]
        # A member that is younger than the period stands for its predecessors.
        present = {member.code for member in members if not member.exists_on(self.day) and not member.successor}
        return add(
            self.as_today(member.code) if member.code in present else self.as_then(member.code)
            for member in members
            if member.exists_on(self.day) or not member.successor or member.valid_to is None
            if member.successor not in present
        )

    def _container_today(self, node: Node) -> Figure | None:
        makeup = self.territories.makeup(node, self.day)
        summed = add(map(self.as_today, makeup.members))
        if makeup.has_moved:
            return summed  # what the centre reported then was of another territory
        own = self.stored(node.code)
        if own is None or not makeup.was_whole:
            own = self._with_predecessors(node, own, self.as_today)
        return prefer(own, summed)

    def _over_municipalities(self, code: str) -> Figure | None:
        if not self._has_towns:
            return None
        plain, others = self.territories.towns(code, with_wards=not self.territories.wards.isdisjoint(self._packed))
        try:
            parts = [add_packed([self._packed[town] for town in plain])] if plain else []
        except KeyError:
            return None
        for town in others:
            figure = self.as_today(town.code)
            if figure is not None or town.valid_to is None or town.exists_on(self.day):
                parts.append(figure)
        return add(parts)

    def _over_centres(self, code: str) -> Figure | None:
        if not self._has_centres:
            return None
        centres = self.territories.covering_centres(code, self.day)
        if not self._has_towns and all(centre.code in self._packed for centre in centres):
            return add_packed([self._packed[centre.code] for centre in centres])
        return add(
            self.as_then(centre.code) or self._with_predecessors(centre, None, self.as_then) for centre in centres
        )
