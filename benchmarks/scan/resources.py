"""Peak memory as cases and replicates grow, and the gain from a second thread, on one large map."""

import argparse
import time
from dataclasses import replace
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import psutil

from apps.methods.scan import ScanResult, scan_columns
from benchmarks.scan.maps import read_map

SHAPES = {
    "flexible, K = 15": {"shape": "flexible", "max_regions": 15},
    "circular, 50%": {"shape": "circular", "max_share": 0.5},
}
LOADS = [(1, 999), (10_000, 999), (1, 49_999)]  # cases are multiplied by the first; the second is the replicates


def run(folder: Path, factor: int = 1, **settings: Any) -> ScanResult:
    tables = read_map(folder)
    tables["regions"]["cases"] = [cases * factor for cases in tables["regions"]["cases"]]
    return scan_columns(**tables, **settings)


def peak_megabytes(folder: Path, factor: int, **settings: Any) -> float:
    """Of a process of its own, Python and numba included."""
    process = get_context("spawn").Process(target=run, args=(folder, factor), kwargs=settings)
    process.start()
    watched, peak = psutil.Process(process.pid), 0
    while process.is_alive():
        peak = max(peak, watched.memory_info().rss)
        time.sleep(0.005)
    if process.exitcode:
        raise SystemExit("the scan failed")
    return peak / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="a folder with regions.csv and adjacency.csv")
    folder = parser.parse_args().data
    for name, shape in SHAPES.items():
        for factor, replicates in LOADS:
            peak = peak_megabytes(folder, factor, replicates=replicates, **shape)
            print(f"{name}, cases × {factor:,}, {replicates:,} replicates: {peak:.0f} MB", flush=True)
    one, two = (run(folder, max_regions=30, replicates=9999, threads=threads) for threads in (1, 2))
    same = replace(one, seconds=0) == replace(two, seconds=0)
    print(f"flexible, K = 30, 9,999 replicates: {one.seconds:.1f} s on one thread, {two.seconds:.1f} s on two")
    print(f"{one.seconds / two.seconds:.2f} times as fast; identical digits: {same}")


if __name__ == "__main__":
    main()
