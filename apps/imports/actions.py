"""Small imports are read, stored and undone while the user waits; large ones by a worker."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Sum
from django.utils.translation import gettext as _

from apps.accounts.actors import Actor, require_editor, user_or_none
from apps.accounts.audit import audit
from apps.areas.models import Area
from apps.areas.scope import require_editor_of
from apps.common.errors import InputError
from apps.common.exports import csv_bytes
from apps.common.records import Record
from apps.common.sheets.limits import MAX_FILES, MAX_UNPACKED_BYTES, MEGABYTE
from apps.imports import jobs
from apps.imports.models import OPEN, Import, ImportFile, ImportStatus, Match, Subject
from apps.imports.reading.answers import Answers
from apps.imports.storing.originals import open_upload
from apps.imports.storing.plans import Preview
from apps.imports.storing.running import read_files, store_files, undo_files
from apps.jobs.actions import enqueue
from apps.registry.models import Category

LARGEST_WHILE_WAITING = 100_000  # bytes
_STEPS = {
    ImportStatus.READING: (read_files, jobs.read),
    ImportStatus.STORING: (store_files, jobs.store),
    ImportStatus.UNDOING: (undo_files, jobs.undo),
}


def upload_files(
    *,
    actor: Actor,
    uploads: Iterable[tuple[str, bytes]],
    answers: Answers | None = None,
    home_only: bool = False,
    skip_unknown: bool = False,
    store: bool = False,
    wait: bool = False,
) -> Import:
    """Keep the files and preview them, or with `store` store them if nothing is in the way."""
    require_editor(actor)
    files: list[ImportFile] = []
    for name, content in uploads:
        files += open_upload(name, content)
        if len(files) > MAX_FILES or sum(file.size for file in files) > MAX_UNPACKED_BYTES:
            message = _("One import takes at most %(files)s files and %(size)s MB.")
            raise InputError(message % {"files": MAX_FILES, "size": MAX_UNPACKED_BYTES // MEGABYTE}, field="files")
    if not files:
        raise InputError(_("Choose at least one file."), field="files")
    title = files[0].name if len(files) == 1 else f"{files[0].name[:180]} (+{len(files) - 1})"
    with transaction.atomic():
        batch = Import.objects.create(
            title=title,
            user=user_or_none(actor),
            status=ImportStatus.BLOCKED,
            home_only=home_only,
            skip_unknown=skip_unknown,
        )
        for file in files:
            file.batch, file.answers = batch, asdict(answers or Answers())
            file.save()
        audit(actor, "import.upload", batch, number=batch.pk, files=len(files))
    return _start(actor, batch, ImportStatus.STORING if store else ImportStatus.READING, OPEN, wait=wait)


@transaction.atomic
def type_in_counts(*, actor: Actor, records: Sequence[Record]) -> Import:
    """Typed counts become an import of their own, so that they are listed and can be undone like a file."""
    typed = _("Typed in")
    name = f"{typed} {records[0].area} {records[0].period}.csv"
    batch = upload_files(actor=actor, uploads=[(name, csv_bytes([Record._fields, *records]))], store=True, wait=True)
    if batch.status != ImportStatus.STORED:
        raise InputError(Preview.from_json(batch.files.get().preview).obstacles()[0].message)
    return batch


def answer_import(
    *,
    actor: Actor,
    batch: Import,
    answers: Mapping[int, Answers] | None = None,
    skipped: Mapping[int, bool] | None = None,
    matches: Iterable[Match] = (),
    successors: Mapping[str, str] | None = None,
    home_only: bool | None = None,
    skip_unknown: bool | None = None,
) -> Import:
    """Take the user's answers, for files by their ids, and read the files again. Matches are remembered."""
    with transaction.atomic():
        _claim(actor, batch, OPEN)
        for number, answer in (answers or {}).items():
            batch.files.filter(pk=number).update(answers=asdict(answer))
        for number, is_skipped in (skipped or {}).items():
            batch.files.filter(pk=number).update(skipped=is_skipped, preview={})
        for match in matches:
            _remember(actor, match)
        batch.successors = _checked_successors(actor, {**batch.successors, **(successors or {})})
        batch.home_only = batch.home_only if home_only is None else home_only
        batch.skip_unknown = batch.skip_unknown if skip_unknown is None else skip_unknown
        batch.status = ImportStatus.BLOCKED
        batch.save()
        audit(actor, "import.answer", batch, number=batch.pk)
    return _start(actor, batch, ImportStatus.READING, OPEN)


