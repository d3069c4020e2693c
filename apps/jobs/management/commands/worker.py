import os
from typing import Any

from django.db import connection

from apps.common.commands import DatabaseCommand
from apps.jobs.tasks import app


class Command(DatabaseCommand):
    help = "Run a Celery worker. It does one job at a time: start one for each core that you can spare."

    def handle(self, *args: Any, **options: Any) -> None:
        connection.close()
        os.environ["CELERY_SKIP_CHECKS"] = "1"
        # The solo pool runs on Windows too, and numba's kernels need no fork.
        pool = ["--pool=solo", "--concurrency=1", f"--hostname={os.getpid()}@%h", "--loglevel=WARNING"]
        app.worker_main(["--quiet", "worker", *pool, "--without-mingle", "--without-gossip", "--without-heartbeat"])
