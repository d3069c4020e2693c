import re
import signal
import socket

import psutil

from tests.services.installation import Installation
from tests.services.servers import wait_until


def worker_of(launcher):
    return wait_until(lambda: psutil.Process(launcher.pid).children(), "the worker")[0]


def has_ended(process):
    return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE


def test_serve_starts_from_nothing_and_ctrl_c_stops_all(tmp_path):
    installation = Installation(tmp_path / "new")
    try:
        launcher = installation.start_web("serve")
        assert re.search(rf"{installation.url}/setup/\?token=\w+", launcher.output())
        assert installation.call("/healthz") == (200, {"status": "ok"})
        wait_until(lambda: installation.sql("SELECT 1 FROM jobs_presence WHERE role = 'weekly_run'"), "the weekly run")
        worker = worker_of(launcher)
        launcher.send_signal(signal.SIGINT)
        assert launcher.wait(60) == 0
        assert has_ended(worker)
        assert "Traceback" not in launcher.output()
    finally:
        installation.stop()


def test_a_dead_worker_is_replaced_and_none_outlives_the_launcher(embedded):
    launcher = embedded.start_web("serve")
    first = worker_of(launcher)
    first.kill()
    wait_until(lambda: "starting another" in launcher.output(), "a new worker")
    second = worker_of(launcher)
    launcher.kill()
    assert second != first
    assert wait_until(lambda: has_ended(second), "the worker's end")


def test_a_busy_port_is_named(embedded):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = embedded.run("serve", "--port", taken.getsockname()[1], check=False)
    assert done.returncode == 1
    assert "Choose another port" in done.stderr
