from collections import Counter

from django.utils import timezone

from apps.registry.causes import LIVER_CANCER
from apps.registry.demo import LIVER_CLUSTER, made_up_records


def test_the_made_up_counts_are_consistent_and_hold_the_cluster(fukuoka):
    records = made_up_records()
    assert len(records) < 200_000
    assert f"{timezone.localdate():%Y-%m}" == max(record.period for record in records)

    last_year, totals = str(timezone.localdate().year - 1), Counter()
    for kind, area, period, _sex, _age, category, value in records:
        if kind == "stillbirths" and area != "00" and period.startswith(last_year):
            totals["by month" if "-" in period else "by year"] += value
        if kind == "deaths":
            totals[area in LIVER_CLUSTER, category] += value
    assert totals["by month"] == totals["by year"]
    inside, outside = (totals[where, LIVER_CANCER] / totals[where, "02100"] for where in (True, False))
    assert 1.5 < inside / outside < 2
