"""Replay the national weekly reports for all prefectures, and count signals and episodes a year for each method.

    python -m benchmarks.weekly_replay FOLDER

FOLDER holds the IDWR sentinel files by prefecture (`*-teiten.csv`), one a week. Nothing is stored.
"""

# ruff: noqa: E402
import argparse
import os
from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path

import django

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "surveillance_site.settings")
django.setup()

from apps.common.periods import parse_period, period_range
from apps.common.sheets import read_sheets
from apps.imports.reading.answers import Answers
from apps.imports.reading.directory import Directory
from apps.imports.reading.reader import read_counts
from apps.monitoring.weekly.detection import assess, assess_all
from apps.monitoring.weekly.diseases import NATIONAL_THRESHOLDS, REFORM_WEEK
from apps.monitoring.weekly.inputs import Inputs, Series, Settings
from apps.monitoring.weekly.replay import replay
from apps.monitoring.weekly.weeks import WEEKS_PER_YEAR, from_code, week_code

PREFECTURES = [f"{number:02}" for number in range(1, 48)]
USUAL = Settings(breaks=(REFORM_WEEK,))
TRIED = {
    "Levels": replace(USUAL, method="none"),
    "EARS C1": replace(USUAL, method="ears", ears_variant="C1", levels=False),
    "EARS C2": replace(USUAL, method="ears", levels=False),
    "EARS C3": replace(USUAL, method="ears", ears_variant="C3", levels=False),
    "Farrington": replace(USUAL, method="farrington", levels=False),
    "Usual settings": USUAL,
}


def read_folder(folder: Path) -> list[Inputs]:
    values: dict[str, dict[tuple[str, str, str], int | None]] = defaultdict(dict)
    directory = Directory()
    for path in sorted(folder.glob("*.csv")):
        for record in read_counts(read_sheets(path.read_bytes()), Answers(), directory).records():
            values[record.category][record.kind, record.area, record.period] = record.value
    periods = sorted({parse_period(period) for cells in values.values() for _, _, period in cells})
    weeks = period_range(periods[0], periods[-1])
    return [
        Inputs(
            disease=disease,
            area="00",
            settings=USUAL,
            thresholds={from_code(week): limits for name, week, limits in NATIONAL_THRESHOLDS if name == disease},
            first=weeks[0].start,
            due=weeks[-1].start,
            series=[
                Series(
                    area, *([cells.get((kind, area, week.text)) for week in weeks] for kind in ("reports", "sentinels"))
                )
                for area in PREFECTURES
            ],
        )
        for disease, cells in values.items()
    ]


def print_rates(diseases: list[Inputs]) -> None:
    print("| Method | Weeks tested | Signals | Episodes | Signals a year | Episodes a year |")
    for name, settings in TRIED.items():
        total = Counter[str]()
        for inputs in diseases:
            inputs = replace(inputs, settings=settings)
            result = replay(inputs)
            total["signals"] += sum(summary.signals for summary in result.methods)
            total["episodes"] += len(result.episodes)
            total["weeks"] += sum(week.tested for weeks in assess_all(inputs).values() for week in weeks)
        years = total["weeks"] / WEEKS_PER_YEAR
        print(
            f"| {name} | {total['weeks']:,} | {total['signals']:,} | {total['episodes']:,} "
            f"| {total['signals'] / years:.2f} | {total['episodes'] / years:.2f} |"
        )


def print_fukuoka(influenza: Inputs) -> None:
    fukuoka = influenza.only({"40"})
    for week in assess(fukuoka, fukuoka.series[0]):
        if week_code(week.monday) == "2024-W05":
            print(f"Fukuoka, influenza, 2024-W05: {week.per_sentinel:.2f} per sentinel, {week.level}")
    for episode in reversed(replay(fukuoka).episodes):
        print(f"  episode {week_code(episode.start)} to {week_code(episode.end)}, {episode.signals} signals")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    diseases = read_folder(parser.parse_args().folder)
    print(f"{len(diseases)} diseases, {len(diseases[0].mondays)} weeks; rates are for one disease in one prefecture")
    print_rates(diseases)
    print_fukuoka(next(inputs for inputs in diseases if inputs.disease == "インフルエンザ"))


if __name__ == "__main__":
    main()
