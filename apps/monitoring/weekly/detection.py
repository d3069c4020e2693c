"""Judge each week of a series on the weeks before it: its level, and the best test that its history allows."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from itertools import groupby, pairwise

from scipy.special import stdtr

from apps.methods.thresholds import Thresholds
from apps.methods.weekly import ears, farrington
from apps.methods.weekly.ears import BASELINE_WEEKS, HISTORY
from apps.methods.weekly.farrington import TREND_YEARS, YEAR, history_needed
from apps.methods.weekly.levels import dated_levels
from apps.monitoring.weekly.inputs import Inputs, Series, Settings
from apps.monitoring.weekly.weeks import WEEK, from_code

HALF_WINDOW = 3
ALL_WEEKS = slice(None)

# Everyone opens the same few pages on a Monday. The key is the counts themselves, so a result cannot be out of date.
_remembered_farrington = lru_cache(maxsize=512)(farrington)


# A page makes a thousand of each, and a frozen class takes four times as long to make.
@dataclass(slots=True)
class Verdict:
    """A statistical test of one week."""

    method: str  # "farrington" or "ears"
    expected: float
    upper: float
    p: float | None
    alarm: bool
    years: int = 0  # of history, in Farrington's model

    @property
    def telling_weeks(self) -> int:
        """How far back a count can be worked out from the expected ones.

        The step from one mean of a few weeks to the next gives a count away; a rounded mean of years does not.
        """
        if self.years >= TREND_YEARS:
            return 0
        return history_needed(self.years, HALF_WINDOW) if self.years else max(HISTORY.values())


@dataclass(slots=True)
class Week:
    monday: date
    count: int | None
    sentinels: int | None
    sentinels_carried: bool  # the number is that of an earlier week
    per_sentinel: float | None
    thresholds: Thresholds | None
    level: str | None
    history: int  # weeks since the first report or the last break
    after_break: bool
    verdict: Verdict | None

    @property
    def has_level_test(self) -> bool:
        return self.thresholds is not None and self.per_sentinel is not None

    @property
    def tested(self) -> bool:
        return self.has_level_test or (self.verdict is not None and self.count is not None)

    @property
    def alarm(self) -> bool:
        return self.verdict is not None and self.verdict.alarm

    @property
    def status(self) -> str:
        if self.count is None:
            return "missing"
        return self.level or ("excess" if self.alarm else "quiet" if self.tested else "untested")


def assess(inputs: Inputs, series: Series, wanted: slice = ALL_WEEKS) -> list[Week]:
    """The wanted weeks of the series. Each is judged on all the weeks before it, wanted or not."""
    first, stop, _step = wanted.indices(len(series.counts))
    counts = series.counts[:stop]
    breaks = {(from_code(code) - inputs.first) // WEEK for code in inputs.settings.breaks}
    sentinels = _carry_forward(series.sentinels[:stop], breaks)
    rates = list(map(_per_sentinel, counts, sentinels))
    limits = inputs.thresholds_by_week[:stop]
    levels = dated_levels(rates, limits)

    history = [0] * stop
    verdicts: dict[int, Verdict] = {}
    for start, end in _stretches(counts, breaks):
        history[start:end] = range(end - start)
        found = _test(counts[start:end], sentinels[start:end], inputs.settings, max(0, first - start))
        verdicts |= {start + position: verdict for position, verdict in found.items()}
    first_break = min((position for position in breaks if position > 0), default=stop)
    return [
        Week(
            monday=inputs.mondays[at],
            count=counts[at],
            sentinels=sentinels[at],
            sentinels_carried=series.sentinels[at] is None and sentinels[at] is not None,
            per_sentinel=rates[at],
            thresholds=limits[at],
            level=levels[at],
            history=history[at],
            after_break=at >= first_break,
            verdict=verdicts.get(at),
        )
        for at in range(first, stop)
    ]


def assess_all(inputs: Inputs) -> dict[str, list[Week]]:
    return {series.area: assess(inputs, series) for series in inputs.series}


def _ears_tail(score: float) -> float:
    """EARS estimates mean and deviation from seven weeks, so its score follows Student's t and not the normal law."""
    return float(stdtr(BASELINE_WEEKS - 1, -score / math.sqrt(1 + 1 / BASELINE_WEEKS)))


def _carry_forward(sentinels: Sequence[int | None], breaks: set[int]) -> list[int | None]:
    carried: list[int | None] = []
    for position, number in enumerate(sentinels):
        carried.append(carried[-1] if number is None and carried and position not in breaks else number)
    return carried


def _per_sentinel(count: int | None, sentinels: int | None) -> float | None:
    if count is not None and sentinels:
        return count / sentinels
    return 0.0 if count == 0 else None


def _stretches(counts: Sequence[int | None], breaks: set[int]) -> Iterator[tuple[int, int]]:
    """The runs of comparable weeks: from the first report after each break to the next break."""
    edges = sorted({0, len(counts), *(position for position in breaks if 0 < position < len(counts))})
    for start, stop in pairwise(edges):
        reported = next((position for position in range(start, stop) if counts[position] is not None), None)
        if reported is not None:
            yield reported, stop


def _test(
    counts: Sequence[int | None], sentinels: Sequence[int | None], settings: Settings, first: int
) -> dict[int, Verdict]:
    """Farrington where it is wanted and can be fitted; with `auto`, EARS in all other weeks."""
    # Weeks before the first known number take that number, which leaves their own tests as they were.
    earliest = next(filter(None, sentinels), 1)
    exposure = [number or earliest for number in sentinels]
    verdicts = _farrington(counts, exposure, settings, first) if settings.method in {"auto", "farrington"} else {}
    left = [at for at in range(first, len(counts)) if at not in verdicts]
    if left and settings.method in {"auto", "ears"}:
        stop = left[-1] + 1
        verdicts = _ears(counts[:stop], exposure[:stop], settings, left[0]) | verdicts
    return verdicts


def _ears(counts: Sequence[int | None], exposure: list[int], settings: Settings, first: int) -> dict[int, Verdict]:
    first = max(first, HISTORY[settings.ears_variant])
    if first >= len(counts):
        return {}
    result = ears(counts, first, settings.ears_variant, settings.ears_alpha, settings.min_sd, exposure)
    alarms = set(result.alarms)
    return {
        at: Verdict(
            method="ears",
            expected=expected,
            upper=upper,
            p=None if score is None or settings.ears_variant == "C3" else _ears_tail(score),
            alarm=at in alarms,
        )
        for at, (expected, upper, score) in enumerate(
            zip(result.expected, result.upper, result.score, strict=True), first
        )
        if expected is not None and upper is not None
    }


def _farrington(
    counts: Sequence[int | None], exposure: list[int], settings: Settings, first: int
) -> dict[int, Verdict]:
    least_years = min(TREND_YEARS, settings.years) if settings.method == "auto" else 1
    verdicts = {}
    for years, group in groupby(range(first, len(counts)), lambda at: min(settings.years, (at - HALF_WINDOW) // YEAR)):
        if years < least_years:
            continue
        weeks = list(group)
        stop = weeks[-1] + 1
        cases, sentinels = tuple(counts[:stop]), tuple(exposure[:stop])
        result = _remembered_farrington(cases, weeks[0], years, HALF_WINDOW, settings.farrington_alpha, sentinels)
        for at, expected, upper, p in zip(weeks, result.expected, result.upper, result.p, strict=True):
            if expected is not None and upper is not None:
                verdicts[at] = Verdict("farrington", expected, upper, p, at in result.alarms, years)
    return verdicts
