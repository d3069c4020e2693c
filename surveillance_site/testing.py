"""`./run test`: the suite of a checkout."""

import os
import subprocess
import sys
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent


def run_tests(arguments: list[str]) -> int:
    if not (CHECKOUT / "tests" / "settings.py").exists():
        sys.exit("The tests are not part of the installed package: run ./run test in a checkout.")
    environment = {**os.environ, "DJANGO_SETTINGS_MODULE": "tests.settings"}
    return subprocess.call([sys.executable, "-m", "pytest", *arguments], cwd=CHECKOUT, env=environment)
