"""The entry point behind `./run`, `manage.py` and `hokenjo`."""

import io
import os
import sys

from apps.common.garbage import collect_less_often
from apps.common.version import VERSION
from surveillance_site.home import data_folder, use_demo_folder

STORE_NOTHING = {"calc", "read_table", "scan", "backtest", "test", "help", "--help", "-h"}


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "surveillance_site.settings")
    collect_less_often()
    command = sys.argv[1] if len(sys.argv) > 1 else "help"
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8")  # Windows would pick CP932
    if command in ("version", "--version"):
        print(VERSION)  # Django would give its own
        return
    if command == "test":
        # pytest sets Django up by itself, with the settings of the tests.
        from surveillance_site.testing import run_tests

        sys.exit(run_tests(sys.argv[2:]))
    if command == "lint":
        from surveillance_site.testing import run_linters

        sys.exit(run_linters(fix="--fix" in sys.argv[2:]))
    if command == "demo":
        use_demo_folder()
    if command not in STORE_NOTHING:
        data_folder().mkdir(mode=0o700, parents=True, exist_ok=True)

    from django.core.management import execute_from_command_line

    execute_from_command_line(["hokenjo", *sys.argv[1:]])
