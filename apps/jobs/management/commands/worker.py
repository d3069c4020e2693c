import os
import threading
import warnings
from typing import Any

from celery.exceptions import SecurityWarning
from django.conf import settings
from django.db import connection

from apps.common.commands import DatabaseCommand
from apps.jobs.broker import make_queue
from apps.jobs.tasks import app


def exit_with_parent() -> None:
    os.read(0, 1)  # returns when the launcher's end of the pipe closes
    os._exit(0)


class Command(DatabaseCommand):
    help = "Run a Celery worker. It does one job at a time: start one for each core that you can spare."

    def handle(self, *args: Any, **options: Any) -> None:
        connection.close()
        make_queue()
        if hasattr(os, "nice"):  # pages come first where they share cores with a scan
            os.nice(max(settings.WORKER_NICENESS, 0))
        if os.environ.get("HOKENJO_EXIT_WITH_PARENT"):
            threading.Thread(target=exit_with_parent, daemon=True).start()
        warnings.simplefilter("ignore", SecurityWarning)  # about pickled messages, which we do not accept
        os.environ["CELERY_SKIP_CHECKS"] = "1"
        # The solo pool runs on Windows too, and numba's kernels need no fork.
        pool = ["--pool=solo", "--concurrency=1", f"--hostname={os.getpid()}@%h", "--loglevel=WARNING"]
        app.worker_main(["--quiet", "worker", *pool, "--without-mingle", "--without-gossip", "--without-heartbeat"])
