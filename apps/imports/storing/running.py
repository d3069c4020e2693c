"""Reading, storing and undoing all the files of an import."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.actors import Actor
from apps.accounts.audit import audit
from apps.areas.scope import forget_scope
from apps.common.errors import InputError
from apps.common.garbage import collector_paused
from apps.common.records import Record
from apps.common.sheets import FileProblem, UnreadableError
from apps.common.sheets.limits import MAX_PROBLEMS
from apps.common.text import N_
from apps.imports.models import Import, ImportFile, ImportStatus
from apps.imports.reading.originals import CASE_LIST
from apps.imports.storing import area_lists, lists, snapshots
from apps.imports.storing.cases import CasesPlan
from apps.imports.storing.counts import CountsPlan
from apps.imports.storing.plans import Plan, Preview, Progress, Setting
from apps.imports.storing.records import RecordsPlan
from apps.imports.storing.resent import pass_to_later_copy
from apps.registry.actions import revert_revision
from apps.registry.anomalies.actions import restore_cases
from apps.registry.counts.storage import lock_registry
from apps.registry.models import Revision

MOST_RECORDS_WHILE_WAITING = 60_000


class TooLargeToWaitError(Exception):
    """A small file has turned out to give many records, as a case list with its zeros does."""


def _case_list_plan(setting: Setting, file: ImportFile) -> Plan:
    from apps.imports.storing.case_lists import CaseListPlan  # Only a case list waits for pandas.

    return CaseListPlan(setting, file)


# In the order of storing: the files that add areas and causes come before those that may use them.
PLANS: dict[str, Callable[[Setting, ImportFile], Plan]] = {
    "causes": lists.CausesPlan,
    "mergers": area_lists.MergersPlan,
    "jurisdictions": area_lists.JurisdictionsPlan,
    "medical_districts": area_lists.MedicalDistrictsPlan,
    "boundaries": lists.BoundariesPlan,
    "sites": lists.SitesPlan,
    "counts": CountsPlan,
    CASE_LIST: _case_list_plan,
    "cases": CasesPlan,
}
_ONLY_DATA = {"counts", CASE_LIST, "cases", ""}

Transaction = Callable[[], AbstractContextManager[None]]


class _Run:
    """One pass over an import's files, which leaves each with a preview."""

    def __init__(self, actor: Actor, batch: Import, progress: Progress, *, is_awaited: bool = False) -> None:
        self.actor, self.batch, self.progress, self.is_awaited = actor, batch, progress, is_awaited
        self.files = sorted(batch.files.filter(skipped=False), key=lambda file: ["", *PLANS].index(file.holds))
        self.changes_areas = any(file.holds not in _ONLY_DATA for file in self.files)
        self.previews = {file.pk: Preview() for file in self.files}
        self._given: dict[tuple, tuple[Record, str]] = {}

    def plans(self) -> Iterator[tuple[ImportFile, Plan]]:
        """Each is made when it is asked for, so that it sees what the files before it have changed."""
        setting = None
        for position, file in enumerate(self.files):
            self.progress(position / len(self.files))
            setting = setting or Setting(self.actor, self.batch)
            remarks = [FileProblem(**remark) for remark in file.remarks]
            if not file.holds or (file.holds == CASE_LIST and not file.size):
                self.previews[file.pk].errors = remarks
                continue
            with self.noting(file):
                plan = PLANS[file.holds](setting, file)
                if self.is_awaited and plan.size > MOST_RECORDS_WHILE_WAITING:
                    raise TooLargeToWaitError
                plan.preview.warnings[:0] = remarks
                self.previews[file.pk] = plan.preview
                if isinstance(plan, RecordsPlan) and len(self.files) > 1:
                    self._check_against_other_files(plan, file)
            if not self.previews[file.pk].errors:
                yield file, plan
            if file.holds not in _ONLY_DATA or self.changes_areas:
                forget_scope(self.actor)
                setting = None

    def progress_of(self, file: ImportFile) -> Progress:
        position = self.files.index(file)
        return lambda share: self.progress((position + 0.3 + 0.7 * share) / len(self.files))

    @contextmanager
    def noting(self, file: ImportFile) -> Iterator[None]:
        try:
            yield
        except UnreadableError as error:
            self.previews[file.pk].errors += error.problems
        except (InputError, PermissionDenied) as error:
            self.previews[file.pk].errors.append(FileProblem("%(text)s", {"text": str(error)}))

    def is_blocked(self) -> bool:
        return not self.files or any(preview.blocks for preview in self.previews.values())

    def save(self, status: str) -> None:
        for file in self.files:
            ImportFile.objects.filter(pk=file.pk).update(preview=self.previews[file.pk].to_json())
        for name in ("new", "changed", "unchanged"):
            setattr(self.batch, name, sum(getattr(preview, name) for preview in self.previews.values()))
        self.batch.status = status
        self.batch.stored_at = timezone.now() if status == ImportStatus.STORED else None
        self.batch.save(update_fields=["status", "new", "changed", "unchanged", "stored_at"])

    def _check_against_other_files(self, plan: RecordsPlan, file: ImportFile) -> None:
        message = N_("The file %(name)s gives another number for this cell. Leave one of the two files out.")
        for part in plan.parts:
            for index, record in enumerate(part.cells.records):
                earlier, name = self._given.setdefault((part.source, *record[:6]), (record, file.name))
                if earlier.value != record.value and len(plan.preview.errors) < MAX_PROBLEMS:
                    plan.preview.errors.append(part.problem(index, message, name=name))


