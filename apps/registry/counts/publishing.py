"""What an administrator has marked as already published, and is therefore rounded for nobody."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from functools import cached_property

from django.db import transaction
from django.utils.translation import gettext as _

from apps.accounts.actors import Actor, require_administrator
from apps.accounts.audit import audit
from apps.common.disclosure import CountRange
from apps.common.errors import InputError
from apps.common.periods import parse_period
from apps.common.records import Kind, Sex
from apps.registry.counts import storage
from apps.registry.counts.deriving import DerivedUpdate
from apps.registry.counts.figures import PRIVATE_TOTAL
from apps.registry.counts.sheets import prefix_of
from apps.registry.counts.undoing import keys_held_by
from apps.registry.models import PublishedKind, Revision, Sheet

RANGES_IN_A_QUERY = 100

Series = tuple[str, str, str]  # a kind, a prefix of area codes, and a category


@transaction.atomic
def set_published(*, actor: Actor, revisions: Iterable[Revision], published: bool) -> None:
    """Mark the figures of these writes as already published, or take the mark back."""
    require_administrator(actor)
    storage.lock_registry()
    changing = list(Revision.objects.filter(pk__in=[revision.pk for revision in revisions], published=not published))
    for revision in changing:
        revision.published = published
        revision.save(update_fields=["published"])
        audit(actor, "counts.publish", revision, revision=revision.pk, published=published)
    update = DerivedUpdate()
    for revision in changing:
        for (kind, source), keys in keys_held_by(revision).items():
            update.tally_again(kind, source, keys, from_histories=True)
    update.finish()


@transaction.atomic
def set_published_kinds(*, actor: Actor, kinds: Collection[str]) -> None:
    """All counts of these kinds are published, later ones too. Other kinds lose the mark."""
    require_administrator(actor)
    if unknown := sorted(set(kinds) - set(Kind.values)):
        message = _("“%(text)s” is not a kind of count. The kinds are: %(kinds)s")
        raise InputError(message % {"text": unknown[0][:40], "kinds": ", ".join(Kind.values)}, field="kinds")
    storage.lock_registry()
    PublishedKind.objects.all().delete()
    PublishedKind.objects.bulk_create(PublishedKind(kind=kind) for kind in set(kinds))
    audit(actor, "counts.publish_kinds", kinds=sorted(set(kinds)))


def published_kinds() -> list[str]:
    return sorted(PublishedKind.objects.values_list("kind", flat=True))


class PublishedCounts:
    """Answers a policy's questions about counts that were stored elsewhere, with few queries."""

    def __init__(self) -> None:
        # Whether each period is wholly published: all periods of a series, and those that were read ahead.
        self._periods: dict[Series, dict[str, bool]] = {}
        self._periods_ahead: dict[Series, dict[str, bool]] = defaultdict(dict)
        self._ranges_read: dict[Series, list[CountRange]] = defaultdict(list)

    @cached_property
    def _kinds(self) -> list[str]:
        return published_kinds()

    @cached_property
    def _has_published_writes(self) -> bool:
        return Revision.objects.filter(published=True, reverted_at=None).exists()

    def has_kind(self, kind: str) -> bool:
        return kind in self._kinds

    def has_counts(self, kind: str, area: str, period: str, category: str) -> bool:
        """Whether all that the area's prefecture has for that time is published, so whatever was summed from it."""
        # A stored count of anomalies may come from case records, whatever else is published.
        if kind == Kind.ANOMALIES or not self._has_published_writes:
            return False
        series = kind, prefix_of(area), category
        ahead = self._periods_ahead[series]
        if period in ahead:
            return ahead[period]
        try:
            wanted = parse_period(period)
        except InputError:
            return False
        ranges = self._ranges_read[series]
        if not ahead and any(one.first_day <= wanted.start and wanted.end <= one.last_day for one in ranges):
            return False  # nothing is held that it could have been summed from
        periods = self._published_periods(*series)
        if period in periods:
            return periods[period]
        inside = []
        for text, is_published in periods.items():
            if parse_period(text).start <= wanted.end and wanted.start <= parse_period(text).end:
                inside.append(is_published)
        return bool(inside) and all(inside)

    def read_ahead(self, ranges: Iterable[CountRange]) -> None:
        ranges = [one for one in ranges if one.areas and not self.has_kind(one.kind)]
        if not ranges or not self._has_published_writes:
            return
        for batch in storage.in_batches(ranges, RANGES_IN_A_QUERY):
            conditions, parameters = [], []
            for one in batch:
                prefixes = set(map(prefix_of, one.areas))
                for prefix in prefixes:
                    self._ranges_read[one.kind, prefix, one.category].append(one)
                # The sexes narrow nothing, but let the index go straight to the days.
                cells = {"prefix": prefixes, "kind": [one.kind], "category": [one.category], "sex": ["", *Sex.values]}
                condition, values = storage.where(cells, (one.first_day, one.last_day))
                conditions.append(f"({condition})")
                parameters += values
            rows = storage.select_rows(
                Sheet, "kind prefix category period marks", (" OR ".join(conditions), parameters)
            )
            for kind, prefix, category, period, marks in rows:
                periods = self._periods_ahead[kind, prefix, category]
                periods[period] = periods.get(period, True) and not marks & PRIVATE_TOTAL

    def _published_periods(self, kind: str, prefix: str, category: str) -> dict[str, bool]:
        if (kind, prefix, category) not in self._periods:
            periods: dict[str, bool] = {}
            sheets = Sheet.objects.filter(prefix=prefix, kind=kind, category=category)
            for period, marks in sheets.values_list("period", "marks"):
                periods[period] = periods.get(period, True) and not marks & PRIVATE_TOTAL
            self._periods[kind, prefix, category] = periods
        return self._periods[kind, prefix, category]
