"""One run of a monitor: read, see whether anything changed, analyse, store, prune, and tell the alerts."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from apps.alerts.signals import Kind, Report
from apps.common.disclosure import exact_counts
from apps.common.version import VERSION
from apps.watching import storage
from apps.watching.alerting import hand_over
from apps.watching.kinds import FindingsT, InputsT, MonitorKind, MonitorT
from apps.watching.models import Run, Snapshot
from apps.watching.retention import RunRecord, expired_runs
from apps.watching.turns import lock_monitor, take_turns


@dataclass(frozen=True)
class RunContent(Generic[InputsT, FindingsT]):
    inputs: InputsT
    findings: FindingsT


def read_run(kind: MonitorKind[Any, InputsT, FindingsT], run: Run) -> RunContent[InputsT, FindingsT]:
    """What the run read and found, as it was then."""
    if run.snapshot_id is None:
        return RunContent(*kind.read_old_run(run))
    stored = storage.unpack(run)
    return RunContent(kind.inputs_from_json(stored["inputs"]), kind.findings_from_json(stored["findings"]))


def run_monitors(
    kind: MonitorKind[MonitorT, Any, Any],
    monitors: QuerySet[MonitorT],
    progress: Callable[[int, int], None] | None = None,
) -> list[Run]:
    """Each monitor's latest run afterwards. Safe to repeat: unchanged inputs add no run and change no alert.

    Take `monitors` from `with_deleted`.
    """
    turns = take_turns([monitor.signal_source for monitor in monitors.all()])
    runs = []
    # They are loaded again, since their settings too must be read after the turn is taken.
    for done, monitor in enumerate(monitors.all()):
        if progress:
            progress(done, len(turns))
        with exact_counts():
            if monitor.signal_source in turns and (run := _run_monitor(kind, monitor, turns[monitor.signal_source])):
                runs.append(run)
    return runs


def _run_monitor(kind: MonitorKind[Any, Any, Any], monitor: Any, turn: int) -> Run | None:
    inputs = kind.read_inputs(monitor)
    stored_inputs = storage.as_stored(kind.inputs_to_json(inputs))
    digest = storage.digest_of(stored_inputs)
    previous = monitor.runs.first()
    earlier = None
    if previous and previous.snapshot_id:
        earlier = storage.unpack(previous)

    is_unchanged = earlier is not None and (previous.digest, previous.version) == (digest, VERSION)
    if earlier and is_unchanged:
        stored_findings = earlier["findings"]
    else:
        stored_findings = storage.as_stored(kind.findings_to_json(kind.analyse(inputs)))
    # The alerts get the findings as they are stored, so that they say what the run's page says.
    findings = kind.findings_from_json(stored_findings)
    report = kind.report(monitor, inputs, findings)
    signal_keys = _signal_keys(report)

    run = previous
    if not is_unchanged:
        content = {"inputs": stored_inputs, "findings": stored_findings, "signals": signal_keys}
        packed = storage.pack(monitor.signal_source, content)
        run = monitor.runs.model(
            monitor=monitor,
            version=VERSION,
            digest=digest,
            summary=kind.summarise(inputs, findings),
            raised_alarm=not set(signal_keys).issubset(earlier["signals"] if earlier else ()),
            period_end=report.end,
            snapshot=packed.snapshot,
            patch=packed.patch,
        )

    with transaction.atomic():
        current = lock_monitor(monitor, turn)
        if current is None:
            return None
        if monitor.runs.values_list("pk", flat=True).first() == (previous and previous.pk):
            if not is_unchanged:
                _store(run, monitor)
            hand_over(current, report)
            return run
        # An earlier turn stored a run meanwhile, so what was compared and packed above is out of date.
        transaction.set_rollback(True)
    return _run_monitor(kind, monitor, turn)


def _signal_keys(report: Report) -> list[str]:
    """Short names that tell a new signal from one whose figures were revised.

    Levels are left out: in a wave every centre has one every week, and each centre's report would keep a run.
    """
    keys = []
    for signal in sorted(report.signals, key=lambda signal: signal.end):
        if signal.raises_alert and signal.kind != Kind.LEVEL:
            identity = [signal.topic, signal.method, signal.areas[0], signal.end.isoformat()]
            keys.append(storage.digest_of(identity)[:10])
    return keys


def _store(run: Any, monitor: Any) -> None:
    if run.snapshot.pk is None:
        run.snapshot.save()
    run.save()

    # The first release's runs have no snapshot. They are left as they are.
    runs = monitor.runs.exclude(snapshot=None)
    records = [RunRecord(*row) for row in runs.values_list("pk", "created_at", "period_end", "raised_alarm")]
    if expired := expired_runs(records, timezone.now()):
        runs.filter(pk__in=expired).delete()
        unused = Snapshot.objects.filter(source=monitor.signal_source).exclude(pk__in=runs.values("snapshot"))
        unused.only("pk").delete()
