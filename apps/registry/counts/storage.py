"""Bulk reads and writes of counts and their tallies. They bypass the ORM, which is ten times too slow for this."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from django.db import connection
from django.db.models import Model

from apps.common.periods import parse_period
from apps.registry.counts.packing import pack
from apps.registry.counts.tallies import Stored, figures_by_sex
from apps.registry.models import Count, Tally

# Area, category and period: the counts that are tallied together.
Key = tuple[str, str, str]
Cells = dict[tuple[str, str], Stored]

COUNT_COLUMNS = "kind source area_id category period sex age value revision_id corrected"
TALLY_COLUMNS = "kind source area_id category period sex unit start total ages counts withheld written corrected"
SQLITE_PARAMETERS = 999
REGISTRY_LOCK = 0x686F6B65


def lock_registry() -> None:
    """One writer at a time, until the transaction ends. SQLite already has only one."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [REGISTRY_LOCK])


def insert_rows(model: type[Model], columns: str, rows: Sequence[Sequence[Any]]) -> None:
    if not rows:
        return
    target = f"{model._meta.db_table} ({', '.join(map(connection.ops.quote_name, columns.split()))})"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with connection.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            # SQLite prepares the lists of its CHECK constraints for each statement, so give it many rows at a time.
            one_row, step = f"({', '.join(['%s'] * len(rows[0]))})", SQLITE_PARAMETERS // len(rows[0])
            for start in range(0, len(rows), step):
                chunk = rows[start : start + step]
                values = ", ".join([one_row] * len(chunk))
                cursor.execute(f"INSERT INTO {target} VALUES {values}", [value for row in chunk for value in row])


def update_counts(rows: Iterable[tuple[int | None, int, bool, int | None]]) -> None:
    statement = f"UPDATE {Count._meta.db_table} SET value = %s, revision_id = %s, corrected = %s WHERE id = %s"
    with connection.cursor() as cursor:
        cursor.executemany(statement, list(rows))


def _around(kind: str, source: str, keys: Iterable[Key]) -> dict[str, Any]:
    """A filter that holds these keys, and perhaps a few more."""
    areas, categories, periods = map(set, zip(*keys, strict=True))
    return {"kind": kind, "source": source, "area__in": areas, "category__in": categories, "period__in": periods}


def load_cells(kind: str, source: str, keys: Sequence[Key]) -> dict[Key, Cells]:
    cells: dict[Key, Cells] = defaultdict(dict)
    rows = Count.objects.filter(**_around(kind, source, keys)).values_list(
        "area", "category", "period", "sex", "age", "value", "revision", "corrected", "id"
    )
    for area, category, period, sex, age, value, revision, corrected, pk in rows:
        cells[area, category, period][sex, age] = Stored(value, revision, corrected, pk)
    return cells


def write_tallies(kind: str, source: str, cells: dict[Key, Cells], *, replacing: Sequence[Key]) -> None:
    if replacing:
        wanted = set(replacing)
        rows = Tally.objects.filter(**_around(kind, source, replacing)).values_list("area", "category", "period", "id")
        Tally.objects.filter(id__in=[row[3] for row in rows if row[:3] in wanted]).delete()
    tallies = []
    for key, group in cells.items():
        period = parse_period(key[2])
        for sex, figure in figures_by_sex(kind, group).items():
            tallies.append((kind, source, *key, sex, period.unit, period.start.isoformat(), *pack(figure)))
    insert_rows(Tally, TALLY_COLUMNS, tallies)
