"""The curl and Python examples of docs/api.md, as they are written, against a copy of the demo."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from tests.conftest import CHECKOUT, missing
from tests.services.installation import Installation
from tests.tour.conftest import only_on_sqlite

pytestmark = only_on_sqlite

NEW_TOKEN = """
from apps.accounts.actions.tokens import create_token
from apps.accounts.models import User
print(create_token(actor=User.objects.get(username="epi"), name="docs", read_only=False)[1])
"""


def examples(language):
    text = (CHECKOUT / "docs/api.md").read_text(encoding="utf-8")
    return "".join(re.findall(f"```{language}\n(?!export)(.*?)```", text, re.DOTALL))


@pytest.fixture
def run(demo, tmp_path):
    site = Installation(shutil.copytree(demo.home, tmp_path / "demo"), HOKENJO_DEMO="1")
    try:
        site.start_web("serve")
        environment = os.environ | {"API": f"{site.url}/api/v1", "TOKEN": site.python(NEW_TOKEN), "PYTHONUTF8": "1"}
        yield lambda *command: subprocess.check_output(command, env=environment, cwd=tmp_path, encoding="utf-8")
    finally:
        site.stop()


def test_the_examples_run(run, tmp_path):
    if not shutil.which("curl"):
        missing("curl")
    answers = run("sh", "-e", "-c", examples("sh"))
    assert '"error":{' not in answers
    assert '"status":"ready"' in answers
    assert "大木町" in (tmp_path / "smr.csv").read_text(encoding="utf-8")

    scan, *alerts = run(sys.executable, "-c", examples("python")).splitlines()
    assert scan.startswith("done")
    assert alerts
