"""What a weekly monitor would have done, and how well it finds a rise added to the real series."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

import numpy as np
from django.utils.translation import gettext_lazy as _

from apps.alerts.replay import Detection, Replay, Track, build_replay
from apps.monitoring.weekly.detection import Week, assess, assess_all
from apps.monitoring.weekly.display.wording import LEVELS, METHOD_NAMES
from apps.monitoring.weekly.findings import signals_of
from apps.monitoring.weekly.inputs import Inputs, Series
from apps.monitoring.weekly.weeks import WEEKS_PER_YEAR, sunday_of

MOST_INCREASE, LONGEST_RISE = 100, 26
TRIALS = 100
SEED = 0

REVISIONS_NOTE = _("The replay uses the counts as they stand today, later corrections included.")
RISE_NOTE = _(
    "Each trial picks an area and a week that followed a week without a signal, and adds random cases in proportion "
    "to the counts around it. Weeks with no cases around them are not picked."
)


@dataclass(frozen=True)
class Rise:
    increase: float
    duration: int


def replay(inputs: Inputs, rise: Rise | None = None) -> Replay:
    """`inputs` must hold at least one series."""
    judged = assess_all(inputs)
    signals = [signal for area, weeks in judged.items() for week in weeks for signal in signals_of(inputs, area, week)]
    tracks = []
    for method, name in METHOD_NAMES.items():
        tested = [week.monday for weeks in judged.values() for week in weeks if _tested_by(method, week)]
        if tested:
            tracks.append(
                Track(
                    method=method,
                    method_name=name,
                    periods=len(set(tested)),
                    tests=len(tested),
                    signals=[signal for signal in signals if signal.method == method],
                    detection=_detection(inputs, judged, method, rise) if rise else None,
                )
            )
    return build_replay(
        start=inputs.first,
        end=sunday_of(inputs.mondays[-1]),
        periods_per_year=WEEKS_PER_YEAR,
        periods=len({week.monday for weeks in judged.values() for week in weeks if week.tested}),
        tracks=tracks,
        notes=[REVISIONS_NOTE, RISE_NOTE] if rise else [REVISIONS_NOTE],
    )


def _tested_by(method: str, week: Week) -> bool:
    if method == LEVELS:
        return week.has_level_test
    return week.count is not None and week.verdict is not None and week.verdict.method == method


def _alarms(method: str, week: Week) -> bool:
    return _tested_by(method, week) and (week.level is not None if method == LEVELS else week.alarm)


def _delay(method: str, weeks: Sequence[Week]) -> int | None:
    return next((delay for delay, week in enumerate(weeks) if _alarms(method, week)), None)


def _usual(series: Series, at: int) -> float:
    return fmean([count for count in series.counts[max(0, at - 2) : at + 3] if count is not None] or [0])


def _detection(inputs: Inputs, judged: Mapping[str, Sequence[Week]], method: str, rise: Rise) -> Detection:
    starts = [
        (series, at)
        for series in inputs.series
        for at in range(1, len(series.counts) - rise.duration + 1)
        if _tested_by(method, judged[series.area][at])
        and not _alarms(method, judged[series.area][at - 1])
        and _usual(series, at) > 0
    ]
    # The levels need no statistical test, which takes most of a trial's time.
    tried = replace(inputs, settings=replace(inputs.settings, method="none")) if method == LEVELS else inputs
    rng = np.random.default_rng(SEED)
    delays, unaided = [], []
    for choice in rng.permutation(len(starts))[:TRIALS]:
        series, start = starts[choice]
        stop = start + rise.duration
        counts = series.counts[:start] + [
            None if count is None else count + int(rng.poisson((rise.increase - 1) * _usual(series, at)))
            for at, count in enumerate(series.counts[start:stop], start)
        ]
        delays.append(_delay(method, assess(tried, replace(series, counts=counts), slice(start, stop))))
        unaided.append(_delay(method, judged[series.area][start:stop]) is not None)
    return Detection(
        increase=rise.increase,
        duration=rise.duration,
        delays=tuple(delays),
        chance_without_rise=fmean(unaided) if unaided else None,
    )
