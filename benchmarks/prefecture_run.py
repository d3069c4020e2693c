"""Time a whole prefecture's Monday: 20 centres, 20 diseases, 30 anomaly groups, 5 scans and 100 mails.

    python -m benchmarks.prefecture_run

One real worker and scheduler work on a temporary SQLite database, and send to a local SMTP server.
"""

import time
from datetime import timedelta
from pathlib import Path

from benchmarks.weekly_run import CENTRES, HOME, add_centres, report_last_week, watch_diseases  # it sets Django up

# isort: split
from django.core.management import call_command
from django.utils import timezone

from apps.accounts.actors import SYSTEM
from apps.accounts.models import User
from apps.alerts.models import Subscription
from apps.areas.models import Scope
from apps.clusters.actions import save_scan
from apps.clusters.defaults import suggested_options
from apps.clusters.models import Scan
from apps.jobs.models import Job
from apps.jobs.runner import run_waiting_jobs
from apps.registry.queries import holdings
from benchmarks.defect_run import watch_anomalies
from tests.alerts.mail_server import MailServer
from tests.services.installation import Installation
from tests.services.servers import wait_until

SCANS, MAILS = 5, 100


def save_scans() -> None:
    for disease in sorted(set(holdings("reports").values_list("category", flat=True)))[:SCANS]:
        options = suggested_options(SYSTEM, "reports", disease) | {"name": disease, "shape": "flexible"}
        save_scan(actor=SYSTEM, options=options)


def subscribe() -> None:
    for number in range(MAILS):
        user = User.objects.create_user(f"user{number}", f"user{number}@example.org", role="epidemiologist")
        Scope.objects.create(user=user, area_id=[*CENTRES, "40"][number % (len(CENTRES) + 1)])
        Subscription.objects.create(user=user, weekly=True, due_at=timezone.now() - timedelta(minutes=1))


def main() -> None:
    call_command("migrate", verbosity=0)
    add_centres()
    watch_diseases()
    watch_anomalies("cases")
    save_scans()
    run_waiting_jobs()
    report_last_week()
    subscribe()
    earlier_scans, smtp = Scan.objects.count(), MailServer()
    site = Installation(Path(HOME.name), EMAIL_URL=smtp.url, HOKENJO_JOB_STALE_SECONDS="60")
    try:
        started = time.monotonic()
        site.start("schedule")
        site.start("worker")
        wait_until(lambda: len(smtp.messages) == MAILS, "the mail", patience=900)
        print(f"From the start of the processes to the last of {MAILS} mails: {time.monotonic() - started:.0f} s")
    finally:
        site.stop()
        smtp.stop()
    done, failed = Scan.objects.filter(status="done").count(), Job.objects.filter(status="failed").count()
    print(f"{done - earlier_scans} scans; {failed} failed jobs; {Job.objects.unfinished().count()} unfinished")


if __name__ == "__main__":
    main()
