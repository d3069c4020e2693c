from collections.abc import Mapping, Sequence
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils.translation import gettext as _

from apps.accounts.actors import Actor, require_editor, user_or_none
from apps.accounts.audit import audit
from apps.areas.hierarchy import load_hierarchy
from apps.areas.scope import may_edit, require_editor_of
from apps.clusters import replaying, running
from apps.clusters.alerting import part_shared_signals, report_run
from apps.clusters.checking import with_options
from apps.clusters.design import Analysis
from apps.clusters.due import WATCHED_PERIODS
from apps.clusters.files import TextFile
from apps.clusters.jobs import SCHEDULE
from apps.clusters.models import Replay, SavedScan, Scan
from apps.clusters.preparation import held_span, last_studied_period, prepare_study, reads_too_much_for_a_request
from apps.clusters.queries import past_runs
from apps.clusters.study import Study
from apps.clusters.uploads import read_uploads
from apps.common.disclosure import exact_counts
from apps.common.errors import InputError
from apps.common.periods import Unit
from apps.common.version import VERSION
from apps.jobs.actions import cancel_group, enqueue
from apps.jobs.models import UNFINISHED, Status
from apps.watching.actions import delete_monitor
from apps.watching.alerting import has_signalled

Options = Mapping[str, Any]


def may_change(actor: Actor, design: Scan | SavedScan) -> bool:
    if design.area_id:
        return may_edit(actor, design.area_id)
    return actor.is_administrator or (actor.can_edit and design.created_by == actor)


def _require_may_change(actor: Actor, design: Scan | SavedScan) -> None:
    require_editor(actor)
    if not may_change(actor, design):
        raise PermissionDenied(_("This scan covers areas outside your scope."))


def draft_scan(*, actor: Actor, options: Options) -> tuple[Scan, Study | None]:
    """A scan of the registry as it would run, checked and with its time estimated, but not stored.

    Without a study if it reads too much for a request: its counts are then checked only when it runs.
    """
    require_editor(actor)
    scan = with_options(Scan(created_by=user_or_none(actor)), options)
    if not scan.area_id:
        raise InputError(_("This field is required."), field="kind")
    require_editor_of(actor, [scan.area_id])
    with exact_counts():  # the reference rates may be those of an area outside the actor's scope
        scan.last_period = last_studied_period(scan, scan.last_period).text
        if reads_too_much_for_a_request(scan):
            return scan, None
        study = prepare_study(scan, scan.last_period)
    running.plan(scan, study)
    return scan, study


def draft_file_scan(*, actor: Actor, files: Sequence[TextFile], options: Options) -> tuple[Scan, Study]:
    require_editor(actor)
    scan, study = read_uploads(files, options)
    scan.created_by = user_or_none(actor)
    return scan, study


def start_scan(*, actor: Actor, options: Options) -> Scan:
    scan, study = draft_scan(actor=actor, options=options)
    return _start(actor, scan, study.packed if study else None)


def start_file_scan(*, actor: Actor, files: Sequence[TextFile], options: Options) -> Scan:
    scan, study = draft_file_scan(actor=actor, files=files, options=options)
    return _start(actor, scan, study.packed)


def repeat_scan(*, actor: Actor, scan: Scan) -> Scan:
    """Run again on the inputs that the run kept. A run that did not finish is made up for, with its alerts."""
    _require_may_change(actor, scan)
    if not scan.may_be_repeated:
        raise InputError(_("This run did not finish, and its counts or settings have since changed."))
    again = Scan(
        **scan.options(),
        name=scan.name,
        last_period=scan.last_period,
        saved_id=scan.saved_id,
        repeat_of_id=scan.pk if scan.status == Status.DONE else scan.repeat_of_id,
        created_by=user_or_none(actor),
        version=VERSION,
        digest=scan.digest,
        estimated_seconds=scan.estimated_seconds,
        part_count=scan.part_count,
    )
    return _start(actor, again, bytes(scan.input.packed))


@transaction.atomic
def _start(actor: Actor, scan: Scan, packed_study: bytes | None) -> Scan:
    if packed_study is None:
        running.launch_unplanned(scan)
    else:
        running.launch(scan, packed_study)
    audit(actor, "scan.start", scan, kind=scan.kind, category=scan.category, repeat_of=scan.repeat_of_id)
    return scan


