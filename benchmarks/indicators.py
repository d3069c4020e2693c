"""Times a map, a trend table and a profile over 2 million made-up death rows on PostgreSQL.

    createdb hokenjo_benchmark
    DATABASE_URL=postgres:///hokenjo_benchmark python -m benchmarks.indicators [--others 10]

It fills an empty database and reuses a filled one. `--others N` first copies the rows N times into other prefectures.
Each request has other filters and is answered in full, to a viewer, whose counts must also be checked for hiding.
"""

import argparse
import os
import sys
import time
from collections.abc import Callable, Iterator
from importlib import import_module

import numpy as np

import_module("surveillance_site.wsgi")  # starts Django as the server does

from django.core.management import call_command  # noqa: E402
from django.db import connection  # noqa: E402
from django.test import Client  # noqa: E402

from apps.accounts.actors import SYSTEM  # noqa: E402
from apps.accounts.models import User  # noqa: E402
from apps.areas.hierarchy import load_hierarchy  # noqa: E402
from apps.areas.models import Area  # noqa: E402
from apps.common.records import Record  # noqa: E402
from apps.dashboard.demo import load_users_and_areas  # noqa: E402
from apps.indicators.queries.profile import MAIN_CAUSES  # noqa: E402
from apps.registry import demo  # noqa: E402
from apps.registry.actions import write_records  # noqa: E402
from apps.registry.counts.rebuilding import rebuild_derived_tables  # noqa: E402
from apps.registry.demo import figures  # noqa: E402
from apps.registry.models import Count, Holding  # noqa: E402

CAUSES = (*MAIN_CAUSES, "01300", "06400", "10601")
YEARS = 30
REQUESTS = 40


def fill() -> None:
    """The demo's births and other events, and 30 years of population and deaths of 28 causes in 20 age classes."""
    load_users_and_areas(os.urandom(16).hex())
    events = [record for record in demo.made_up_records() if record.kind not in ("deaths", "population")]
    write_records(actor=SYSTEM, records=events)
    random = np.random.default_rng(1)
    sizes = np.array([size for size, _old in (figures.JAPAN, *figures.TOWNS.values())])
    people = np.multiply.outer(1000 * sizes, figures.PYRAMID / figures.PYRAMID.sum())
    for year in range(load_hierarchy().today.year - YEARS, load_hierarchy().today.year):
        means = {("population", ""): people}
        means |= {("deaths", cause): people * figures.DEATH_RATES * (0.03 if cause else 1) for cause in CAUSES}
        records = [
            Record(kind, demo.AREAS[area], str(year), demo.SEXES[sex], figures.AGES[age], cause, int(count))
            for (kind, cause), mean in means.items()
            for (area, sex, age), count in np.ndenumerate(random.poisson(mean))
        ]
        write_records(actor=SYSTEM, records=records)


def copy_to_other_prefectures(times: int) -> None:
    towns = list(figures.TOWNS)
    others = Area.objects.filter(kind="municipality", valid_to=None).exclude(parent="40")
    pairs = list(zip(towns * times, others.values_list("code", flat=True)[: len(towns) * times], strict=True))
    rest = ", ".join(f'"{field.column}"' for field in Count._meta.fields if field.column not in ("id", "area_id"))
    table = Count._meta.db_table
    with connection.cursor() as cursor:
        for source, target in pairs:
            cursor.execute(
                f"INSERT INTO {table} (area_id, {rest}) SELECT %s, {rest} FROM {table} "
                f"WHERE area_id = %s AND kind IN ('deaths', 'population') ON CONFLICT DO NOTHING",
                [target, source],
            )
    rebuild_derived_tables(actor=SYSTEM)


def questions(page: str, kind: str) -> Iterator[dict[str, object]]:
    random = np.random.default_rng(2)
    hierarchy = load_hierarchy()
    areas = [node.code for node in hierarchy.areas_in("40", kind)]
    for _request in range(REQUESTS + 1):
        choice = {"cause": str(random.choice(CAUSES)), "sex": str(random.choice(["", "male", "female"]))}
        last = {} if page == "trend" else {"last_year": hierarchy.today.year - int(random.integers(1, 6))}
        yield choice | last | ({"level": kind} if page == "map" else {"area": str(random.choice(areas))})


def measure(client: Client, page: str, kind: str) -> None:
    samples, with_chart = [], 0
    queries: list[str] = []

    def counted(execute: Callable[..., object], statement: str, *rest: object) -> object:
        """Django's own log of queries would format each a second time, which a server never does."""
        queries.append(statement)
        return execute(statement, *rest)

    for filters in questions(page, kind):
        queries.clear()
        with connection.execute_wrapper(counted):
            wall, cpu = time.perf_counter(), time.process_time()
            response = client.get(f"/indicators/{page}/", filters)  # type: ignore[arg-type]
            samples.append((1000 * (time.perf_counter() - wall), 1000 * (time.process_time() - cpu), len(queries)))
        assert response.status_code == 200, filters
        with_chart += b"data-chart" in response.content
    assert with_chart > 0.8 * len(samples)  # a viewer gets no chart where all of a small town's counts are hidden
    walls, cpus, counts = np.array(samples[1:]).T  # the first request loads code, templates and boundaries
    times = f"{np.median(walls):.0f} | {np.percentile(walls, 95):.0f} | {np.percentile(cpus, 95):.0f}"
    print(f"| {page} | {kind} | {times} | {counts.max():.0f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--others", type=int, default=0, choices=range(21), metavar="N")
    arguments = parser.parse_args()
    if connection.vendor != "postgresql":
        sys.exit("Set DATABASE_URL to a PostgreSQL database of its own.")
    call_command("migrate", verbosity=0)
    if not User.objects.exists():
        fill()
    elif not User.objects.filter(username="viewer", email="viewer@example.org").exists():
        sys.exit("This database is in use. Give the benchmark an empty one.")
    if arguments.others and not Holding.objects.exclude(region__in=["00", "40"]).exists():
        copy_to_other_prefectures(arguments.others)
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE")
    print(f"{Count.objects.filter(kind='deaths').count():,} death rows")
    print(
        "| Page | Area | Median, ms | 95th percentile, ms | Of it in Python, ms | Queries |\n|---|---|---|---|---|---|"
    )
    client = Client(headers={"host": "localhost"})
    client.force_login(User.objects.get(username="viewer"), backend="django.contrib.auth.backends.ModelBackend")
    for page in ("map", "trend", "profile"):
        for kind in ("municipality", "centre", "prefecture")[: 2 if page == "map" else 3]:
            measure(client, page, kind)


if __name__ == "__main__":
    main()
