"""Stores counts: all or nothing, and safe to repeat."""

import functools
import itertools
import operator
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field

from django.db import transaction
from django.utils.translation import gettext as _

from apps.accounts.actors import Actor, require_administrator, require_editor, user_or_none
from apps.accounts.audit import audit
from apps.areas.scope import require_editor_of
from apps.common.errors import InputError
from apps.common.records import Kind, Record, Source, Timing, default_source
from apps.registry.counts import storage
from apps.registry.counts.checking import RecordsError, check_records, with_usual_names
from apps.registry.counts.deriving import DerivedUpdate, TalliedCounts
from apps.registry.counts.doubts import doubts_about
from apps.registry.counts.effects import ShownChange, ShownFigures
from apps.registry.counts.figures import WITHHELD
from apps.registry.counts.mismatches import Mismatch
from apps.registry.counts.storage import Key, StoredCount, StoredCounts
from apps.registry.counts.tallies import TalliedCount
from apps.registry.counts.timings import store_timings
from apps.registry.models import Count, Replaced, Revision

SAMPLES = 200
MOST_RECORDS_TRIED = 60_000  # a preview stores so many on trial, and holds other writers up for about two seconds

Values = dict[tuple[str, str], int | None]  # by sex and age
Batch = dict[Key, Values]
Progress = Callable[[int, int], None]


@dataclass
class Outcome:
    """What a write did, or in a preview would do."""

    new: int = 0
    changed: int = 0
    unchanged: int = 0
    changes: list[tuple[Record, int | None]] = field(default_factory=list)  # the first few, with the earlier value
    revision: Revision | None = None  # None for a preview
    warnings: list[str] = field(default_factory=list)
    # Only a preview finds the rest, and only if `effects_known`.
    effects_known: bool = False
    shown_changes: list[ShownChange] = field(default_factory=list)
    mismatches: list[Mismatch] = field(default_factory=list)  # those that are new

    @property
    def stored(self) -> bool:
        return self.revision is not None


def write_records(
    *,
    actor: Actor,
    records: Sequence[Record],
    source: str | None = None,
    note: str = "",
    progress: Progress | None = None,
    url: str = "",
    published: bool = False,
    provisional: Collection[str] | bool = (),
    timings: Sequence[Timing] = (),
) -> Outcome:
    """Store records as one revision, which holds them all, the unchanged ones too, until it is undone.

    Without `source`, each kind goes to its usual one. `note` and `url` tell a trace where they came from.
    `provisional` names the periods whose figures are 速報, or is True for all.
    """
    records = _checked(actor, records, source)
    if published:
        require_administrator(actor)
    require_editor_of(actor, {timing.area for timing in timings})
    if isinstance(provisional, bool):
        provisional = {record.period for record in records} if provisional else ()
    with transaction.atomic():
        storage.lock_registry()
        revision = Revision.objects.create(
            user=user_or_none(actor),
            note=note[:200],
            url=url,
            published=published,
            provisional=" ".join(sorted(map(str, provisional))),
        )
        outcome = Outcome(revision=revision, warnings=doubts_about(records, source))
        update = _store(records, source, revision, outcome, progress)
        store_timings(revision, timings)
        revision.new, revision.changed = outcome.new, outcome.changed
        revision.save()
        if outcome.new or outcome.changed or published:
            details = {"new": outcome.new, "changed": outcome.changed, "published": published}
            audit(actor, "counts.write", revision, revision=revision.pk, **details)
        update.announce()
    return outcome


def preview_records(
    *, actor: Actor, records: Sequence[Record], source: str | None = None, progress: Progress | None = None
) -> Outcome:
    """What storing would do, with the shown figures that would change and what would no longer add up."""
    records = _checked(actor, records, source)
    outcome = Outcome(warnings=doubts_about(records, source))
    shown = ShownFigures.around(actor, records, source) if len(records) <= MOST_RECORDS_TRIED else None
    if shown is None:
        for kind, batch in _batches(records, progress):
            _count_differences(kind, batch, storage.load_counts(kind, source or default_source(kind), batch), outcome)
        return outcome

    # Storing on trial uses the very rules that storing will, so the preview cannot disagree with it.
    with transaction.atomic():
        storage.lock_registry()
        before = shown.read()
        _store(records, source, Revision.objects.create(), outcome, progress)
        outcome.shown_changes, outcome.mismatches = shown.read().since(before)
        outcome.effects_known = True
        transaction.set_rollback(True)
    return outcome


def _checked(actor: Actor, records: Sequence[Record], source: str | None) -> Sequence[Record]:
    require_editor(actor)
    sources = [name for name in Source.values if name != Source.CASE_RECORDS]  # those are counted, never given
    if source and source not in sources:
        message = _("“%(text)s” is not a source. The sources are: %(sources)s")
        raise InputError(message % {"text": source[:40], "sources": ", ".join(sources)}, field="source")
    records = with_usual_names(records)
    if problems := check_records(actor, records):
        raise RecordsError(problems)
    return records


