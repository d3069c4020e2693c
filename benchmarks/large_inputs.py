"""One user sends input that is small to send and costly to read, while another opens pages.

    python -m benchmarks.large_inputs [--megabytes 1024] [--only WORD]

It starts its own `serve`. Each of that server's processes is capped, and their memory together is measured. For each
input it prints the slowest answer, the server's CPU time (the pages' included), its peak memory, and the slowest page.
The exit status is 1 if an answer is wrong or late, a page fails, or the processes together pass the cap. Linux only.
"""

import argparse
import io
import json
import random
import sys
import tempfile
import threading
import time
import zipfile
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path
from typing import Any

import psutil
import requests
import xlsxwriter

from apps.areas.gazetteer import entries
from tests.services.installation import MANAGE, Installation
from tests.services.servers import wait_until

PASSWORD = "only for this benchmark"
TOWNS = [code for code, area in entries().items() if area.parent == "40" and not area.successor]
PAGES = ["/", "/alerts/", "/indicators/map/", "/indicators/trend/"]
PREPARE = f"""
from apps.accounts.actions.tokens import create_token
from apps.accounts.models import User
from apps.areas import demo
from apps.areas.models import Installation
Installation.objects.create(id=1, prefecture_id="40")
demo.load()
User.objects.create_user("reader", password={PASSWORD!r}, role="viewer")
sender = User.objects.create_user("sender", role="administrator")
for read_only in (False, True):
    print(create_token(actor=sender, name="benchmark", read_only=read_only)[1])
"""
COMPILE = "from apps.methods.scan import load_kernels; load_kernels('flexible')"


@dataclass(frozen=True)
class Case:
    """`request` has the arguments of `requests.post`. All `copies` are sent at once."""

    name: str
    path: str
    request: dict[str, Any]
    statuses: tuple[int, ...]
    copies: int = 1
    most_seconds: float = 2


def json_case(name: str, method: str, body: Any, statuses: tuple[int, ...], **options: Any) -> Case:
    request = {
        "data": json.dumps(body, separators=(",", ":")).encode(),
        "headers": {"Content-Type": "application/json"},
    }
    return Case(name, f"calc/{method}/", request, statuses, **options)


