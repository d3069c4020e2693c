import socket
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from apps.jobs.presence import alive


class Command(BaseCommand):
    help = "Succeed if a worker or scheduler on this host has shown life in the last minute: a health check."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("role", choices=["worker", "schedule"])

    def handle(self, *args: Any, role: str, **options: Any) -> None:
        if not any(presence.name.startswith(f"{socket.gethostname()}:") for presence in alive(role)):
            raise CommandError(f"No {role} is alive on this host.")
