"""Previews, stores and undoes counts: all or nothing, and safe to repeat."""

import itertools
import operator
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.actors import Actor, require_editor, user_or_none
from apps.accounts.audit import audit
from apps.areas.scope import require_editor_of
from apps.common.errors import InputError
from apps.common.records import Record, Source, default_source
from apps.registry.counts import storage
from apps.registry.counts.checking import RecordsError, check_records
from apps.registry.counts.holdings import Touched
from apps.registry.counts.storage import Cells, Key
from apps.registry.counts.tallies import Stored
from apps.registry.models import Count, Replaced, Revision

BATCH = 2000
SAMPLES = 200
Batch = dict[Key, dict[tuple[str, str], int | None]]
Progress = Callable[[int, int], None]


@dataclass
class Outcome:
    new: int = 0
    changed: int = 0
    unchanged: int = 0
    changes: list[tuple[Record, int | None]] = field(default_factory=list)  # the first few, with the earlier value
    revision: Revision | None = None  # None for a preview, and when nothing was new or changed


def _batches(records: Sequence[Record], progress: Progress | None) -> Iterator[tuple[str, Batch]]:
    """Of one kind each, and never splitting the counts that are tallied together."""
    key_of = operator.itemgetter(1, 5, 2)
    done = 0
    for kind in sorted({record.kind for record in records}):
        groups = itertools.groupby(sorted((record for record in records if record.kind == kind), key=key_of), key_of)
        while batch := {key: {row[3:5]: row.value for row in rows} for key, rows in itertools.islice(groups, BATCH)}:
            yield kind, batch
            done += sum(map(len, batch.values()))
            if progress:
                progress(done, len(records))


def _apply(kind: str, source: str, batch: Batch, outcome: Outcome, touched: Touched | None) -> None:
    """Compare a batch with what is stored and, unless this is a preview, store the difference."""
    revision = outcome.revision.pk if outcome.revision else 0
    stored = storage.load_cells(kind, source, list(batch))
    tallied_before = set(stored)
    inserts, updates, replaced = [], [], []
    altered: dict[Key, Cells] = {}
    for key, values in batch.items():
        cells = stored[key]
        is_revised = (
            any(cell in cells and cells[cell].value != value for cell, value in values.items()) if cells else False
        )
        for (sex, age), value in values.items():
            old = cells.get((sex, age))
            if old is None:
                inserts.append((kind, source, *key, sex, age, value, revision, False))
            elif old.value != value:
                outcome.changed += 1
                updates.append((value, revision, True, old.id))
                replaced.append((revision, old.id, old.value, old.revision, old.corrected))
                if len(outcome.changes) < SAMPLES:
                    outcome.changes.append((Record(kind, key[0], key[2], sex, age, key[1], value), old.value))
            else:
                outcome.unchanged += 1
                if is_revised and "" in (sex, age):
                    # A total that is given again beside corrected details is as recent as they are.
                    updates.append((value, revision, old.corrected, old.id))
                    replaced.append((revision, old.id, old.value, old.revision, old.corrected))
                    cells[sex, age] = old._replace(revision=revision)
                continue
            cells[sex, age] = Stored(value, revision, old is not None)
            altered[key] = cells
    outcome.new += len(inserts)
    if touched is not None:
        storage.insert_rows(Count, storage.COUNT_COLUMNS, inserts)
        storage.update_counts(updates)
        storage.insert_rows(Replaced, "revision_id count_id value earlier_revision corrected", replaced)
        storage.write_tallies(kind, source, altered, replacing=[key for key in altered if key in tallied_before])
        touched.add(kind, source, altered)


def _check(actor: Actor, records: Sequence[Record], source: str | None) -> None:
    require_editor(actor)
    if source and source not in Source.values:
        message = _("“%(text)s” is not a source. The sources are: %(sources)s")
        raise InputError(message % {"text": source[:40], "sources": ", ".join(Source.values)}, field="source")
    if problems := check_records(actor, records):
        raise RecordsError(problems)


def preview_records(
    *, actor: Actor, records: Sequence[Record], source: str | None = None, progress: Progress | None = None
) -> Outcome:
    _check(actor, records, source)
    outcome = Outcome()
    for kind, batch in _batches(records, progress):
        _apply(kind, source or default_source(kind), batch, outcome, None)
    return outcome


def write_records(
    *,
    actor: Actor,
    records: Sequence[Record],
    source: str | None = None,
    note: str = "",
    progress: Progress | None = None,
) -> Outcome:
    """Without `source`, each kind goes to its usual one."""
    _check(actor, records, source)
    with transaction.atomic():
        storage.lock_registry()
        revision = Revision.objects.create(user=user_or_none(actor), note=note[:200])
        outcome, touched = Outcome(revision=revision), Touched()
        for kind, batch in _batches(records, progress):
            _apply(kind, source or default_source(kind), batch, outcome, touched)
        if not (outcome.new or outcome.changed):
            transaction.set_rollback(True)
            return Outcome(unchanged=outcome.unchanged)
        revision.new, revision.changed = outcome.new, outcome.changed
        revision.save()
        touched.list_as_held()
        touched.rebuild_sheets()
        audit(actor, "counts.write", revision, revision=revision.pk, new=outcome.new, changed=outcome.changed)
        touched.announce()
    return outcome


def _refuse_if_overwritten(revision: Revision) -> None:
    later = Revision.objects.filter(replaced__earlier_revision=revision.pk, reverted_at=None).distinct()
    if names := [str(other) for other in later[:5]]:
        message = _("Some of these counts were changed again later. Undo that first: %(names)s")
        raise InputError(message % {"names": ", ".join(names)})


@transaction.atomic
def revert_revision(*, actor: Actor, revision: Revision) -> None:
    """Remove what a write added and restore what it changed."""
    storage.lock_registry()
    revision.refresh_from_db()
    if revision.reverted_at:
        return
    places = revision.counts.values_list("kind", "source", "area", "category", "period").distinct()
    keys: dict[tuple[str, str], list[Key]] = {}
    for kind, source, *key in sorted(places):
        keys.setdefault((kind, source), []).append((key[0], key[1], key[2]))
    require_editor_of(actor, {key[0] for group in keys.values() for key in group})
    _refuse_if_overwritten(revision)
    storage.update_counts(revision.replaced.values_list("value", "earlier_revision", "corrected", "count"))
    revision.counts.all().delete()
    touched = Touched()
    for (kind, source), group in keys.items():
        for start in range(0, len(group), BATCH):
            batch = group[start : start + BATCH]
            stored = storage.load_cells(kind, source, batch)
            storage.write_tallies(kind, source, {key: stored[key] for key in batch}, replacing=batch)
        touched.add(kind, source, group)
    revision.reverted_at, revision.sheets_reverted = timezone.now(), True
    revision.save()
    touched.unlist_emptied()
    touched.rebuild_sheets()
    audit(actor, "counts.revert", revision, revision=revision.pk)
    touched.announce()
