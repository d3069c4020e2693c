"""Time and memory of `import_data` on files of made-up records, each into a new embedded database.

python -m benchmarks.imports [RECORDS ...] [--release CHECKOUT]
"""

import argparse
import itertools
import os
import random
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from apps.areas.gazetteer import entries

ROOT = Path(__file__).resolve().parent.parent
AGES = [*(f"{age}-{age + 4}" for age in range(0, 85, 5)), "85+"]


def write_records(path: Path, count: int) -> None:
    """Deaths by municipality, year, sex and age class."""
    towns = [code for code, entry in entries().items() if entry.kind == "municipality" and entry.valid_to is None]
    cells = itertools.product(range(2024, 1900, -1), towns, ["male", "female"], AGES)
    rng = random.Random(1)
    with path.open("w", encoding="utf-8") as file:
        file.write("kind,area,period,sex,age,category,value\n")
        for year, town, sex, age in itertools.islice(cells, count):
            file.write(f"deaths,{town},{year},{sex},{age},,{rng.randrange(2000)}\n")


def measure(home: Path, *arguments: str, checkout: Path = ROOT) -> tuple[float, float, float]:
    """Wall seconds, CPU seconds and peak megabytes of one command."""
    environment = {**os.environ, "HOKENJO_HOME": str(home), "DATABASE_URL": ""}
    command = [sys.executable, str(checkout / "manage.py"), *arguments]
    started, cpu, peak = time.monotonic(), 0.0, 0
    process = psutil.Popen(command, env=environment, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.NoSuchProcess):
            cpu, peak = sum(process.cpu_times()[:2]), max(peak, process.memory_info().rss)
        time.sleep(0.05)
    if process.returncode:
        raise SystemExit(f"{arguments[0]} failed")
    return time.monotonic() - started, cpu, peak / 2**20


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("records", nargs="*", type=int, default=[250_000, 500_000, 1_000_000])
    parser.add_argument("--release", type=Path, help="a checkout of another version, to import the same files")
    options = parser.parse_args()
    checkouts = {"this": ROOT, "release": options.release} if options.release else {"this": ROOT}
    print("version    records  file MB  wall s  CPU s  peak MB")
    for count, (name, checkout) in itertools.product(options.records, checkouts.items()):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "records.csv"
            write_records(path, count)
            measure(Path(folder), "migrate", checkout=checkout)
            wall, cpu, peak = measure(Path(folder), "import_data", str(path), checkout=checkout)
            size = path.stat().st_size / 2**20
            print(f"{name:8} {count:9,} {size:8.1f} {wall:7.1f} {cpu:6.1f} {peak:8.0f}", flush=True)


if __name__ == "__main__":
    main()
