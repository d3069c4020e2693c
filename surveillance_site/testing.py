"""`./run test`: the suite of a checkout."""

import os
import sys
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent


def run_tests(arguments: list[str]) -> int:
    if not (CHECKOUT / "tests" / "settings.py").exists():
        sys.exit("The tests are not part of the installed package: run ./run test in a checkout.")
    import pytest

    os.chdir(CHECKOUT)
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    # The tests start many processes, which would each compile the source again.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    if not any(Path(argument.partition("::")[0]).exists() for argument in arguments if argument):
        # The whole suite often waits for those processes, so it runs one test more than there are cores.
        arguments = [f"--numprocesses={min((os.cpu_count() or 1) + 1, 6)}", "--dist=loadgroup", *arguments]
    return pytest.main(arguments)