@transaction.atomic
def cancel_scan(*, actor: Actor, scan: Scan) -> None:
    _require_may_change(actor, scan)
    if running.stop(scan.pk, Status.CANCELLED):
        audit(actor, "scan.cancel", scan)
    scan.refresh_from_db()


def save_scan(*, actor: Actor, options: Options, saved: SavedScan | None = None, first_periods: int = 1) -> SavedScan:
    """Make or change a saved scan. If it is on, it runs at once on its latest `first_periods` periods."""
    require_editor(actor)
    if saved:
        _require_may_change(actor, saved)
    saved = saved or SavedScan(created_by=user_or_none(actor))
    before, was_on = saved.options(), saved.enabled
    with_options(saved, {"name": saved.name, **options})
    is_redesigned = saved.options() != before
    if is_redesigned:
        _check_saved(actor, saved)
    with transaction.atomic():
        saved.save()
        if is_redesigned:
            _drop_replay(saved)
        if saved.enabled != was_on:
            _report_again(saved)
        if saved.enabled:
            SCHEDULE.queue([saved], actor, periods=first_periods)
        audit(actor, "saved_scan.save", saved, id=saved.pk, active=saved.enabled)
    return saved


def _report_again(saved: SavedScan) -> None:
    """The alerts learn that the scan has stopped watching, or get what they did not take from it meanwhile."""
    standing = list(past_runs(Scan.objects.all(), saved.pk).values())
    for scan in saved.scans.filter(pk__in=standing[-WATCHED_PERIODS:]).order_by("last_period"):
        scan.saved, scan.created_by = saved, None  # nobody has just asked for this run
        report_run(scan)


def _check_saved(actor: Actor, saved: SavedScan) -> None:
    if saved.analysis == Analysis.RETROSPECTIVE:
        message = _("A saved scan watches the present. Choose space only, or clusters that last until now.")
        raise InputError(message, field="analysis")
    if saved.unit == Unit.YEARS:
        raise InputError(_("Pooled years can be scanned once, but not watched."), field="unit")
    if saved.alpha <= 1 / (saved.replicates + 1):
        raise InputError(_("With so few replicates, p can never be under this level."), field="replicates")
    draft_scan(actor=actor, options=saved.options())


@transaction.atomic
def delete_saved_scan(*, actor: Actor, saved: SavedScan) -> None:
    """Its finished runs stay, because alerts link to them."""
    _require_may_change(actor, saved)
    part_shared_signals()
    if not has_signalled(saved):  # else a run under way may be a correction of its alerts
        for scan_id in saved.scans.filter(status__in=UNFINISHED).values_list("pk", flat=True):
            running.stop(scan_id, Status.CANCELLED)
    _drop_replay(saved)
    saved.enabled = False
    _report_again(saved)
    delete_monitor(actor=actor, monitor=saved)


def start_replay(
    *, actor: Actor, saved: SavedScan, periods: int, increase: float | None, duration: int, trials: int
) -> Replay:
    """Walk through the latest `periods`. An `increase` is also added to a few neighbouring regions, `trials` times."""
    _require_may_change(actor, saved)
    if increase is not None and not increase > 1:
        raise InputError(_("Enter a number."), field="increase")
    scan, study = draft_scan(actor=actor, options=saved.options())
    if study:
        replaying.require_quick(scan.estimated_seconds)
    span = held_span(saved, load_hierarchy())[-periods:]
    with transaction.atomic():
        _drop_replay(saved)
        replay = Replay.objects.create(
            saved=saved,
            last_period=span[-1].text,
            periods=len(span),
            increase=increase,
            duration=duration,
            trials=trials if increase else 0,
        )
        enqueue(
            replaying.replay_steps,
            {"replay_id": replay.pk},
            actor=actor,
            group=replay.job_group,
            area=saved.area_id,
            url=saved.get_absolute_url(),
        )
        audit(actor, "saved_scan.replay", saved, id=saved.pk, periods=periods, increase=increase)
    return replay


@transaction.atomic
def cancel_replay(*, actor: Actor, saved: SavedScan) -> None:
    _require_may_change(actor, saved)
    _drop_replay(saved)
    audit(actor, "saved_scan.cancel_replay", saved, id=saved.pk)


def _drop_replay(saved: SavedScan) -> None:
    for replay in Replay.objects.filter(saved=saved):
        cancel_group(replay.job_group)
        replay.delete()
