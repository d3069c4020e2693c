"""One long scan on one real worker and then on two: the wall time, and whether the digits agree.

It needs two idle cores. It uses a data folder of its own, and DATABASE_URL and REDIS_URL if they are set: give it an
empty database. The data are made up: 1,741 regions at the places of Japan's municipalities.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import django
import numpy as np

CHECKOUT = Path(__file__).resolve().parents[2]


def made_up_files() -> list:
    from apps.areas.atlas import Atlas
    from apps.clusters.files import TextFile

    atlas, random = Atlas(), np.random.default_rng(1)
    codes = [node.code for node in atlas.hierarchy.areas_in("00", "municipality")]
    expected = random.gamma(2, 6, len(codes)) + 0.5
    rows = {code: [code] for code in codes}  # an island has a row too
    for one, other in sorted(atlas.neighbours(codes)):
        rows[one].append(other)
        rows[other].append(one)
    lines = {
        "coordinates": [f"{code} {lat} {lon}" for code, (lat, lon) in atlas.points(codes).items()],
        "matrix": [" ".join(row) for row in rows.values()],
        "cases": [f"{code} {random.poisson(mean)} {mean}" for code, mean in zip(codes, expected, strict=True)],
    }
    return [TextFile(field, field, "\n".join(own).encode()) for field, own in lines.items()]


def timed_scan(files: list, replicates: int) -> tuple[float, dict]:
    from apps.accounts.actors import SYSTEM
    from apps.clusters.actions import start_file_scan

    scan = start_file_scan(actor=SYSTEM, files=files, options={"replicates": replicates, "max_regions": 20})
    while not scan.is_finished:
        time.sleep(0.25)
        scan.refresh_from_db(fields=["status"])
    scan.refresh_from_db()
    if scan.result is None:
        raise SystemExit(scan.error)
    return (scan.finished_at - scan.created_at).total_seconds(), scan.result


def compare(replicates: int) -> None:
    from apps.clusters.outcome import same_digits
    from apps.common.commands import prepare_database

    prepare_database()
    files, runs = made_up_files(), []
    manage = [sys.executable, str(CHECKOUT / "manage.py")]
    processes = [subprocess.Popen([*manage, "schedule"])]
    try:
        for workers in (1, 2):
            processes.append(subprocess.Popen([*manage, "worker"]))
            timed_scan(files, replicates // 5)  # the new worker starts and loads its kernels meanwhile
            runs.append(timed_scan(files, replicates))
            print(f"{workers} worker(s): {runs[-1][0]:.1f} s", flush=True)
    finally:
        for process in processes:
            process.kill()
            process.wait()
    (alone, one), (together, other) = runs
    print(f"{alone / together:.2f} times as fast; identical digits: {same_digits(one, other)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replicates", type=int, default=99_999)
    replicates = parser.parse_args().replicates
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        os.environ.update(HOKENJO_HOME=home, DJANGO_SETTINGS_MODULE="surveillance_site.settings")
        django.setup()
        compare(replicates)


if __name__ == "__main__":
    main()
