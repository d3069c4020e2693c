from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandParser

from surveillance_site.backups import restore_backup


class Command(BaseCommand):
    help = "Load a backup, of this or an earlier version, into a new installation on either kind of database."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        self.stdout.write(f"Restored {restore_backup(file):,} rows from {file}")
