"""Bulk reads and writes of counts and their histories. They bypass the ORM, which is ten times too slow for this."""

import bisect
import functools
import itertools
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple, TypeVar

from django.db import connection
from django.db.models import Model

from apps.common.periods import parse_period
from apps.registry.models import Count, Replaced, Revision

T = TypeVar("T")

BATCH = 2000
ROWS_IN_A_STATEMENT = 200
FEW_VALUES = 500  # to name in one query
REGISTRY_LOCK = 0x686F6B65


class Key(NamedTuple):
    """Names the counts that are tallied together: those of all sexes and ages."""

    area: str
    category: str
    period: str


class StoredCount(NamedTuple):
    """A row of Count."""

    id: int
    value: int | None
    revision: int
    corrected: bool
    published: bool | None
    adjustment: int | None

    @property
    def shown(self) -> int | None:
        return None if self.value is None else self.value + (self.adjustment or 0)


class Statement(NamedTuple):
    """The value that one revision gave for a count."""

    revision: int
    value: int | None


# By sex and age.
StoredCounts = dict[tuple[str, str], StoredCount]


def in_batches(items: Iterable[T], size: int = BATCH) -> Iterator[list[T]]:
    iterator = iter(items)
    while batch := list(itertools.islice(iterator, size)):
        yield batch


@functools.lru_cache(maxsize=50_000)
def unit_and_start(text: str) -> tuple[str, str]:
    """The two columns that the derived tables keep beside a period."""
    period = parse_period(text)
    return str(period.unit), period.start.isoformat()


def lock_registry() -> None:
    """One writer at a time, until the transaction ends. SQLite already has only one."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [REGISTRY_LOCK])


def insert_rows(model: type[Model], columns: str, rows: Sequence[Sequence[Any]], **shared: object) -> None:
    """`shared` are further columns, which have one value in all the rows."""
    if not rows:
        return
    names = ", ".join(map(connection.ops.quote_name, [*shared, *columns.split()]))
    target = f"{model._meta.db_table} ({names})"
    same = tuple(shared.values())
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row((*same, *row))
            return
        # Many rows a statement, since SQLite prepares its CHECK constraints for each. And on the driver's own
        # connection, since Django's cursor would spend a third of the time rewriting the placeholders.
        # OR FAIL spares the journal for taking back one statement: an error takes back the whole transaction anyway.
        one_row = f"({', '.join('?' * len(rows[0]))})"
        for chunk in in_batches(rows, ROWS_IN_A_STATEMENT):
            select = f"SELECT {'?, ' * len(same)}* FROM (VALUES {', '.join([one_row] * len(chunk))})"
            values = [*same, *itertools.chain.from_iterable(chunk)]
            connection.connection.execute(f"INSERT OR FAIL INTO {target} {select}", values)


def update_rows(model: type[Model], columns: str, rows: Sequence[Sequence[Any]]) -> None:
    """Each row has the new values of `columns`, and then the id."""
    if rows:
        assignments = ", ".join(f"{connection.ops.quote_name(column)} = %s" for column in columns.split())
        with connection.cursor() as cursor:
            cursor.executemany(f"UPDATE {model._meta.db_table} SET {assignments} WHERE id = %s", rows)


def where(among: Mapping[str, Collection[Any]], days: tuple[date, date] | None = None) -> tuple[str, list[Any]]:
    """The condition that each column has one of its values, and that `start` lies within `days`, with its values."""
    conditions: list[str] = []
    parameters: list[Any] = []
    for column, values in among.items():
        if connection.vendor == "postgresql" and len(values) > 1:
            conditions.append(f"{column} = ANY(%s)")  # psycopg takes longer over many placeholders than the server
            parameters.append(list(values))
        else:
            conditions.append(f"{column} IN ({', '.join(['%s'] * len(values))})")
            parameters += values
    if days:
        conditions.append("start BETWEEN %s AND %s")
        parameters += [day.isoformat() for day in days]
    return " AND ".join(conditions), parameters


def select_rows(model: type[Model], columns: str, condition: tuple[str, list[Any]]) -> list[Any]:
    text, parameters = condition
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {', '.join(columns.split())} FROM {model._meta.db_table} WHERE {text}", parameters)
        return cursor.fetchall()


def delete_rows(model: type[Model], ids: Iterable[int]) -> None:
    for batch in in_batches(ids):
        text, parameters = where({"id": batch})
        with connection.cursor() as cursor:
            cursor.execute(f"DELETE FROM {model._meta.db_table} WHERE {text}", parameters)


def around(kind: str, source: str, keys: Iterable[Key]) -> dict[str, Collection[str]]:
    """Values of the columns that take in these keys, and perhaps a few more."""
    areas, categories, periods = map(set, zip(*keys, strict=True))
    return {"kind": [kind], "source": [source], "area_id": areas, "category": categories, "period": periods}


def load_counts(kind: str, source: str, keys: Collection[Key]) -> dict[Key, StoredCounts]:
    """The counts of those keys that have any."""
    columns = "area_id category period sex age id value revision_id corrected published adjustment"
    found: dict[Key, StoredCounts] = {}
    for batch in in_batches(sorted(keys)):
        wanted: dict[tuple[str, ...], StoredCounts] = {}
        for area, category, period, sex, age, *count in select_rows(Count, columns, where(around(kind, source, batch))):
            wanted.setdefault((area, category, period), {})[sex, age] = StoredCount._make(count)
        if wanted:
            found.update((key, wanted[key]) for key in batch if key in wanted)
    return found


def load_histories(counts: Iterable[StoredCount]) -> dict[int, list[Statement]]:
    """By a count's id, what the revisions that are still stored gave for it, the earliest first."""
    histories = {count.id: [Statement(count.revision, count.value)] for count in counts}
    # The first release kept the Replaced rows of a revision that it undid.
    undone = set(Revision.objects.exclude(reverted_at=None).values_list("pk", flat=True))
    for ids in in_batches(histories):
        rows = select_rows(Replaced, "count_id revision_id earlier_revision value", where({"count_id": ids}))
        for count_id, revision, earlier_revision, value in rows:
            if revision not in undone:
                bisect.insort(histories[count_id], Statement(earlier_revision, value), key=lambda given: given.revision)
    return histories
