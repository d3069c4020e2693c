"""Users browse the demo's data while a long scan is run and a large file is imported, again and again.

    python -m benchmarks.load server [--users 20] [--seconds 300]
    python -m benchmarks.load embedded --users 5

It starts its own processes; in server mode also its own PostgreSQL and Redis, and two workers.
Each user opens a page, reads it for 2 to 8 seconds, and now and then writes a comment.
"""

import argparse
import itertools
import random
import re
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import requests

from apps.areas.gazetteer import entries
from tests.services.installation import Installation
from tests.services.servers import Postgres, Redis, wait_until

PASSWORD = "only for this benchmark"
TOWNS = [code for code, area in entries().items() if area.parent == "40" and not area.successor]
CAUSES = ["", "02100", "02103", "02106", "02110", "09200", "09300"]
LONG_SCAN = {"kind": "absences", "shape": "flexible", "max_regions": 30, "replicates": 99_999, "restrict": None}
PREPARE = f"""
from apps.accounts.models import User
from apps.accounts.actions.tokens import create_token
from apps.dashboard import demo
demo.load({PASSWORD!r})
print(create_token(actor=User.objects.get(username="admin"), name="benchmark")[1])
"""


def pages(draw: random.Random, links: dict[str, list[str]]) -> dict[str, str]:
    town, cause = draw.choice(TOWNS), draw.choice(CAUSES)
    return {
        "first page": "/",
        "alerts": "/alerts/",
        "weekly overview": "/weekly/",
        "defects overview": "/defects/",
        "map": f"/indicators/map/?cause={cause}",
        "trend": f"/indicators/trend/?area={town}&cause={cause}",
        "profile": f"/indicators/profile/?area={town}",
        "summary": "/indicators/summary/",
        **{name: draw.choice(paths) for name, paths in links.items()},
    }


def browse(site: Installation, number: int, until: float, links: dict[str, list[str]]) -> list[tuple[str, float, bool]]:
    draw, visits = random.Random(number), []
    time.sleep(number * 0.5)
    username = ("epi", "viewer")[number % 2]
    session = site.log_in(username, PASSWORD)
    while time.monotonic() < until:
        name, path = draw.choice(list(pages(draw, links).items()))
        started = time.perf_counter()
        try:
            if name == "alert" and username == "epi":
                name, answer = "comment", session.post(f"{site.url}/api/v1{path}comment/", json={"text": "確認中"})
            else:
                answer = session.get(site.url + path)
            is_good = answer.ok
        except requests.RequestException:
            is_good = False
        visits.append((name, time.perf_counter() - started, is_good))
        time.sleep(draw.uniform(2, 8))
    return visits


def keep_importing(site: Installation, until: float) -> int:
    cells = [
        f"{town},{year},{sex},{age}"
        for town in TOWNS
        for year in range(1990, 2000)
        for sex in ("male", "female")
        for age in range(100)
    ]
    for done in itertools.count():
        if time.monotonic() > until:
            break
        text = "kind,area,period,sex,age,category,value\n" + "".join(
            f"population,{cell},,{100 + done}\n" for cell in cells
        )
        path = f"/api/v1/imports/{site.call('/api/v1/imports/', files={'files': ('people.csv', text)})[1]['id']}/"
        while (status := site.call(path)[1]["status"]) in ("reading", "storing"):
            time.sleep(1)
        assert status == "stored", status
    return done


def keep_scanning(site: Installation, until: float) -> int:
    """The next scan starts when one ends, so that the users never have the machine to themselves."""
    done = 0
    while time.monotonic() < until:
        code, scan = site.call("/api/v1/scans/", LONG_SCAN)
        assert code == 202, scan
        while scan["status"] in ("queued", "running") and time.monotonic() < until:
            time.sleep(1)
            scan = site.call(f"/api/v1/scans/{scan['id']}/")[1]
        assert scan["status"] in ("queued", "running", "done"), scan["error"]
        done += scan["status"] == "done"
    return done


def start(mode: str, stack: ExitStack) -> Installation:
    environment = {"HOKENJO_JOB_STALE_SECONDS": "60", "HOKENJO_WORKER_NICENESS": "10"}  # the defaults
    if mode == "server":
        postgres, redis = Postgres(), Redis()
        stack.callback(postgres.remove)
        stack.callback(redis.stop)
        environment |= {"DATABASE_URL": postgres.create_database("load"), "REDIS_URL": redis.url}
    site = Installation(Path(stack.enter_context(tempfile.TemporaryDirectory())), **environment)
    stack.callback(site.stop)
    site.run("migrate")
    site.token = site.python(PREPARE)
    for command in ("schedule", "worker", "worker") if mode == "server" else ():
        site.start(command)
    site.start_web("web" if mode == "server" else "serve")
    wait_until(lambda: site.sql("SELECT 1 FROM jobs_presence WHERE role = 'weekly_run'"), "the weekly run")
    return site


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("mode", choices=["server", "embedded"])
    parser.add_argument("--users", type=int, default=20)
    parser.add_argument("--seconds", type=int, default=300)
    options = parser.parse_args()
    with ExitStack() as stack:
        site = start(options.mode, stack)
        session = site.log_in("viewer", PASSWORD)
        lists = {"alert": "/alerts/", "weekly monitor": "/weekly/", "defect monitor": "/defects/", "scan": "/clusters/"}
        links = {
            name: re.findall(rf'href="({path}(?:scans/)?\d+/)', session.get(site.url + path).text)
            for name, path in lists.items()
        }
        until = time.monotonic() + options.seconds
        with ThreadPoolExecutor(options.users + 2) as pool:
            scans = pool.submit(keep_scanning, site, until)
            imports = pool.submit(keep_importing, site, until)
            users = [pool.submit(browse, site, number, until, links) for number in range(options.users)]
        visits = [visit for user in users for visit in user.result()]
        locked = sum(process.output().count("database is locked") for process in site.processes)
    by_page = defaultdict(list)
    for name, seconds, _is_good in visits:
        by_page[name].append(seconds)
    for name, times in [*sorted(by_page.items()), ("ALL", [visit[1] for visit in visits])]:
        print(
            f"{name:18} {len(times):5} requests  median {np.median(times):.2f} s  95th {np.percentile(times, 95):.2f} s"
        )
    print(f"errors: {sum(not visit[2] for visit in visits)}; 'database is locked': {locked}")
    print(f"imports of 120,000 records: {imports.result()}; long scans finished: {scans.result()}")


if __name__ == "__main__":
    main()