def _store(
    records: Sequence[Record], source: str | None, revision: Revision, outcome: Outcome, progress: Progress | None
) -> DerivedUpdate:
    update = DerivedUpdate()
    for kind, batch in _batches(records, progress):
        own_source = str(source or default_source(kind))
        stored = storage.load_counts(kind, own_source, batch)
        _count_differences(kind, batch, stored, outcome)
        _store_batch(kind, own_source, batch, stored, revision, update)
    update.holdings.list_added()
    update.finish()
    return update


def _batches(records: Sequence[Record], progress: Progress | None) -> Iterator[tuple[str, Batch]]:
    """Of one kind each, and never splitting the counts that are tallied together."""
    # Sorting area by area needs far less memory than sorting all at once.
    by_kind: dict[str, dict[str, list[Record]]] = defaultdict(lambda: defaultdict(list))
    for record in records:
        by_kind[record.kind][record.area].append(record)
    done = 0
    for kind in sorted(by_kind):
        for batch in _filled_batches(_by_key(by_kind[kind])):
            yield Kind(kind).value, batch
            done += sum(map(len, batch.values()))
            if progress:
                progress(done, len(records))


def _filled_batches(groups: Iterator[tuple[Key, Values]]) -> Iterator[Batch]:
    """Measured in counts and not in keys, so that a batch with many age classes still fits the processor's cache."""
    batch: Batch = {}
    size = 0
    for key, values in groups:
        batch[key] = values
        size += len(values)
        if size >= storage.BATCH:
            yield batch
            batch, size = {}, 0
    if batch:
        yield batch


def _by_key(by_area: dict[str, list[Record]]) -> Iterator[tuple[Key, Values]]:
    category_and_period = operator.attrgetter("category", "period")
    for area in sorted(by_area):
        in_order = sorted(by_area[area], key=category_and_period)
        for (category, period), records in itertools.groupby(in_order, category_and_period):
            yield (
                Key(area, category, period),
                {(sex, age): value for _kind, _area, _period, sex, age, _category, value in records},
            )


def _count_differences(kind: str, batch: Batch, stored: dict[Key, StoredCounts], outcome: Outcome) -> None:
    for key, values in batch.items():
        if key not in stored:
            outcome.new += len(values)
            continue
        for (sex, age), value in values.items():
            old = stored[key].get((sex, age))
            if old is None:
                outcome.new += 1
            elif old.shown == value:
                outcome.unchanged += 1
            else:
                outcome.changed += 1
                if len(outcome.changes) < SAMPLES:
                    record = Record(kind, key.area, key.period, sex, age, key.category, value)
                    outcome.changes.append((record, old.shown))


def _store_batch(
    kind: str, source: str, batch: Batch, stored: dict[Key, StoredCounts], revision: Revision, update: DerivedUpdate
) -> None:
    inserts, updates, replaced = [], [], []
    tallied: dict[Key, TalliedCounts] = {}
    changed_keys, corrected_keys = set(batch.keys() - stored.keys()), set()
    pk, published = revision.pk, revision.published or None
    for key, values in batch.items():
        area, category, period = key
        counts = tallied[key] = {}
        new_values = values
        if key in stored:
            new_values = {cell: value for cell, value in values.items() if cell not in stored[key]}
            if new_values:
                changed_keys.add(key)
            for cell, old in stored[key].items():
                count = old
                if cell in values:
                    count = _given_again(old, values[cell], revision)
                    updates.append((count.value, pk, count.corrected, count.published, None, old.id))
                    replaced.append((old.id, old.value, old.revision, old.corrected))
                if count.shown != old.shown:
                    changed_keys.add(key)
                if (count.value, count.adjustment) != (old.value, old.adjustment):
                    corrected_keys.add(key)
                counts[cell] = update.tallied(count, period)
        marks = update.marks_given_by(pk, period)
        for cell, value in new_values.items():
            sex, age = cell
            inserts.append((area, category, period, sex, age, value))
            counts[cell] = _newly_given(value, pk, marks)

    shared = {"kind": kind, "source": source, "revision_id": pk, "corrected": False, "published": published}
    storage.insert_rows(Count, "area_id category period sex age value", inserts, **shared)
    storage.update_rows(Count, "value revision_id corrected published adjustment", updates)
    storage.insert_rows(Replaced, "count_id value earlier_revision corrected", replaced, revision_id=pk)
    update.write_tallies(kind, source, tallied, replacing=stored)
    update.holdings.add(kind, source, batch)
    update.note_changed(kind, changed_keys)
    update.note_history_changed(kind, source, corrected_keys)


@functools.lru_cache(maxsize=10_000)
def _newly_given(value: int | None, revision: int, marks: int) -> TalliedCount:
    """Cached, since a million counts have few distinct values."""
    return TalliedCount(value, revision, marks | WITHHELD if value is None else marks)


def _given_again(old: StoredCount, value: int | None, revision: Revision) -> StoredCount:
    """An unchanged count passes to the new revision too, so that it outlives the undoing of the earlier one."""
    is_same = value == old.value
    published = revision.published or (is_same and old.published)
    return StoredCount(old.id, value, revision.pk, old.corrected or not is_same, published or None, None)
