import csv
import io
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError

from apps.common.records import Record
from apps.common.sheets import read_sheets
from apps.common.sheets.problems import UnreadableError
from apps.imports.bulk import collector_paused
from apps.imports.management.options import add_answer_options, answers_from, file_content, in_both_languages
from apps.imports.reading.checks import check_totals
from apps.imports.reading.directory import Directory
from apps.imports.reading.personal import without_personal_columns
from apps.imports.reading.reader import read_counts


class Command(BaseCommand):
    help = "Print a table as records, in UTF-8 CSV. Nothing is stored."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        add_answer_options(parser)

    @collector_paused()
    def handle(self, *args: Any, **options: Any) -> None:
        try:
            sheets = read_sheets(file_content(options["file"]))
            removed = without_personal_columns(sheets)
            reading = read_counts(sheets, answers_from(options), Directory())
        except UnreadableError as error:
            raise CommandError("\n".join(map(in_both_languages, error.problems))) from error
        table = io.StringIO()
        csv.writer(table, lineterminator="\n").writerows([Record._fields, *reading.records()])
        self.stdout.write(table.getvalue(), ending="")
        for warning in removed + reading.warnings + check_totals(reading):
            self.stderr.write(in_both_languages(warning))
