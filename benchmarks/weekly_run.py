"""Time a prefecture's weekly monitors: 20 health centres, 20 diseases and six years of made-up reports.

    python -m benchmarks.weekly_run

It works in a temporary SQLite database, and runs the same jobs as a worker.
"""

# ruff: noqa: E402
import os
import tempfile
import time

import django
import numpy as np

HOME = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
os.environ.update(
    DJANGO_SETTINGS_MODULE="surveillance_site.settings", HOKENJO_HOME=HOME.name, DATABASE_URL="", REDIS_URL=""
)
django.setup()

from django.core.management import call_command

from apps.accounts.actors import SYSTEM
from apps.alerts.models import Alert
from apps.areas.actions import NewArea, assign_members, save_areas
from apps.areas.hierarchy import Hierarchy
from apps.areas.models import Installation
from apps.common.periods import Period, Unit, current, period_range
from apps.common.records import Record
from apps.jobs.runner import run_waiting_jobs
from apps.monitoring.weekly.actions import save_monitor
from apps.monitoring.weekly.models import WeeklyMonitor
from apps.registry.actions import write_records
from apps.registry.diseases import SENTINEL_DISEASES

CENTRES = [f"40{number}" for number in range(51, 71)]
WEEKS = 6 * 52


def add_centres() -> None:
    Installation.objects.create(id=1, prefecture_id="40")
    save_areas(actor=SYSTEM, areas=[NewArea(code=code, kind="centre", name=f"Centre {code}") for code in CENTRES])
    towns = [town.code for town in Hierarchy().areas_in("40", "municipality")]
    for at, code in enumerate(CENTRES):
        assign_members(actor=SYSTEM, container=code, members=towns[at :: len(CENTRES)])


def report(weeks: list[Period], rng: np.random.Generator) -> None:
    records = []
    for peak, disease in enumerate(SENTINEL_DISEASES):
        mean = 3 * np.exp(np.sin([2 * np.pi * (week.start.isocalendar().week - 3 * peak) / 52 for week in weeks]))
        for centre in CENTRES:
            for week, count in zip(weeks, rng.poisson(mean).tolist(), strict=True):
                records.append(Record("reports", centre, week.text, category=disease, value=count))
                records.append(Record("sentinels", centre, week.text, category=disease, value=8))
    write_records(actor=SYSTEM, records=records)


def time_jobs(title: str) -> None:
    started = time.process_time()
    run_waiting_jobs()
    print(f"{title}: {time.process_time() - started:.1f} CPU s; {Alert.objects.count()} alerts in all", flush=True)


def watch_diseases() -> None:
    """Reports up to the week before last, and a monitor for each disease."""
    now = current(Unit.WEEK)
    report(period_range(now.shift(-WEEKS), now.shift(-2)), np.random.default_rng(5))
    for disease in SENTINEL_DISEASES:
        save_monitor(actor=SYSTEM, monitor=WeeklyMonitor(disease=disease, area_id="40", breaks=[]))


def report_last_week() -> None:
    report([current(Unit.WEEK).shift(-1)], np.random.default_rng(6))


def main() -> None:
    call_command("migrate", verbosity=0)
    add_centres()
    watch_diseases()
    time_jobs("First run")
    report_last_week()
    time_jobs("Run after one more week's import")


if __name__ == "__main__":
    main()