@collector_paused()
def read_files(
    actor: Actor, batch: Import, progress: Progress, finishing: Transaction, is_awaited: bool = False
) -> None:
    """Work out the preview. Changes to areas are tried in a transaction that is then rolled back."""
    run = _Run(actor, batch, progress, is_awaited=is_awaited)
    with transaction.atomic() if run.changes_areas else nullcontext():
        for file, plan in run.plans():
            with run.noting(file):
                plan.compare(run.progress_of(file))
        if run.changes_areas:
            transaction.set_rollback(True)
    forget_scope(actor)
    with finishing():
        run.save(ImportStatus.BLOCKED if run.is_blocked() else ImportStatus.READY)


@collector_paused()
def store_files(
    actor: Actor, batch: Import, progress: Progress, finishing: Transaction, is_awaited: bool = False
) -> None:
    """All or nothing. The files are read again, since areas and matches may have changed after the preview."""
    run = _Run(actor, batch, progress, is_awaited=is_awaited)
    # On SQLite the transaction holds up every other writer, so read before it where that is possible.
    plans = run.plans() if run.changes_areas else list(run.plans())
    with finishing():
        lock_registry()
        with transaction.atomic():
            for file, plan in plans:
                with run.noting(file):
                    if run.is_blocked():
                        plan.compare(run.progress_of(file))
                    else:
                        ImportFile.objects.filter(pk=file.pk).update(undo=plan.store(run.progress_of(file)))
            transaction.set_rollback(run.is_blocked())
        run.save(ImportStatus.BLOCKED if run.is_blocked() else ImportStatus.STORED)
        if not run.is_blocked():
            audit(actor, "import.store", batch, number=batch.pk, new=batch.new, changed=batch.changed)


def undo_files(
    actor: Actor, batch: Import, progress: Progress, finishing: Transaction, is_awaited: bool = False
) -> None:
    """A figure that another stored import also holds stays."""
    if is_awaited and batch.new + batch.changed + batch.unchanged > MOST_RECORDS_WHILE_WAITING:
        raise TooLargeToWaitError
    files = _Run(actor, batch, progress).files
    with finishing():
        lock_registry()
        for done, file in enumerate(reversed(files)):
            progress(done / len(files))
            if pass_to_later_copy(file):
                continue
            for revision in Revision.objects.filter(pk__in=file.undo.get("revisions", [])).order_by("-pk"):
                revert_revision(actor=actor, revision=revision)
            if file.undo.get("cases"):
                restore_cases(actor=actor, before=file.undo["cases"])
            if file.holds not in _ONLY_DATA | {"causes"} and not actor.is_administrator:
                raise PermissionDenied(_("Only an administrator may do this."))
            snapshots.restore(file.undo.get("rows", {}))
        batch.status = ImportStatus.UNDONE
        batch.save(update_fields=["status"])
        audit(actor, "import.undo", batch, number=batch.pk)
