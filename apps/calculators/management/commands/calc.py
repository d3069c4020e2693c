import sys
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandParser
from django.utils import translation

from apps.calculators.lines import answer_line


class Command(BaseCommand):
    help = 'Read JSON lines {"method": …, "input": {…}} and print {"result": {…}} or {"error": …} for each.'
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        languages = [code for code, _name in settings.LANGUAGES]
        parser.add_argument("--language", choices=languages, default=settings.LANGUAGE_CODE, help="of the errors")

    def handle(self, *args: Any, language: str, **options: Any) -> None:
        with translation.override(language):
            for line in sys.stdin.buffer:
                if line.strip():
                    self.stdout.write(answer_line(line))
                    self.stdout.flush()  # the caller may wait for this answer before it sends the next line
