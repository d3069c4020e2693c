import itertools
import shutil

import pytest

from tests.conftest import PASSWORD, missing
from tests.services.installation import Installation
from tests.services.servers import Postgres, Redis, find_program

SET_UP = f"""
from apps.accounts.models import User
from apps.accounts.actions.tokens import create_token
from apps.areas import demo
from apps.areas.models import Installation
Installation.objects.create(id=1, prefecture_id="40")
demo.load()
admin = User.objects.create_user("admin", "admin@example.org", "{PASSWORD}", role="administrator")
print(create_token(actor=admin, name="test")[1])
"""
numbers = itertools.count()


def set_up(installation):
    installation.run("migrate", "--skip-checks")
    installation.token = installation.python(SET_UP)
    return installation


@pytest.fixture(scope="session")
def postgres():
    if not find_program("initdb"):
        missing("PostgreSQL")
    server = Postgres()
    yield server
    server.remove()


@pytest.fixture
def redis_server():
    if not find_program("redis-server"):
        missing("Redis")
    server = Redis()
    yield server
    server.stop()


@pytest.fixture(scope="session")
def embedded_pattern(tmp_path_factory):
    return set_up(Installation(tmp_path_factory.mktemp("pattern")))


@pytest.fixture(scope="session")
def server_pattern(tmp_path_factory, postgres):
    return set_up(Installation(tmp_path_factory.mktemp("pattern"), DATABASE_URL=postgres.create_database("pattern")))


@pytest.fixture
def embedded(tmp_path, embedded_pattern):
    """Fukuoka with its centres and the user admin, on SQLite. No process runs yet."""
    installation = Installation(shutil.copytree(embedded_pattern.home, tmp_path / "embedded"))
    installation.token = embedded_pattern.token
    yield installation
    installation.stop()
    installation.print_logs()


@pytest.fixture
def server(tmp_path, server_pattern, postgres, redis_server):
    """The same on PostgreSQL and Redis."""
    database = postgres.create_database(f"copy{next(numbers)}", template="pattern")
    installation = Installation(tmp_path / "server", DATABASE_URL=database, REDIS_URL=redis_server.url)
    installation.token = server_pattern.token
    yield installation
    installation.stop()
    installation.print_logs()


@pytest.fixture(params=["embedded", pytest.param("server", marks=pytest.mark.thorough)])
def installation(request):
    return request.getfixturevalue(request.param)
