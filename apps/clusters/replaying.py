"""What a saved scan would have done: the scan itself, period by period, on earlier data only. It sends nothing."""

import time
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from apps.accounts.actors import Actor
from apps.alerts.replay import Detection, Track, build_replay
from apps.alerts.replay import Replay as ReplayResult
from apps.areas.atlas import Atlas
from apps.areas.scope import in_scope
from apps.clusters import jobs
from apps.clusters.alerting import is_signal, signal_of
from apps.clusters.design import DAYS_IN
from apps.clusters.models import Replay
from apps.clusters.preparation import History, build_study, needed_periods, read_history
from apps.clusters.running import PART_SECONDS, interruptibly
from apps.clusters.wording import method_name, replay_notes
from apps.common.errors import InputError
from apps.common.periods import Period, parse_period, period_range
from apps.jobs.actions import enqueue
from apps.jobs.context import JobContext
from apps.jobs.models import Status
from apps.methods.errors import MethodError
from apps.methods.scan import Scanner, finish

RISE_REGIONS = 5

Step = dict[str, Any] | None  # None where nothing could be tested


def advance(context: JobContext, replay_id: int) -> None:
    """Take the next steps for a few seconds, then queue again, so that more urgent jobs get their turn."""
    replay = Replay.objects.select_related("saved").filter(pk=replay_id).first()
    if replay is None or replay.is_finished:
        return
    walk = _Walk(replay, context)
    deadline = time.monotonic() + 2 * PART_SECONDS
    while replay.progress < 1:
        position = len(replay.steps)
        is_period = position < replay.periods
        replay.steps.append(walk.scan(walk.history, walk.span[position]) if is_period else walk.trial(position))
        if time.monotonic() > deadline:
            break
    status = Status.DONE if replay.progress == 1 else Status.RUNNING
    with context.finishing():
        Replay.objects.filter(pk=replay.pk).update(steps=replay.steps, status=status)
        if status == Status.RUNNING:
            job = context.job
            enqueue(jobs.replay_steps, job.params, actor=context.actor, group=job.group, area=job.area_id, url=job.url)


def _span(replay: Replay) -> list[Period]:
    last = parse_period(replay.last_period)
    return period_range(last.shift(1 - replay.periods), last)


class _Walk:
    def __init__(self, replay: Replay, context: JobContext) -> None:
        self.replay, self.saved, self.context = replay, replay.saved, context
        self.span = _span(replay)
        self.history = read_history(self.saved, needed_periods(self.saved, self.span[0], self.span[-1]), Atlas())

    def scan(self, history: History, period: Period) -> Step:
        try:
            study = build_study(self.saved, history, period)
            scanner = Scanner(study.problem, self.saved.settings(study.basis.dispersion))
        except (InputError, MethodError):
            return None

        def analyse() -> list[dict[str, Any]]:
            maxima = [maximum for chunk in range(len(scanner.chunk_sizes)) for maximum in scanner.null_maxima(chunk)]
            return [asdict(cluster) for cluster in finish(scanner.settings, scanner.find_clusters(), maxima).clusters]

        clusters = interruptibly(analyse, scanner, self.context)
        return {"periods": study.periods, "signals": [found for found in clusters if is_signal(self.saved, found)]}

    def trial(self, number: int) -> Step:
        """Add a rise to some neighbouring regions, and count the periods until a signal includes one of them."""
        replay, random = self.replay, np.random.default_rng([self.saved.seed, number])
        tested = [position for position, step in enumerate(replay.steps[: replay.periods]) if step]
        if len(tested) < replay.duration or replay.increase is None:
            return None
        first = random.integers(len(tested) - replay.duration + 1)
        positions = tested[first : first + replay.duration]
        zone = self._zone(self.span[positions[0]], random)
        raised = replace(self.history, cases=self.history.cases.copy())

        def hits(step: Step) -> bool:
            return step is not None and any(zone.intersection(signal["ids"]) for signal in step["signals"])

        without_rise = any(hits(replay.steps[position]) for position in positions)
        for delay, period in enumerate(self.span[position] for position in positions):
            study = build_study(self.saved, self.history, period)
            assert study.timeline
            for code, expected in zip(study.problem.ids, study.timeline.expected[-1], strict=True):
                if code in zone and expected:
                    cell = raised.codes.index(code), raised.periods.index(period)
                    raised.cases[cell] += random.poisson((replay.increase - 1) * expected)
            if hits(self.scan(raised, period)):
                return {"delay": delay, "without_rise": without_rise}
        return {"delay": None, "without_rise": without_rise}

    def _zone(self, period: Period, random: np.random.Generator) -> set[str]:
        """A random region, grown by random neighbours."""
        problem = build_study(self.saved, self.history, period).problem
        assert problem.links is not None
        zone = [int(random.integers(problem.region_count))]
        while len(zone) < min(RISE_REGIONS, problem.region_count // 3):
            inside = np.isin(problem.links, zone)
            frontier = np.unique(problem.links[inside[:, ::-1] & ~inside])
            if not frontier.size:
                break
            zone.append(int(random.choice(frontier)))
        return {problem.ids[region] for region in zone}


def replay_result(replay: Replay, actor: Actor) -> ReplayResult:
    """A finished replay as this actor may see it."""
    saved, span = replay.saved, _span(replay)
    tested = [step for step in replay.steps[: replay.periods] if step]
    trials = [step for step in replay.steps[replay.periods :] if step]
    signals = [
        signal_of(saved, cluster, step["periods"], saved.get_absolute_url())
        for step in tested
        for cluster in step["signals"]
        if any(in_scope(actor, code) for code in cluster["ids"])
    ]
    detection = None
    if trials and replay.increase:
        detection = Detection(
            increase=replay.increase,
            duration=replay.duration,
            delays=tuple(trial["delay"] for trial in trials),
            chance_without_rise=sum(trial["without_rise"] for trial in trials) / len(trials),
        )
    track = Track(
        method=f"scan-{saved.shape}",
        method_name=method_name(saved),
        periods=len(tested),
        tests=len(tested),
        signals=signals,
        detection=detection,
    )
    result = build_replay(
        start=span[0].start,
        end=span[-1].end,
        periods_per_year=round(365 / DAYS_IN[saved.unit]),
        tracks=[track],
        notes=replay_notes(untested=replay.periods - len(tested), rise_regions=RISE_REGIONS if detection else 0),
    )
    return result if actor.can_edit and in_scope(actor, saved.area_id or "") else result.without_small_counts()
