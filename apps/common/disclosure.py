"""What a reader may be shown: exact counts, or counts rounded to 5 from which no small one can be worked out.

The registry applies the current policy to all that it reads. Whoever shows an exact count that was stored, as in an
alert or a run, passes it through `current_policy().count`. docs/small-counts.md explains the method.
"""

import hashlib
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple, Protocol

from django.conf import settings
from django.utils.translation import gettext as _

from apps.common.records import Kind
from apps.common.tables import HIDDEN, Marker

SMALL_COUNTS = range(1, 5)
BASE = 5  # a rounded count is a multiple of this
MARGIN = BASE - 1  # the most that one rounding moves a count
P_CLASSES = (0.001, 0.01, 0.05)
NOT_OF_PEOPLE = frozenset({Kind.SENTINELS.value})


def rounding_offset(*cell: object) -> int:
    """A number from 0 to 4 that looks random, but is the same whenever this cell is asked for on this site.

    Adding it before rounding down makes the rounding unbiased. Asking again gives nothing new to average.
    """
    text = "\x1f".join(map(str, (settings.SECRET_KEY, *cell)))
    return int.from_bytes(hashlib.blake2b(text.encode(), digest_size=8).digest()) % BASE


def round_down(count: int) -> int:
    return count - count % BASE


def may_be_small(count: float, margin: float) -> bool:
    """Whether a rounded count may stand for one of 1-4. It is then too rough to show, or to compute a rate from."""
    return margin > 0 and count - margin < SMALL_COUNTS.stop


class ShownCount(NamedTuple):
    """A count as one reader gets it. `margin` is 0 where it is exact."""

    value: int | None
    margin: float = 0

    @property
    def rounded(self) -> bool:
        return self.margin > 0

    @property
    def hidden(self) -> bool:
        return self.value is not None and may_be_small(self.value, self.margin)

    @property
    def cell(self) -> int | Marker | None:
        """For a table."""
        return HIDDEN if self.hidden else self.value

    @property
    def or_none(self) -> int | None:
        """For the API."""
        return None if self.hidden else self.value


class CountRange(NamedTuple):
    """The counts of one kind and category, in some areas, whose periods begin between two days."""

    kind: str
    category: str
    areas: Collection[str]
    first_day: date
    last_day: date


class PublishedData(Protocol):
    """What an administrator has marked as already published."""

    def has_kind(self, kind: str) -> bool: ...

    def has_counts(self, kind: str, area: str, period: str, category: str) -> bool: ...

    def read_ahead(self, ranges: Iterable[CountRange]) -> None: ...


# The registry knows what is published, but lies on a higher floor. It adds its reader here at start.
published_readers: list[Callable[[], PublishedData]] = []


class Policy:
    """Which counts one reader gets exactly: those of `exact_areas` (None means all), and published ones.

    It remembers what was published when it first asked, so it serves one request or one document.
    """

    def __init__(self, exact_areas: frozenset[str] | None, *, is_constant: bool = False) -> None:
        self.exact_areas = exact_areas
        self.has_rounded = False
        self._is_constant = is_constant
        self._published: list[PublishedData] | None = None

    def _published_data(self) -> list[PublishedData]:
        if self._published is None or self._is_constant:
            self._published = [read() for read in published_readers]
        return self._published

    def read_ahead(self, ranges: Iterable[CountRange]) -> None:
        """Before asking about many prefectures or diseases, so that one query answers for all of them."""
        if self.exact_areas is not None:
            wanted = [one for one in ranges if not self.exact_areas.issuperset(one.areas)]
            for published in self._published_data():
                published.read_ahead(wanted)

    def protects(self, area: str | Iterable[str], *, kind: str = "", category: str = "", period: object = "") -> bool:
        """Whether counts of this area, or of any of these, are rounded. Only a period lets an import's mark count."""
        if self.exact_areas is None or kind in NOT_OF_PEOPLE:
            return False
        codes = [area] if isinstance(area, str) else area
        outside = [code for code in codes if code not in self.exact_areas]
        if not outside or not kind:
            return bool(outside)
        for published in self._published_data():
            if published.has_kind(kind):
                return False
            if period and all(published.has_counts(kind, code, str(period), category) for code in outside):
                return False
        return True

    def count(
        self,
        value: float | None,
        *,
        area: str | Collection[str],
        kind: str = "",
        period: object = "",
        category: str = "",
        sex: str = "",
        zone: str = "",
    ) -> ShownCount:
        """An exact count that was stored, as this reader gets it. `zone` names what the other arguments do not."""
        if value is None:
            return ShownCount(None)
        exact = round(value)
        if exact == 0 or not self.protects(area, kind=kind, category=category, period=period):
            return ShownCount(exact)
        self.has_rounded = True
        areas = area if isinstance(area, str) else " ".join(sorted(area))
        offset = rounding_offset(kind, areas + zone, period, category, sex)
        return ShownCount(round_down(exact + offset), MARGIN)


