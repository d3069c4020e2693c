"""What monitors and scans hand to this app. One shape for every method, so that alerts knows none of them.

Texts are stored in every language of the site, so give lazy ones (`gettext_lazy`, `format_lazy`, `lazy(f, str)`).
A plain string, such as a name that a user typed, reads the same in all of them.
"""

import math
from dataclasses import dataclass
from datetime import date
from enum import IntEnum, StrEnum

from apps.common.text import Text


class Severity(IntEnum):
    NOTICE = 1  # a first step, such as the advisory level
    SIGNAL = 2  # past the limit that the monitor or scan was given
    STRONG = 3  # worth a mail at once, such as the warning level or a very small p


class Kind(StrEnum):
    """The question that a signal answers. It decides which alert the signal joins: see `episodes`."""

    LOCAL = "local"  # one place stands out: a centre against the others or its own past, or a scan's cluster
    CASE = "case"  # a case of a disease of which one case matters
    WAVE = "wave"  # the disease is in an epidemic across the prefecture; one signal for each week of it
    LEVEL = "level"  # an area is at warning level (STRONG) or advisory level (NOTICE); one for each week
    RISE = "rise"  # more than usual, where the prefecture and its centres see one event: anomalies, deaths
    NOTICE = "notice"  # a few cases of something almost never seen; no test, so not counted against chance


class Direction(StrEnum):
    RISING = "rising"
    STEADY = "steady"
    FALLING = "falling"


class Intensity(IntEnum):
    """How high a wave stands against the peaks of past seasons."""

    LOW = 1
    MEDIUM = 2
    HIGH = 3
    VERY_HIGH = 4


@dataclass(frozen=True, slots=True)
class Point:
    """One period of a signal's chart, all in counts, so that small ones can be hidden."""

    period: str  # "2024-W05", "2020-04", "2020", or a span such as "2026-03/2026-04"
    observed: int | None  # None where the period was not reported
    expected: float | None = None
    limit: float | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Signal:
    """More cases than expected, of one thing, in one place and period, by one method."""

    topic: str  # "kind:category" as in the registry, plus ":male" or the like; only equal topics join
    what: Text  # the topic in words, such as "Influenza"
    areas: tuple[str, ...]  # codes: one area, or a cluster's members with its centre first; the map shades them
    start: date  # first day of the counted period
    end: date  # its last day
    period_days: int  # length of one step of the series: 1, 7, 31, 92, 365
    observed: int
    expected: float | None  # None for a method that has only a threshold
    method: str  # a stable code, such as "farrington"
    method_name: Text
    url: str  # path of the run or monitor page behind it
    p_value: float | None = None
    recurrence_days: float | None = None  # chance alone gives this once in so many days
    severity: Severity = Severity.SIGNAL
    detail: Text = ""  # one more sentence; left out wherever a count is hidden
    provisional: bool = False
    series: tuple[Point, ...] = ()  # oldest first, about 60 points at most
    moving_baseline: bool = False  # accepted for programs written against 0.1; nothing reads it
    kind: Kind = Kind.LOCAL
    whole: str = ""  # code of the prefecture that the areas lie in, or Japan's where the parts are prefectures
    neighbours: tuple[str, ...] = ()  # areas that border on these; local signals of neighbours join
    raises_alert: bool = True  # if not, it is only shown, in a wave's alert if there is one
    rate: float | None = None  # `observed` over its denominator
    rate_unit: Text = ""  # such as "per sentinel"
    direction: Direction | None = None
    intensity: Intensity | None = None
    published: bool = False  # every count in it is already public, so it is hidden from nobody

    def __post_init__(self) -> None:
        if not self.areas:
            raise ValueError("A signal needs at least one area.")
        if self.end < self.start or self.period_days < 1:
            raise ValueError(f"{self.start} to {self.end} in steps of {self.period_days} days is not a period.")
        if self.kind not in (Kind.LOCAL, Kind.CASE) and not self.whole:
            raise ValueError(f"A signal of kind {self.kind} needs the code of its whole.")
        for name in ("observed", "expected", "p_value", "recurrence_days", "rate"):
            value = getattr(self, name)
            if value is not None and not (math.isfinite(value) and value >= 0):
                raise ValueError(f"{name} must be finite and not negative, not {value}.")


@dataclass(frozen=True, slots=True)
class Unchecked:
    """An area whose latest period could not be tested."""

    area: str
    reason: Text  # such as "Not reported yet"; never holds a count
    last_tested: date | None = None  # last day of the latest period that was tested there; its alerts age up to it


@dataclass(frozen=True, slots=True, kw_only=True)
class Report:
    """All that one monitor or scan now finds among the periods that end from `start` to `end`.

    Its earlier signals that end in that span and are not among `signals` are withdrawn.
    """

    source: str  # a stable key, such as "weekly:12" or "scan-run:7"
    title: Text
    url: str
    areas: tuple[str, ...]  # every area watched
    start: date
    end: date
    signals: tuple[Signal, ...]
    tests: int  # tests of the latest period only; a scan is one test
    expected_alarms: float  # how many of those would alarm by chance alone
    unchecked: tuple[Unchecked, ...] = ()
    requested: bool = False  # a person has just asked for this analysis, so even findings about the past are news
    corrections_only: bool = False  # the monitor is off: its earlier signals are corrected, and nothing new is raised
