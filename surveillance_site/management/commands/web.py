from typing import Any

from django.core.management import CommandParser

from apps.common.commands import DatabaseCommand
from surveillance_site import webserver


class Command(DatabaseCommand):
    help = "Run the web server alone. A server also needs `worker` and `schedule`."

    def add_arguments(self, parser: CommandParser) -> None:
        webserver.add_port(parser)
        webserver.add_host(parser)

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        server = webserver.open_server(host, port)
        print(webserver.greeting(), flush=True)
        server.run()
