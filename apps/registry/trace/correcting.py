"""Corrects one count in its own source, and takes such a correction back."""

from django.db import transaction
from django.utils.translation import gettext as _

from apps.accounts.actors import Actor
from apps.common.errors import ChangedMeanwhileError, InputError
from apps.registry.counts.storage import lock_registry
from apps.registry.counts.undoing import revert_revision
from apps.registry.counts.writing import Outcome, preview_records, write_records
from apps.registry.models import Revision
from apps.registry.trace.links import trace_root
from apps.registry.trace.tracing import Trace, Write, trace_count


@transaction.atomic
def correct_count(
    *, actor: Actor, trace: Trace, value: int, replaces: int | None, reason: str = "", dry_run: bool = False
) -> Outcome:
    """`replaces` is the value that the user saw. If it has changed since, a colleague's work would be lost."""
    lock_registry()
    now = trace_count(actor, trace.record, trace.source, trace.boundaries)
    if not now.can_be_corrected:
        raise InputError(_("This count cannot be corrected here. Correct one of its parts."))
    if now.correctable_value != replaces:
        message = _(
            "This count has been changed to %(value)s meanwhile, so nothing was stored. Check it and try again."
        )
        raise ChangedMeanwhileError(
            message % {"value": "…" if now.correctable_value is None else f"{now.correctable_value:,}"}
        )
    records = [now.record._replace(category=now.stored_category, value=value)]
    if dry_run:
        return preview_records(actor=actor, records=records, source=now.source)
    # A typed correction does not make a provisional figure final.
    provisional = now.provisional
    return write_records(
        actor=actor, records=records, source=now.source, note=reason, url=trace_root(), provisional=provisional
    )


def is_correction(write: Write) -> bool:
    """Whether it was typed on a trace, and so has no import's page of its own."""
    return write.url == trace_root()


def undo_correction(*, actor: Actor, trace: Trace, revision: int) -> None:
    if not any(write.revision == revision and is_correction(write) for write in trace.history):
        raise InputError(_("This correction has been undone already."))
    revert_revision(actor=actor, revision=Revision.objects.get(pk=revision))
