"""What a kind of report consists of. A new part is a function and an entry in its kind's list."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext_lazy as _

from apps.common.periods import Period
from apps.common.text import Text
from apps.documents.blocks import Block, Bullets

Blocks = Sequence[Block | None]


class NoDataError(Exception):
    """Raised by a part that has nothing to show. Its text says what is missing."""


@dataclass
class Subject:
    """What one report is about. A kind adds the readings that its parts share."""

    area: str
    period: Period
    notes: list[Text] = field(default_factory=list)  # the sources and methods of the parts built so far
    shared: dict[Any, Any] = field(default_factory=dict)  # readings of the whole prefecture, kept between reports

    def sources_and_methods(self) -> list[Text]:
        return self.notes

    def keep_notes(self, notes: Sequence[Text]) -> None:
        self.notes += [note for note in dict.fromkeys(notes) if note and note not in self.notes]

    def period_name(self) -> str:
        return self.period.label


@dataclass(frozen=True)
class Part:
    key: str  # stored in layouts and editions, so it never changes
    title: Text
    build: Callable[[Any], Blocks]  # takes the kind's Subject
    needs_the_others: bool = False  # built last, wherever it stands


@dataclass(frozen=True)
class ReportKind:
    key: str
    name: Text  # its title until the office gives its own
    unit: str  # of its period
    parameter: str  # the name of its period in an address
    area_kinds: Sequence[str]
    subject: Callable[[str, Period], Subject]
    parts: Sequence[Part]
    held_periods: Callable[[str], list[Period]]  # for a prefecture, in order
    only_in_scope: bool  # it tells of alerts, which a user sees only within their scope


def _sources_and_methods(subject: Subject) -> Blocks:
    notes = subject.sources_and_methods()
    if not notes:
        raise NoDataError
    return [Bullets(notes)]


SOURCES = Part("sources", _("Sources and methods"), _sources_and_methods, needs_the_others=True)
