from typing import Any

from apps.common.commands import DatabaseCommand
from apps.jobs.schedule import run_schedule


class Command(DatabaseCommand):
    help = "Run the schedule: queue recurring jobs, recover those of dead workers, and wake the workers."

    def handle(self, *args: Any, **options: Any) -> None:
        run_schedule()
