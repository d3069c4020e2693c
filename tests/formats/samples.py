"""Each sample here is an embedded database as a released version left it: the demo's made-up data, cut down.

Never remake one. A migration that moves a column adds it to MOVED, with a test of where its values went.
"""

import lzma
import re
from pathlib import Path

from tests.conftest import PASSWORD
from tests.services.installation import Installation

SAMPLES = sorted(Path(__file__).parent.glob("*.sqlite3.xz"))
MOVED: set[tuple[str, str]] = set()
DERIVED = {"registry_tally", "registry_sheet", "registry_holding"}  # rebuilt from the counts, and checked against them
BOOKKEEPING = {"sqlite_sequence", "django_migrations", "jobs_presence", "areas_areasversion"}
SQLITE_COLUMNS = "SELECT t.name, c.name FROM sqlite_master t, pragma_table_info(t.name) c WHERE t.type = 'table'"
POSTGRES_COLUMNS = "SELECT table_name, column_name FROM information_schema.columns WHERE table_schema = 'public'"
LISTS = ["/alerts/?show=all", "/weekly/", "/defects/", "/clusters/", "/studies/", "/imports/", "/alerts/outbox/"]
SMRS = "/api/v1/smrs/?cause=02106&first_year=2024&last_year=2025&within=40&level=municipality"


def unpacked(sample, home, **options):
    installation = Installation(home, **options)
    (home / "hokenjo.sqlite3").write_bytes(lzma.decompress(sample.read_bytes()))
    return installation


def columns_of(installation):
    """By table, the columns whose values no upgrade may change."""
    is_server = "DATABASE_URL" in installation.environment
    tables = {}
    for table, column in installation.sql(POSTGRES_COLUMNS if is_server else SQLITE_COLUMNS):
        if (table, column) not in MOVED and table not in DERIVED | BOOKKEEPING:
            tables.setdefault(table, []).append(f'"{column}"')
    return tables


def rows_of(installation, tables):
    rows = {}
    for table, names in tables.items():
        found = installation.sql(f"SELECT {', '.join(names)} FROM {table}")
        rows[table] = {repr(row) for row in found}  # PostgreSQL gives JSON as lists, which a set cannot hold
    return rows


def tables_that_lost_rows(installation, tables, before):
    after = rows_of(installation, tables)
    return [table for table in tables if not before[table] <= after[table]]


def check_pages(installation):
    """An entry of each list opens, and a town's SMR is the one that the sample was made with."""
    session = installation.log_in("admin", PASSWORD)
    for path in LISTS:
        page = session.get(installation.url + path).text
        entry = re.search(rf'href="({path.partition("?")[0]}(\w+/)?\d+/)', page)
        assert session.get(installation.url + entry[1]).status_code == 200
    town = next(row for row in session.get(installation.url + SMRS).json()["rows"] if row["area"] == "40207")
    assert (town["count"], round(town["value"], 2)) == (49, 213.93)
