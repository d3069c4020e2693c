import os
from pathlib import Path

import pytest
from django.core.cache import cache
from django.test import Client
from django.utils import translation
from rest_framework.test import APIClient

from apps.accounts.actions.tokens import create_token
from apps.accounts.actors import SYSTEM
from apps.accounts.models import User
from apps.areas.models import Installation, Scope
from apps.common.garbage import collect_less_often
from apps.common.records import Record
from apps.registry.actions import write_records
from tests.fukuoka import load_centres

PASSWORD = "a long test password"
GUARDS = {"test_access.py", "test_small_counts.py"}  # they need the demo, but no change should go without them
CHECKOUT = Path(__file__).resolve().parent.parent


def pytest_addoption(parser):
    parser.addoption("--postgres", action="store_true", help="run the tests that use a database on PostgreSQL")
    parser.addoption("--thorough", action="store_true", help="also run the slowest tests, as CI does")
    parser.addoption("--packaging", action="store_true", help="also build and install the package, which takes minutes")


def pytest_ignore_collect(collection_path, config):
    return (collection_path.name == "packaging" and not config.getoption("--packaging")) or None


def is_slow(item):
    if item.path.name in GUARDS:
        return bool(item.get_closest_marker("thorough"))
    return item.get_closest_marker("thorough") or item.path.parent.name == "browser" or "demo" in item.fixturenames


def uses_test_database(item):
    """The other tests use none, or start installations of their own, so they do the same with --postgres."""
    return item.get_closest_marker("django_db") or {"db", "transactional_db", "live_server"} & set(item.fixturenames)


def place_in_order(item):
    """Long files go first, so that no core waits for one at the end. The first of all makes the demo."""
    if item.path.name == "test_access.py" and item.path.parent.name == "tour":
        return 0
    return {"services": 1, "browser": 1, "formats": 1, "tour": 2}.get(item.path.parent.name, 3)


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(config, items):
    if not config.getoption("--thorough"):
        items[:] = [item for item in items if not is_slow(item)]
    if config.getoption("--postgres"):
        items[:] = [item for item in items if uses_test_database(item)]
    for item in items:  # in a parallel run, the tests of one file stay in one process, since they share fixtures
        item.add_marker(pytest.mark.xdist_group(".".join(item.path.relative_to(CHECKOUT).with_suffix("").parts)))
    yield
    if hasattr(config, "workerinput"):
        items.sort(key=place_in_order)
    collect_less_often()


def pytest_terminal_summary(terminalreporter, config):
    if not config.getoption("--thorough"):
        terminalreporter.write_line("Not run without --thorough: tests in a browser, of faults, and most on the demo.")
    if config.getoption("--postgres"):
        terminalreporter.write_line("Not run with --postgres: tests that do not use the test database.")
    if not config.getoption("--packaging"):
        terminalreporter.write_line("Not run: tests/packaging, which needs --packaging and a package index.")


def missing(what):
    """Skip a test for want of something, except in CI, which must have everything."""
    if os.environ.get("HOKENJO_TEST_SKIP_NOTHING"):
        pytest.fail(f"needs {what}")
    pytest.skip(f"needs {what}")


@pytest.fixture(scope="session")
def shared():
    folder = CHECKOUT.parent / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("needs the public data in ../shared")  # even in CI, since no package brings it
    return folder


@pytest.fixture(autouse=True)
def fresh_cache():
    cache.clear()  # the API's throttle counts there


@pytest.fixture
def make_user(db):
    def make(role="viewer", scope=(), username=None, **fields):
        username = username or f"{role}{User.objects.count() + 1}"
        fields.setdefault("email", f"{username}@example.org")
        user = User.objects.create_user(username, password=PASSWORD, role=role, **fields)
        Scope.objects.bulk_create(Scope(user=user, area_id=code) for code in scope)
        return user

    return make


@pytest.fixture
def fukuoka(db):
    """An installation for Fukuoka, with its health centres and no counts."""
    Installation.objects.create(id=1, prefecture_id="40")
    load_centres()


@pytest.fixture
def administrator(make_user):
    return make_user("administrator")


@pytest.fixture
def epidemiologist(make_user):
    return make_user("epidemiologist", scope=["40"])


@pytest.fixture
def viewer(make_user):
    return make_user("viewer", scope=["40"])


@pytest.fixture
def client_of(db):
    def log_in(user):
        client = Client()
        client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
        return client

    return log_in


@pytest.fixture
def api_of(db):
    def with_token(user, read_only=False):
        _token, secret = create_token(actor=user, name="test", read_only=read_only)
        return APIClient(headers={"Authorization": f"Bearer {secret}", "Accept-Language": "en"})

    return with_token


@pytest.fixture
def store(db):
    """Stores lines of a records file: store("deaths,40,2020,male,0-4,02100,3", ..., source=None)."""

    def write(*lines, source=None):
        rows = [line.split(",") for line in lines]
        records = [Record(*row[:6], int(row[6]) if row[6] else None) for row in rows]
        return write_records(actor=SYSTEM, records=records, source=source)

    return write


@pytest.fixture
def english():
    with translation.override("en"):
        yield
