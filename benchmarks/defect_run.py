"""Time a prefecture's birth-defect monitors: 30 groups in 20 health centres and the prefecture, ten made-up years.

    python -m benchmarks.defect_run [cases|counts]

It works in a temporary SQLite database, and runs the same jobs as a worker.
"""

import sys

import numpy as np
from django.core.management import call_command

from benchmarks.weekly_run import CENTRES, add_centres, time_jobs  # it sets Django up

# isort: split
from apps.accounts.actors import SYSTEM
from apps.common.periods import Unit, current, parse_period, period_range
from apps.common.records import Record
from apps.jobs.actions import enqueue
from apps.monitoring.defects.actions import set_up_monitors
from apps.monitoring.defects.jobs import run_each_week
from apps.registry.actions import write_records
from apps.registry.anomalies.actions import save_cases
from apps.registry.anomalies.models import AnomalyGroup


def watch_anomalies(data: str) -> None:
    rng, last = np.random.default_rng(6), current(Unit.MONTH).shift(-1)
    first_year = last.start.year - 9
    groups = list(AnomalyGroup.objects.all())
    rates = rng.permutation(np.geomspace(1e-4, 5e-3, len(groups)))
    records, cases = [], []
    for centre, size in zip(CENTRES, np.geomspace(40, 600, len(CENTRES)), strict=True):
        for month in period_range(parse_period(f"{first_year}-01"), last):
            births = int(rng.poisson(size))
            records += [Record("births", centre, month.text, value=births)]
            records += [Record("stillbirths", centre, month.text, value=births // 50)]
            for group, count in zip(groups, rng.binomial(births, rates).tolist(), strict=True):
                if data == "counts":
                    records.append(Record("anomalies", centre, month.text, category=group.code, value=count))
                    continue
                for day in month.start + (month.end - month.start) * rng.random(count):
                    row = {"born_on": day, "area": centre, "outcome": "live", "codes": group.codes[-1].split("-")[-1]}
                    cases.append(row | {"key": f"k{len(cases)}"})
    write_records(actor=SYSTEM, records=records)
    save_cases(actor=SYSTEM, rows=cases)
    settings = {"baseline_from": first_year, "baseline_to": first_year + 4, "false_alarm_years": 2}
    set_up_monitors(actor=SYSTEM, areas=["40", *CENTRES], groups=groups, settings=settings, together=True)


def main(data: str) -> None:
    call_command("migrate", verbosity=0)
    add_centres()
    watch_anomalies(data)
    time_jobs("First run")
    enqueue(run_each_week)
    time_jobs("Weekly run")


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "cases")
