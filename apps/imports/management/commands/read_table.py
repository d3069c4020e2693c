from argparse import ArgumentParser
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError

from apps.common.garbage import collector_paused
from apps.common.records import Record
from apps.common.sheets.printing import print_csv
from apps.common.sheets.problems import UnreadableError
from apps.imports.management.options import add_answer_options, answers_from, file_content, in_both_languages
from apps.imports.reading.checks import check_totals
from apps.imports.reading.directory import Directory
from apps.imports.reading.files import read_table_or_list
from apps.imports.reading.results import Reading


class Command(BaseCommand):
    help = "Print a table or a case list as records, in UTF-8 CSV. Nothing is stored."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        add_answer_options(parser)

    @collector_paused()
    def handle(self, *args: Any, **options: Any) -> None:
        try:
            result = read_table_or_list(file_content(options["file"]), answers_from(options), Directory())
        except UnreadableError as error:
            raise CommandError("\n".join(map(in_both_languages, error.problems))) from error
        if isinstance(result, Reading):
            print_csv(self.stdout, _rows(result))
            result.warnings += check_totals(result)
        else:
            print_csv(self.stdout, chain([Record._fields], result.records))
        for warning in result.warnings:
            self.stderr.write(in_both_languages(warning))


def _rows(reading: Reading) -> Iterator[tuple[Any, ...]]:
    """The columns `source` and `status` are added only where the records could not be read back without them."""
    has_sources = len({part.nationality for part in reading.parts}) > 1
    has_status = any(part.is_provisional for part in reading.parts)
    yield (*Record._fields, *["source"] * has_sources, *["status"] * has_status)
    for part in reading.parts:
        status = "provisional" if part.is_provisional else ""
        more = (*[part.source] * has_sources, *[status] * has_status)
        for record in part.cells.records:
            yield record + more