EXACT = Policy(None, is_constant=True)
PUBLIC = Policy(frozenset(), is_constant=True)  # as for a viewer: e-mail and editions

_policy_source: ContextVar[Callable[[], Policy]] = ContextVar("policy_source", default=lambda: EXACT)


def current_policy() -> Policy:
    """That of the request's user, unless a `with` block has chosen another. Outside a request, counts are exact."""
    return _policy_source.get()()


@contextmanager
def policy_from(source: Callable[[], Policy]) -> Iterator[None]:
    """Ask `source` for the policy each time it is needed within the block."""
    token = _policy_source.set(source)
    try:
        yield
    finally:
        _policy_source.reset(token)


@contextmanager
def using(policy: Policy) -> Iterator[Policy]:
    """Read counts under this policy within the block."""
    fresh = Policy(policy.exact_areas)
    with policy_from(lambda: fresh):
        yield fresh


def exact_counts() -> AbstractContextManager[Policy]:
    """For an analysis whose result is stored or decides alerts: it must not depend on who started it."""
    return using(EXACT)


def rounding_note() -> str:
    """What a result must say of itself, if any count has been rounded under the current policy."""
    if not current_policy().has_rounded:
        return ""
    return _(
        "So that nobody can be identified, counts are rounded up or down to a multiple of 5, and the smallest are "
        "shown as X. Rates come from the rounded counts, and parts may not add up to their total."
    )


def coarse_estimate(value: float | None) -> float | None:
    """An expected number or a limit that was computed from exact counts, made too coarse to give them back."""
    if value is None or value < BASE:
        return None
    return float(BASE * round(value / BASE))


def coarse_p(p: float | None) -> float | None:
    """An upper bound in place of a p value, which together with the expected number would give the count back."""
    if p is None:
        return None
    for bound in P_CLASSES:
        if p < bound:
            return bound
    return 1.0


def is_small(count: float | None) -> bool:
    """For an exact count in a typed table, which is withheld whole. Counts of the registry are rounded instead."""
    return count is not None and 0 < count < SMALL_COUNTS.stop


def percent_decimals(total: float) -> int | None:
    """Decimals for a percentage of `total`; None when it is not shown at all (Kataoka 1999, section 4(1))."""
    if total < 25:
        return None
    return 0 if total < 2500 else 1


def format_percent(events: int, total: int) -> str:
    """`9.4%` of 2,500 or more, `9%` of 100 or more, `9% (7/80)` of 25 or more, and `2/20` below that."""
    fraction = f"{events:,}/{total:,}"
    decimals = percent_decimals(total)
    if decimals is None:
        return fraction
    percent = (Decimal(100 * events) / total).quantize(Decimal(10) ** -decimals, ROUND_HALF_UP)
    return f"{percent}%" if total >= 100 else f"{percent}% ({fraction})"
