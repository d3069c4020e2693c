"""Runs web server, schedule and worker together on one computer, and stops them together."""

import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path
from typing import Any

from django.db import connection

from apps.jobs.schedule import run_schedule

GRACE_SECONDS = 3


def _start_worker() -> subprocess.Popen[bytes]:
    # The worker ends when this pipe closes, so it cannot outlive a launcher that was killed.
    command = [sys.executable, "-m", "surveillance_site", "worker"]
    environment = {**os.environ, "HOKENJO_EXIT_WITH_PARENT": "1"}
    root = Path(__file__).resolve().parent.parent
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, cwd=root, env=environment)


def _stop(worker: subprocess.Popen[bytes]) -> None:
    worker.terminate()
    try:
        worker.wait(GRACE_SECONDS)
    except subprocess.TimeoutExpired:
        worker.kill()  # its job is run again after the next start
        worker.wait()


def run_together(server: Any, greeting: str) -> None:
    connection.close()
    stop_signals: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda received, _frame: stop_signals.append(received))
    worker, started = _start_worker(), time.monotonic()
    try:
        for part in (server.run, run_schedule):
            threading.Thread(target=part, daemon=True).start()
        print(greeting, "Press Ctrl-C to stop.", sep="\n", flush=True)
        while not stop_signals:
            if worker.poll() is not None and time.monotonic() - started > GRACE_SECONDS:
                print("The worker stopped; starting another.", file=sys.stderr)
                worker, started = _start_worker(), time.monotonic()
            time.sleep(0.2)
    finally:
        _stop(worker)
