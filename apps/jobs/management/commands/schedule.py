import logging
import threading
import time
from typing import Any

from django.db import Error, connection

from apps.common.commands import DatabaseCommand
from apps.jobs.presence import keep_announcing
from apps.jobs.schedule import tick

logger = logging.getLogger(__name__)
TICK_SECONDS = 3


class Command(DatabaseCommand):
    help = "Run the schedule: queue recurring jobs, recover those of dead workers, and wake the workers."

    def handle(self, *args: Any, **options: Any) -> None:
        threading.Thread(target=keep_announcing, args=["schedule"], daemon=True).start()
        while True:
            try:
                tick()
            except Error as error:
                logger.warning("The database cannot be reached (%s); trying again.", type(error).__name__)
                connection.close()
            time.sleep(TICK_SECONDS)
