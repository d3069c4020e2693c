"""The lists of causes of death, as one forest."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from django.utils.translation import gettext as _

from apps.areas.models import local_name
from apps.common.records import Kind
from apps.registry.causes import ALL_CAUSES, bundled_causes
from apps.registry.models import Category


class CauseEntry(NamedTuple):
    code: str
    name: str
    parent: str
    depth: int


class CauseTree:
    def __init__(self) -> None:
        rows = Category.objects.filter(kind=Kind.DEATHS).values_list("code", "name", "name_en", "parent")
        self.names = {ALL_CAUSES: _("All causes")} | {code: local_name(ja, en) for code, ja, en, _parent in rows}
        self.parents = {code: parent for code, _ja, _en, parent in rows if parent}

    def name(self, code: str) -> str:
        """A cause that no list has is its own name."""
        return self.names.get(code, code)

    def ancestors(self, code: str) -> list[str]:
        """From its parent up to all causes."""
        line: list[str] = []
        while code != ALL_CAUSES and (code := self.parents.get(code, ALL_CAUSES)) not in line:
            line.append(code)
        return line

    def in_order(self, codes: Collection[str]) -> list[str]:
        return sorted(codes, key=lambda code: [*reversed(self.ancestors(code)), code])

    def entries(self, also: Collection[str] = ()) -> Iterator[CauseEntry]:
        """Each parent before its children."""
        for code in self.in_order({*self.names, *also}):
            yield CauseEntry(code, self.name(code), self.parents.get(code, ""), len(self.ancestors(code)))

    def below(self, code: str | None, chosen: Collection[str]) -> list[str]:
        """The chosen causes right under this one, or with None the outermost: none of them lies in another."""

        def holder(other: str) -> str | None:
            return next((ancestor for ancestor in self.ancestors(other) if ancestor in chosen), None)

        return [other for other in chosen if holder(other) == code]

    def are_of_one_list(self, codes: Collection[str]) -> bool:
        """Causes of different lists may overlap in ways that no tree records."""
        roots = {[code, *self.ancestors(code)][-2] for code in codes if code != ALL_CAUSES}
        return len(roots) == 1 or roots <= bundled_causes().keys()