def store_import(*, actor: Actor, batch: Import, successors: Mapping[str, str] | None = None) -> Import:
    if successors:
        with transaction.atomic():
            _claim(actor, batch, [ImportStatus.READY])
            batch.successors = _checked_successors(actor, successors)
            batch.save(update_fields=["successors"])
    return _start(actor, batch, ImportStatus.STORING, [ImportStatus.READY])


def undo_import(*, actor: Actor, batch: Import) -> Import:
    return _start(actor, batch, ImportStatus.UNDOING, [ImportStatus.STORED])


@transaction.atomic
def discard_import(*, actor: Actor, batch: Import) -> None:
    """Delete an import that is not stored, with its files."""
    _claim(actor, batch, [*OPEN, ImportStatus.UNDONE])
    audit(actor, "import.discard", batch, number=batch.pk)
    batch.delete()


@transaction.atomic
def forget_match(*, actor: Actor, match: Match) -> None:
    require_editor(actor)
    if not actor.is_administrator and match.user != actor:
        raise PermissionDenied(_("Only the person who made a match, or an administrator, may delete it."))
    audit(actor, "import.forget_match", match, code=match.code)
    match.delete()


def _remember(actor: Actor, match: Match) -> None:
    if match.code and match.subject == Subject.AREA:
        _require_areas(actor, [match.code])
    elif match.code and not Category.objects.filter(kind="deaths", code=match.code).exists():
        raise InputError(_("The list of causes has no code “%(code)s”.") % {"code": match.code}, field="matches")
    key = {"subject": match.subject, "name": match.name, "prefecture": match.prefecture}
    if (earlier := Match.objects.filter(**key).first()) is not None:
        forget_match(actor=actor, match=earlier)
    Match.objects.create(**key, code=match.code, user=user_or_none(actor))
    audit(actor, "import.match", match, code=match.code)


def _checked_successors(actor: Actor, successors: Mapping[str, str]) -> dict[str, str]:
    given = {code: heir for code, heir in successors.items() if heir and code.isdecimal()}
    _require_areas(actor, given.values())
    return given


def _require_areas(actor: Actor, codes: Iterable[str]) -> None:
    wanted = set(codes)
    for code in wanted - set(Area.objects.filter(code__in=wanted).values_list("code", flat=True)):
        raise InputError(_("There is no area with the code “%(code)s”.") % {"code": code[:40]})
    require_editor_of(actor, wanted)


def _claim(actor: Actor, batch: Import, allowed: Iterable[str]) -> None:
    """Lock the import until the transaction ends, so that a second click finds it moved on."""
    require_editor(actor)
    if not Import.objects.visible_to(actor).select_for_update().filter(pk=batch.pk).first():
        raise PermissionDenied(_("Only the person who sent an import, or an administrator, may change it."))
    batch.refresh_from_db()
    if batch.status not in allowed:
        message = _("This cannot be done now: the import's status is “%(status)s”.")
        raise InputError(message % {"status": batch.get_status_display()})


def _start(actor: Actor, batch: Import, step: ImportStatus, allowed: Iterable[str], *, wait: bool = False) -> Import:
    work, job = _STEPS[step]
    size = batch.files.filter(skipped=False).aggregate(size=Sum("size"))["size"] or 0
    with transaction.atomic():
        _claim(actor, batch, allowed)
        batch.error = ""
        if wait or size <= LARGEST_WHILE_WAITING:
            # One transaction, so that a server stopped halfway leaves the import as it was.
            batch.save(update_fields=["error"])
            work(actor, batch, lambda share: None, transaction.atomic)
        else:
            batch.status = step
            batch.job = enqueue(job, {"number": batch.pk}, actor=actor, url=batch.get_absolute_url())
            batch.save(update_fields=["status", "job", "error"])
    return batch
