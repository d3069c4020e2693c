"""Keeps the list of what the registry holds, and announces what a write has touched."""

from collections.abc import Iterable

from apps.areas.hierarchy import Hierarchy
from apps.areas.models import JAPAN
from apps.common.periods import parse_period
from apps.registry.counts.sheets import StaleSheets
from apps.registry.counts.storage import Key
from apps.registry.models import Count, Holding
from apps.registry.signals import Change, counts_changed


class Touched:
    def __init__(self) -> None:
        self.hierarchy = Hierarchy()
        self.changes: dict[str, Change] = {}
        self.holdings: set[tuple[str, str, str, str, str, str]] = set()
        self._sheets = StaleSheets()
        self._places: dict[str, tuple[str, str]] = {}

    def _place(self, code: str) -> tuple[str, str]:
        if code not in self._places:
            self._places[code] = (self.hierarchy.prefecture_of(code) or JAPAN, self.hierarchy[code].kind)
        return self._places[code]

    def add(self, kind: str, source: str, keys: Iterable[Key]) -> None:
        for area, category, text in keys:
            period = parse_period(text)
            change = self.changes.get(kind) or Change(kind, set(), set(), period.start, period.end)
            change.areas.add(area)
            change.categories.add(category)
            change.first_day, change.last_day = min(change.first_day, period.start), max(change.last_day, period.end)
            self.changes[kind] = change
            self._sheets.add(kind, source, area, category, text)
            self.holdings.add((kind, source, category, text, *self._place(area)))

    def list_as_held(self) -> None:
        fields = ("kind", "source", "category", "period", "region", "level")
        holdings = (
            Holding(**dict(zip(fields, row, strict=True)), unit=period.unit, start=period.start)
            for row in self.holdings
            if (period := parse_period(row[3]))
        )
        Holding.objects.bulk_create(holdings, ignore_conflicts=True, batch_size=2000)

    def unlist_emptied(self) -> None:
        areas: dict[tuple[str, str], list[str]] = {}
        for code in self.hierarchy.nodes:
            areas.setdefault(self._place(code), []).append(code)
        for kind, source, region, level in {(row[0], row[1], row[4], row[5]) for row in self.holdings}:
            counts = Count.objects.filter(kind=kind, source=source, area__in=areas[region, level])
            left = set(counts.values_list("category", "period").distinct())
            listed = Holding.objects.filter(kind=kind, source=source, region=region, level=level)
            emptied = [row[0] for row in listed.values_list("id", "category", "period") if row[1:] not in left]
            for start in range(0, len(emptied), 5000):
                Holding.objects.filter(id__in=emptied[start : start + 5000]).delete()

    def rebuild_sheets(self) -> None:
        self._sheets.rebuild(self.hierarchy.nodes)

    def announce(self) -> None:
        for change in self.changes.values():
            counts_changed.send(sender=None, change=change)