def square_map(side: int, rows: int | None = None) -> dict[str, Any]:
    """Made-up regions on a grid, each adjacent to the next one in its row and its column."""
    draw, ids = random.Random(1), list(range(side * (rows or side)))
    pairs = [(a, b) for a in ids for b in (a + 1, a + side) if b < len(ids) and (b == a + side or b % side)]
    regions = {"id": ids, "x": [n % side for n in ids], "y": [n // side for n in ids]}
    regions |= {"cases": [draw.randint(5, 15) for _ in ids], "expected": [10] * len(ids)}
    return {"regions": regions, "adjacency": {"id_a": [a for a, _b in pairs], "id_b": [b for _a, b in pairs]}}


def workbook_case(name: str, address: str, sheets: int) -> Case:
    written, moved = io.BytesIO(), io.BytesIO()
    with xlsxwriter.Workbook(written, {"in_memory": True}) as workbook:
        for number in range(sheets):
            sheet = workbook.add_worksheet()
            sheet.write_row("A1", ["都道府県", "年", "死亡数"])
            sheet.write_row("A2", ["福岡県", 2000 + number, 50_000])
            sheet.write("Z9", "x")
    # The cell is moved afterwards, since the library that writes would go through every row up to it.
    with zipfile.ZipFile(written) as source, zipfile.ZipFile(moved, "w", zipfile.ZIP_DEFLATED) as target:
        for part in source.namelist():
            target.writestr(part, source.read(part).replace(b'Z9"', f'{address}"'.encode()))
    return Case(name, "imports/", {"files": {"files": (f"{address}.xlsx", moved.getvalue())}}, (201,))


def cases() -> Iterator[Case]:
    key, items = "k" * 1_400_000, [0] * 700_000
    yield json_case("8 JSON requests of 2.8 MB", "smr", {key: items}, (400,), copies=8)
    yield json_case("8 such, with a null at the end", "smr", {key: [*items, "\0"]}, (400,), copies=8)
    yield json_case("a short scan, the first", "scan", square_map(8) | {"max_regions": 10}, (200,))
    yield json_case("8 short scans", "scan", square_map(8) | {"max_regions": 10}, (200,), copies=8)
    long_scan = square_map(10) | {"max_regions": 30, "replicates": 99_999}
    yield json_case("8 long scans", "scan", long_scan, (400,), copies=8)
    misjudged = square_map(8) | {"max_regions": 50, "replicates": 99, "direction": "both"}
    misjudged["regions"]["cases"] = [200 * (n % 3 > 0) for n in range(64)]
    yield json_case("a scan longer than its estimate", "scan", misjudged, (200, 400))
    for shape in ("flexible", "circular"):
        many = square_map(200, 100) | {"shape": shape, "max_regions": 15, "replicates": 9}
        yield json_case(f"a {shape} scan of 20,000 regions", "scan", many, (400,))
    yield workbook_case("12 sheets with a far stray cell", "XFD1048576", sheets=12)
    yield workbook_case("a stray cell in the last row", "A1048576", sheets=1)
    # The largest that two calculators take. This is real work: one runs at a time, for up to ten seconds.
    areas = square_map(50)
    del areas["regions"]["x"], areas["regions"]["y"]
    yield json_case("2 smoothings of 2,500 areas", "spatial-smr", areas, (200, 400), copies=2, most_seconds=21)
    weeks = {"cases": [20 + week % 7 for week in range(10_000)], "years": 20}
    yield json_case("2 Farringtons of 10,000 weeks", "farrington", weeks, (200, 400), copies=2, most_seconds=21)


def cpu_seconds(server: psutil.Process) -> float:
    """With that of the children that have ended. The worker's is left out."""
    return sum(server.cpu_times()[:4])


def megabytes(server: psutil.Process) -> float:
    total = 0
    for process in [server, *server.children(recursive=True)]:
        with suppress(psutil.Error):
            total += process.memory_info().rss
    return total / 2**20


def peak_megabytes(server: psutil.Process, done: threading.Event) -> float:
    peak = megabytes(server)
    while not done.wait(0.05):
        peak = max(peak, megabytes(server))
    return peak


def browse(site: Installation, session: requests.Session, done: threading.Event) -> list[tuple[float, bool]]:
    visits = []
    for path in cycle(PAGES):
        started = time.perf_counter()
        is_good = session.get(site.url + path).status_code == 200
        visits.append((time.perf_counter() - started, is_good))
        if done.wait(0.5):
            break
    return visits


def send(site: Installation, token: str, case: Case) -> tuple[float, requests.Response]:
    headers = {"Authorization": f"Bearer {token}", "Accept-Language": "en", **case.request.get("headers", {})}
    started = time.perf_counter()
    answer = requests.post(f"{site.url}/api/v1/{case.path}", **case.request | {"headers": headers})
    return time.perf_counter() - started, answer


def measure(site: Installation, session: requests.Session, token: str, case: Case, cap: int) -> bool:
    """Prints the case's line, and says whether it kept to every limit."""
    server, done = psutil.Process(site.processes[0].pid), threading.Event()
    cpu_before = cpu_seconds(server)
    with ThreadPoolExecutor(case.copies + 2) as pool:
        memory, pages = pool.submit(peak_megabytes, server, done), pool.submit(browse, site, session, done)
        try:
            sent = list(pool.map(lambda _copy: send(site, token, case), range(case.copies)))
        finally:
            done.set()
    slowest, visits = max(seconds for seconds, _answer in sent), pages.result()
    statuses = Counter(answer.status_code for _seconds, answer in sent)
    checks = {
        "WRONG": statuses.keys() <= set(case.statuses),
        "LATE": slowest <= case.most_seconds,
        "OVER THE CAP": memory.result() <= cap,
        "A PAGE FAILED": all(is_good for _seconds, is_good in visits),
    }
    figures = f"{slowest:6.2f} {cpu_seconds(server) - cpu_before:6.2f} {memory.result():6.0f} {max(visits)[0]:6.2f}"
    error = sent[-1][1].json().get("error") or {}
    answers = ", ".join(f"{count} × {status}" for status, count in statuses.items())
    missed = [name for name, holds in checks.items() if not holds]
    print(f"{case.name:36} {figures}  {answers} {error.get('message', '')[-60:]}", *missed, flush=True)
    return not missed


def start(stack: ExitStack, cap: int) -> tuple[Installation, str]:
    """The running server with some counts for its pages, and a read-only token."""
    environment = {"HOKENJO_JOB_STALE_SECONDS": "60", "HOKENJO_WORKER_NICENESS": "10"}  # the defaults
    site = Installation(Path(stack.enter_context(tempfile.TemporaryDirectory())), **environment)
    stack.callback(site.stop)
    site.run("migrate", "--skip-checks")
    site.token, read_only_token = site.python(PREPARE).split()
    site.python(COMPILE)  # once after an installation; it would take the first scan many seconds
    site.program = ["prlimit", f"--data={cap * 2**20}", *MANAGE]
    site.start_web("serve")
    records = [
        {"kind": kind, "area": town, "period": str(year), "sex": sex, "age": "0+", "value": value}
        for town in TOWNS
        for year in range(2020, 2025)
        for sex in ("male", "female")
        for kind, value in (("population", 30_000), ("deaths", 300))
    ]
    assert site.call("/api/v1/counts/", {"records": records})[0] == 200
    wait_until(lambda: site.sql("SELECT 1 FROM jobs_presence WHERE role = 'weekly_run'"), "the weekly run")
    return site, read_only_token


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--megabytes", type=int, default=1024, help="the cap; default: 1024")
    parser.add_argument("--only", default="", help="a word in the names of the inputs to send")
    options = parser.parse_args()
    with ExitStack() as stack:
        site, read_only_token = start(stack, options.megabytes)
        session = site.log_in("reader", PASSWORD)
        for path in PAGES:  # a page's first visit loads its code
            session.get(site.url + path).raise_for_status()
        print(f"{'':36} answer    CPU   peak   page\n{'':36}      s      s     MB      s")
        held = []
        for case in cases():
            if options.only in case.name:
                token = read_only_token if case.path.startswith("calc/") else site.token
                held.append(measure(site, session, token, case, options.megabytes))
    sys.exit(0 if all(held) else 1)


if __name__ == "__main__":
    main()
