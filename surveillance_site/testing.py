"""`./run test` and `./run lint`: the checks of a checkout."""

import os
import subprocess
import sys
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent


def _require_checkout() -> None:
    if not (CHECKOUT / "tests" / "settings.py").exists():
        sys.exit("The tests are not part of the installed package: run ./run test in a checkout.")


def run_linters(*, fix: bool) -> int:
    """All of them run, so that one pass shows every fault."""
    _require_checkout()
    commands = [
        ["ruff", "check", *(["--fix"] if fix else [])],
        ["ruff", "format", *([] if fix else ["--check"])],
        ["mypy"],
        ["lint-imports"],
    ]
    tools = Path(sys.executable).parent
    statuses = [subprocess.call([tools / name, *options], cwd=CHECKOUT) for name, *options in commands]
    return 1 if any(statuses) else 0


def run_tests(arguments: list[str]) -> int:
    _require_checkout()
    import pytest

    os.chdir(CHECKOUT)
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    # The tests start many processes, which would each compile the source again.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    if not any(Path(argument.partition("::")[0]).exists() for argument in arguments if argument):
        # The whole suite often waits for those processes, so it runs one test more than there are cores.
        processes = min((os.cpu_count() or 1) + 1, 6)
        arguments = [f"--numprocesses={processes}", "--dist=loadgroup", "--no-loadscope-reorder", *arguments]
    return pytest.main(arguments)
