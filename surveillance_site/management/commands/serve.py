from typing import Any

from django.core.management import CommandParser

from apps.common.commands import DatabaseCommand
from surveillance_site import webserver
from surveillance_site.launcher import run_together


class Command(DatabaseCommand):
    help = "Run the dashboard, a worker and the schedule on your own data."

    def add_arguments(self, parser: CommandParser) -> None:
        webserver.add_port(parser)
        webserver.add_host(parser)

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        server = webserver.open_server(host, port)
        run_together(server, webserver.greeting())
