"""Time the first page, the weekly pages and the alerts' pages on a large installation, and count their queries.

    HOKENJO_HOME=NEW_FOLDER python -m benchmarks.alert_pages --load REPORTS.zip [--published] admin viewer
    HOKENJO_HOME=FOLDER python -m benchmarks.alert_pages USERNAME [USERNAME ...]

`--load` fills an empty installation with a file of weekly reports by prefecture, watches all its diseases, and adds the
users admin and viewer. The weeks are moved so that the file ends last week, or no alert would be open.

Times are those of one process, without the network. A page's first view is given apart: it may have to unpack the
monitors' runs, which later views find in memory. Use a copy of a real data folder: logging in writes to it.
"""

# ruff: noqa: E402
import argparse
import importlib
import os
import sys
import time
from pathlib import Path

import numpy as np

os.environ["DJANGO_SETTINGS_MODULE"] = "surveillance_site.settings"
importlib.import_module("surveillance_site.wsgi")  # starts Django, and sets the garbage collector, as the server does

from django.db import connection
from django.db.models import Count
from django.test import Client
from django.test.utils import CaptureQueriesContext

from apps.accounts.actors import SYSTEM
from apps.accounts.models import User
from apps.alerts.models import Alert, StoredSignal
from apps.areas.models import JAPAN, Area, Installation, Scope
from apps.common.commands import prepare_database
from apps.common.periods import Unit, containing, current, parse_period
from apps.imports.reading.files import read_file
from apps.jobs.runner import run_waiting_jobs
from apps.monitoring.weekly.actions import watch_all_diseases
from apps.monitoring.weekly.models import WeeklyMonitor
from apps.registry.actions import write_records

REPEATS = 20
ROW = "{:36}{:>14}{:>14}{:>14}{:>9}"


def load(path: Path, *, published: bool) -> None:
    prepare_database()
    if User.objects.exists():
        sys.exit("This installation is in use. Set HOKENJO_HOME to a new folder.")
    Installation.objects.create(id=1, prefecture_id="40")
    for username, role in (("admin", "administrator"), ("viewer", "viewer")):
        Scope.objects.create(user=User.objects.create_user(username, role=role), area_id=JAPAN)

    records = list(read_file(path.read_bytes()).records())
    weeks = [parse_period(text) for text in {record.period for record in records}]
    behind = (current(Unit.WEEK).shift(-1).start - max(weeks).start).days // 7
    moved = {week.text: week.shift(behind).text for week in weeks}
    records = [record._replace(period=moved[record.period]) for record in records]
    write_records(actor=SYSTEM, records=records, published=published)
    watch_all_diseases(actor=SYSTEM, area=Area.objects.get(code=JAPAN))
    run_waiting_jobs()
    print(f"{len(records):,} records, moved by {behind} weeks; {WeeklyMonitor.objects.count()} monitors")


def paths_for(user: User) -> list[str]:
    largest = Alert.objects.visible_to(user).annotate(size=Count("signals")).order_by("-size")[0]
    past_week = containing(largest.end, Unit.WEEK).shift(-1)
    monitors = WeeklyMonitor.objects.visible_to(user)
    monitor = monitors.filter(disease=largest.topic.partition(":")[2]).first() or monitors[0]
    return [
        "/",
        f"/?week={past_week}",
        "/weekly/",
        f"/weekly/?week={past_week}",
        monitor.get_absolute_url(),
        f"{monitor.get_absolute_url()}?week={past_week}",
        "/alerts/",
        "/alerts/?show=all",
        largest.get_absolute_url(),
        "/alerts/statistics/",
    ]


def view(client: Client, path: str) -> tuple[float, float]:
    """The wall and CPU time, in milliseconds."""
    wall, cpu = time.perf_counter(), time.process_time()
    assert client.get(path).status_code == 200
    return 1000 * (time.perf_counter() - wall), 1000 * (time.process_time() - cpu)


def measure(client: Client, path: str) -> None:
    first = view(client, path)
    with CaptureQueriesContext(connection) as captured:
        client.get(path)
    queries = len(captured)
    times = [view(client, path) for _ in range(REPEATS)]
    figures = [first, *np.percentile(times, [50, 95], axis=0)]
    print(ROW.format(path, *(f"{wall:.0f} / {cpu:.0f}" for wall, cpu in figures), queries))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("users", nargs="*", metavar="USERNAME")
    parser.add_argument("--load", type=Path, metavar="FILE")
    parser.add_argument("--published", action="store_true", help="load the file as published")
    options = parser.parse_args()
    if options.load:
        load(options.load, published=options.published)
    counts = Alert.objects.count(), Alert.objects.to_review().count(), StoredSignal.objects.count()
    print("{} alerts, {} of them open; {} signals".format(*counts))
    for user in User.objects.filter(username__in=options.users):
        print(ROW.format(f"{user.username}: wall / CPU ms", "first view", "median", "95%", "queries"))
        client = Client(headers={"host": "localhost"})
        client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
        for path in paths_for(user):
            measure(client, path)


if __name__ == "__main__":
    main()
