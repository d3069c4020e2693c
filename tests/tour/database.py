import re
import sqlite3
from contextlib import closing, contextmanager

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, transaction

WRITE = re.compile(r'\s*(?:INSERT\b.*?\bINTO|UPDATE|DELETE FROM) "?(\w+)')
BOOKKEEPING = {"django_session", "accounts_auditentry"}


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


@contextmanager
def tables_written():
    """Collects the tables that are written to, but for sessions and the audit log."""
    tables = set()

    def note(execute, sql, *rest):
        if (write := WRITE.match(sql)) and write[1] not in BOOKKEEPING:
            tables.add(write[1])
        return execute(sql, *rest)

    with connection.execute_wrapper(note):
        yield tables


def reset_sequences():
    """PostgreSQL does not take an id back when a transaction is undone."""
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), apps.get_models(include_auto_created=True)):
            cursor.execute(statement)


def copy_into_postgres(sqlite_file):
    tables = connection.introspection.django_table_names(only_existing=True)
    with closing(sqlite3.connect(sqlite_file)) as source, connection.cursor() as cursor:
        cursor.execute(f"TRUNCATE {', '.join(tables)}")
        for table in tables:
            rows = source.execute(f"SELECT * FROM {table}")
            columns = ", ".join(f'"{column[0]}"' for column in rows.description)
            with cursor.copy(f"COPY {table} ({columns}) FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        connection.check_constraints()
        cursor.execute("ANALYZE")
    reset_sequences()
