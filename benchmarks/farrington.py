"""Time Farrington-Noufaily against R's surveillance package on the same series, and compare their answers.

    python -m benchmarks.farrington --rscript /usr/bin/Rscript [SERIES.csv ...]

A series is a CSV file with a `cases` column. Without one, seeded seasonal series of three sizes are used.
Both sides are timed in CPU seconds, without start-up.
"""

import argparse
import csv
import subprocess
import time
from pathlib import Path

import numpy as np

from apps.methods.weekly import farrington
from apps.methods.weekly.farrington import history_needed

YEARS, HALF_WINDOW, ALPHA = 4, 3, 0.01
FIRST = history_needed(YEARS, HALF_WINDOW) + 1
REPEATS = 20

R_PROGRAM = f"""
suppressMessages(library(surveillance))
cases <- scan(file("stdin"), quiet = TRUE)
control <- list(range = {FIRST + 1}:length(cases), b = {YEARS}, w = {HALF_WINDOW}, alpha = {ALPHA}, noPeriods = 10,
                pastWeeksNotIncluded = 26, weightsThreshold = 2.58, pThresholdTrend = 1, thresholdMethod = "nbPlugin")
series <- sts(cases, frequency = 52)
spent <- system.time(result <- farringtonFlexible(series, control))
cat(spent[["user.self"]] + spent[["sys.self"]], "\\n")
cat(upperbound(result), "\\n")
cat({FIRST} + which(alarms(result)) - 1, "\\n")
"""


def made_up_series() -> dict[str, list[int]]:
    rng = np.random.default_rng(7)
    weeks = np.arange(8 * 52)
    season = np.exp(0.8 * np.sin(2 * np.pi * weeks / 52) + 0.001 * weeks)
    return {f"made up, mean {size}": rng.negative_binomial(size * season / 2, 1 / 3).tolist() for size in (2, 20, 200)}


def read_series(path: Path) -> list[int]:
    with path.open(encoding="utf-8", newline="") as file:
        return [int(row["cases"]) for row in csv.DictReader(file)]


def compare(name: str, cases: list[int], rscript: str) -> None:
    result = farrington(cases, FIRST, YEARS, HALF_WINDOW, ALPHA)
    started = time.process_time()
    for _ in range(REPEATS):
        farrington(cases, FIRST, YEARS, HALF_WINDOW, ALPHA)
    ours = (time.process_time() - started) / REPEATS

    answer = subprocess.run(
        [rscript, "-e", R_PROGRAM], input=" ".join(map(str, cases)), capture_output=True, encoding="utf-8", check=True
    )
    seconds, limits, alarms = answer.stdout.splitlines()
    # R gives no limit where the last four weeks hold fewer than five cases.
    pairs = [(a, int(b)) for a, b in zip(result.upper, limits.split(), strict=True) if b != "NA"]
    print(
        f"{name}: {len(result.upper)} weeks tested; ours {ours * 1000:.1f} ms, R {float(seconds) * 1000:.0f} ms, "
        f"{float(seconds) / ours:.0f} times as fast; {sum(a == b for a, b in pairs)} of {len(pairs)} limits equal; "
        f"alarms {'equal' if result.alarms == list(map(int, alarms.split())) else 'differ'}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--rscript", required=True, help="path of Rscript, with the surveillance package installed")
    parser.add_argument("series", nargs="*", type=Path)
    options = parser.parse_args()
    for name, cases in ({path.stem: read_series(path) for path in options.series} or made_up_series()).items():
        compare(name, cases, options.rscript)


if __name__ == "__main__":
    main()
