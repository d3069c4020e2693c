"""Signs of life, for the status page and the health checks."""

import os
import socket
import threading
import time
from contextlib import suppress
from datetime import datetime, timedelta

from django.db import Error, connection
from django.utils import timezone

from apps.jobs.models import Presence

ANNOUNCE_SECONDS = 15
ALIVE_FOR = timedelta(seconds=4 * ANNOUNCE_SECONDS)


def announce(role: str, name: str = "") -> None:
    name = name or f"{socket.gethostname()}:{os.getpid()}"
    Presence.objects.update_or_create(role=role, name=name, defaults={"seen_at": timezone.now()})


def last_seen(role: str) -> datetime | None:
    """When the last backup or weekly run was made, or the last job started."""
    return Presence.objects.filter(role=role, name="latest").values_list("seen_at", flat=True).first()


def note_job_started() -> None:
    """Shows that the workers take jobs, since many leave no row. Not for each of a scan's many parts."""
    noted = last_seen("job_started")
    if noted is None or timezone.now() - noted > timedelta(seconds=ANNOUNCE_SECONDS):
        announce("job_started", "latest")


def keep_announcing(role: str, failing: threading.Event | None = None) -> None:
    """It is silent while `failing` is set, so that a part that does no work is not shown as running."""
    while True:
        with suppress(Error):  # the database may be restarting
            if not (failing and failing.is_set()):
                announce(role)
        connection.close()
        time.sleep(ANNOUNCE_SECONDS)


def alive(role: str) -> list[Presence]:
    return list(Presence.objects.filter(role=role, seen_at__gt=timezone.now() - ALIVE_FOR).order_by("name"))
