"""Tests of the whole product, on the real demo.

Set HOKENJO_TEST_DEMO to a folder to keep the demo's data between runs, and HOKENJO_TEST_DEPTH to a number such as 20
to try that many times more odd and random input.
"""

import copy
import json
import os
import re
import signal
import sqlite3
from contextlib import closing, contextmanager
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest
from django.db import connection

from apps.accounts.models import User
from apps.areas.models import Scope
from apps.reports.models import Layout
from tests.services.installation import Installation
from tests.services.servers import wait_until
from tests.tour.database import copy_into_postgres, undone
from tests.tour.samples import Samples

BUSY = "SELECT 1 FROM jobs_job WHERE status = 'running' OR status = 'queued' AND run_after <= datetime()"
OTHER_PREFECTURE = "41"
DEPTH = int(os.environ.get("HOKENJO_TEST_DEPTH", "1"))
only_on_sqlite = pytest.mark.skipif(connection.vendor != "sqlite", reason="the run on SQLite covers it")


def _visit_demo(home):
    """`./run demo`, started, visited and stopped with Ctrl-C. test_demo.py looks at how that went."""
    demo = Installation(home)
    try:
        launcher = demo.start_web("demo", patience=600)
        demo.home /= "demo"
        login = re.search(r"Login: +(\S+)\s+Password: (\S+)", launcher.output()).groups()
        first_page = demo.log_in(*login).get(demo.url).text
        wait_until(lambda: demo.sql("SELECT 1 FROM jobs_presence WHERE role = 'weekly_run'"), "the weekly run")
        wait_until(lambda: not demo.sql(BUSY), "the demo's first jobs", patience=600)
        workers = psutil.Process(launcher.pid).children()
        launcher.send_signal(signal.SIGINT)
        launcher.wait(60)
    finally:
        demo.stop()
    return {
        "home": str(demo.home),
        "url": demo.url,
        "login": login,
        "first_page": first_page,
        "output": launcher.output(),
        "exit_status": launcher.returncode,
        "workers_running": [worker.is_running() for worker in workers],
        "failed_jobs": demo.sql("SELECT kind, error FROM jobs_job WHERE status = 'failed'"),
    }


@pytest.fixture(scope="session")
def demo(tmp_path_factory, worker_id):
    """What was seen of the demo. In a parallel run the first process that needs it runs it, and the others wait."""
    folder = tmp_path_factory.getbasetemp()
    if worker_id != "master":
        folder = folder.parent
    seen = folder / "demo.json"
    with closing(sqlite3.connect(folder / "demo.lock", timeout=3600, isolation_level=None)) as lock:
        lock.execute("BEGIN EXCLUSIVE")
        if not seen.exists():
            home = Path(os.environ.get("HOKENJO_TEST_DEMO") or folder / "demo")
            seen.write_text(json.dumps(_visit_demo(home)))
    return SimpleNamespace(**json.loads(seen.read_text()))


@contextmanager
def _sqlite_file(path):
    usual = connection.settings_dict["NAME"]
    connection.close()
    connection.settings_dict["NAME"] = path
    try:
        yield
    finally:
        connection.close()
        connection.settings_dict["NAME"] = usual


@contextmanager
def _postgres_holding(path):
    with undone():
        copy_into_postgres(path)
        yield


@pytest.fixture(scope="package")
def demo_copy(demo, request, django_db_blocker, tmp_path_factory):
    """Puts a copy of the demo's database in the place of the tests' empty one."""
    file = tmp_path_factory.mktemp("copy") / "hokenjo.sqlite3"
    with closing(sqlite3.connect(Path(demo.home, file.name))) as source, closing(sqlite3.connect(file)) as target:
        source.backup(target)
    if connection.vendor == "postgresql":
        request.getfixturevalue("django_db_setup")
    with django_db_blocker.unblock(), (_sqlite_file if connection.vendor == "sqlite" else _postgres_holding)(file):
        outsider = User.objects.create_user("outsider", "outsider@example.org", role="epidemiologist")
        Scope.objects.create(user=outsider, area_id=OTHER_PREFECTURE)
        yield Samples()


@pytest.fixture
def db(demo_copy, settings):
    """Here every test starts from the demo's data."""
    settings.HOKENJO_DEMO = True
    with undone():
        yield


@pytest.fixture
def samples(demo_copy, db):
    return copy.copy(demo_copy)


@pytest.fixture
def visitor(client_of):
    """A logged-in client for a user name: admin, epi, viewer, or outsider, an epidemiologist of another prefecture."""
    return lambda username: client_of(User.objects.get(username=username))


@pytest.fixture
def whole_reports(db):
    Layout.objects.all().delete()
