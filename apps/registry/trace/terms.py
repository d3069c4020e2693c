"""What a result's count is made of, in a form that an address can hold."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from apps.common.periods import Period, containing, parse_period

SPAN_MARK = "/"


class Term(NamedTuple):
    """The counts of these areas in these periods, added up. Those that are not reported are left out.

    A period may be a span, such as `2024-W01/2024-W30`. An empty source is the one that a page would take.
    """

    kind: str
    areas: Sequence[str]
    periods: Sequence[str]
    category: str = ""
    sex: str = ""
    age: str = ""
    source: str = ""
    boundaries: str = "today"
    subtracted: bool = False
    # As weekly reports are read. An area without a figure takes its predecessors', or else its reporting parts' sum,
    # and a disease without sentinels of its own takes those of all diseases.
    as_reported: bool = False

    @property
    def is_one_cell(self) -> bool:
        return len(self.areas) == len(self.periods) == 1 and SPAN_MARK not in self.periods[0]


def span_text(first: object, last: object) -> str:
    return str(first) if first == last else f"{first}{SPAN_MARK}{last}"


def span_of_days(start: date, end: date, unit: str) -> str:
    return span_text(containing(start, unit), containing(end, unit))


def growing_spans(periods: Iterable[Period]) -> Iterator[list[str]]:
    """The first of these periods, then the first two, and so on, with each unbroken run as one span."""
    closed: list[str] = []
    first = last = None
    for period in periods:
        if last and (period.start != last.end + timedelta(1) or period.unit != last.unit):
            closed.append(span_text(first, last))
            first = None
        first, last = first or period, period
        yield [*closed, span_text(first, last)]


def as_spans(periods: Iterable[object]) -> list[str]:
    """These periods, with each unbroken run as one span, which keeps an address short."""
    growing = list(growing_spans(parse_period(str(period)) for period in periods))
    return growing[-1] if growing else []
