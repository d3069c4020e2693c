"""A server that runs the last release is upgraded by the steps of docs/operations.md, and can go back."""

import subprocess
import sys

import pytest

from tests.conftest import CHECKOUT
from tests.formats.samples import SAMPLES, check_pages, columns_of, rows_of, tables_that_lost_rows, unpacked
from tests.services.conftest import postgres, redis_server  # noqa: F401
from tests.services.installation import MANAGE, Installation
from tests.services.servers import wait_until

RELEASE, ITS_SAMPLE = "21999a3", SAMPLES[1]
UNFINISHED = "SELECT 1 FROM jobs_job WHERE status = 'running' OR status = 'queued' AND run_after <= now()"
FAILED = "SELECT kind, error FROM jobs_job WHERE status = 'failed'"
RUN_AGAIN = "SELECT 1 FROM weekly_weeklyrun WHERE snapshot_id IS NOT NULL"


@pytest.fixture
def released_program(tmp_path):
    archive = subprocess.run(["git", "archive", RELEASE], cwd=CHECKOUT, capture_output=True)
    if archive.returncode:
        pytest.skip("needs the git history, which holds the last release")
    folder = tmp_path / "release"
    folder.mkdir()
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    return [sys.executable, folder / "manage.py"]


@pytest.mark.thorough
def test_the_documented_upgrade(released_program, postgres, redis_server, tmp_path):  # noqa: F811
    unpacked(ITS_SAMPLE, tmp_path / "embedded", program=released_program).run("backup", tmp_path / "sample.zip")
    database = postgres.create_database("upgraded")
    server = Installation(tmp_path / "server", released_program, DATABASE_URL=database, REDIS_URL=redis_server.url)
    server.run("restore", tmp_path / "sample.zip")
    server.run("backup", tmp_path / "before.zip")
    tables = columns_of(server)
    before = rows_of(server, tables)

    server.program = MANAGE
    server.run("migrate")
    assert tables_that_lost_rows(server, tables, before) == []
    server.run("check_registry")
    try:
        server.start_web()
        server.start("worker")
        server.start("schedule")
        wait_until(lambda: server.sql(RUN_AGAIN) and not server.sql(UNFINISHED), "the monitors", patience=300)
        assert server.sql(FAILED) == []
        check_pages(server)
    finally:
        server.stop()
        server.print_logs()

    server.program = released_program
    assert "later version" in server.run("reset_password", "admin", check=False).stderr
    server.environment["DATABASE_URL"] = postgres.create_database("gone_back")
    server.run("restore", tmp_path / "before.zip")
    assert server.sql("SELECT count(*) FROM registry_count") == [(len(before["registry_count"]),)]
