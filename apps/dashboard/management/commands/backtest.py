import sys
from argparse import ArgumentParser
from collections.abc import Callable, Iterator
from datetime import date
from itertools import count
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError

from apps.areas.geometry import bundled_neighbours
from apps.common.garbage import collector_paused
from apps.common.records import Record
from apps.common.sheets.printing import print_csv
from apps.common.sheets.problems import UnreadableError
from apps.imports.management.options import file_content, in_both_languages
from apps.imports.reading.files import read_file
from apps.monitoring.weekly.arrays import WeeklyArrays
from apps.monitoring.weekly.backtest import open_alerts, question_of, signals_together
from apps.monitoring.weekly.diseases import ALERTS_PER_WEEK
from apps.monitoring.weekly.from_records import default_inputs
from apps.monitoring.weekly.inputs import Inputs
from apps.monitoring.weekly.models import FEWEST_ALERTS, MOST_ALERTS, validate_week
from apps.monitoring.weekly.signals import neighbours_by_area
from apps.monitoring.weekly.weeks import from_code, monday_of, week_code

BAR_WIDTH = 30


class Command(BaseCommand):
    help = "Print the alerts that the default weekly monitors would have had open, week by week. Nothing is stored."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
        parser.add_argument("--from", dest="first", metavar="WEEK", help="the first week printed, such as 2019-W01")
        parser.add_argument(
            "--alerts-per-week", type=float, default=ALERTS_PER_WEEK, help="local alerts that the office can look into"
        )

    @collector_paused()
    def handle(self, *args: Any, **options: Any) -> None:
        first, budget = self._first_week(options["first"]), options["alerts_per_week"]
        if not FEWEST_ALERTS <= budget <= MOST_ALERTS:
            raise CommandError(f"--alerts-per-week must be from {FEWEST_ALERTS} to {MOST_ALERTS}.")
        watched = default_inputs(self._records(options["files"]))
        diseases = [inputs for of_area in watched.values() for inputs in of_area]
        if not diseases:
            raise CommandError("The files hold no weekly reports by prefecture or health centre.")
        last = diseases[0].due
        first = max(first, min(inputs.first for inputs in diseases))
        if first > last:
            raise CommandError(f"The reports end in {week_code(last)}, before {week_code(first)}.")

        step = self._progress_bar("Judging", 2 * len(diseases))
        signals = []
        for of_area in watched.values():
            arrays = [WeeklyArrays(inputs) for inputs in of_area]
            signals += signals_together(arrays, budget, self._neighbours(of_area), step)
        rows: list[list[object]] = [["week", "alert", "category", "kind", "areas"]]
        for sunday, alerts in open_alerts(signals, first, last).items():
            for alert in alerts:
                kind = question_of(alert.kind).value
                areas = "" if kind == "wave" else " ".join(alert.areas)
                rows.append([week_code(monday_of(sunday)), alert.number, alert.topic.partition(":")[2], kind, areas])
        print_csv(self.stdout, rows)

    def _first_week(self, code: str | None) -> date:
        if code is None:
            return date.min
        try:
            validate_week(code)
        except ValidationError:
            raise CommandError(f"--from: {code[:40]!r} is not a week. Write it like 2019-W01.") from None
        return from_code(code)

    def _records(self, files: list[Path]) -> Iterator[Record]:
        """Where two files give the same figure, the later one's counts."""
        step = self._progress_bar("Reading", len(files))
        for path in files:
            try:
                reading = read_file(file_content(path))
            except UnreadableError as error:
                raise CommandError("\n".join([f"{path}:", *map(in_both_languages, error.problems)])) from error
            yield from reading.records()
            step()
            for warning in reading.warnings:
                self.stderr.write(in_both_languages(warning))

    def _neighbours(self, diseases: list[Inputs]) -> dict[str, list[str]]:
        parts = {series.area for inputs in diseases for series in inputs.series} - {diseases[0].area}
        return neighbours_by_area(bundled_neighbours(sorted(parts)))

    def _progress_bar(self, title: str, total: int) -> Callable[[], None]:
        """Draws an empty bar if standard error is a terminal, and returns the function that moves it on."""
        steps = count()

        def draw() -> None:
            done = next(steps)
            if sys.stderr.isatty():
                bar = "#" * (BAR_WIDTH * done // total)
                sys.stderr.write(f"\r{title} [{bar:<{BAR_WIDTH}}] {100 * done // total}%" + "\n" * (done == total))
                sys.stderr.flush()

        draw()
        return draw
