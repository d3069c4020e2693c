from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser
from django.utils import timezone

from surveillance_site.backups import write_backup


class Command(BaseCommand):
    help = "Write all data to one file, while the product keeps running. It holds case records: keep it safe."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", nargs="?", type=Path, help="default: a dated file in the data folder's backups/")

    def handle(self, *args: Any, file: Path | None, **options: Any) -> None:
        file = file or settings.HOKENJO_HOME / "backups" / f"hokenjo-{timezone.localtime():%Y%m%d-%H%M%S}.zip"
        if file.exists():
            raise CommandError(f"{file} exists already. Name a new file.")
        try:
            rows = write_backup(file)
        except OSError as error:
            raise CommandError(f"Cannot write {file}: {error.strerror}") from error
        self.stdout.write(f"Wrote {rows:,} rows to {file}")
