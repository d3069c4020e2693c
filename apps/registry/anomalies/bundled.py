"""The usual monitored groups, with which an installation starts."""

import csv
from pathlib import Path
from typing import Any

GROUPS = Path(__file__).parent.parent / "data" / "anomaly_groups.csv"


def load_bundled_groups(**signal: Any) -> None:
    """Only into an empty list, so that what users have edited or deleted stays so."""
    from apps.registry.anomalies.models import AnomalyGroup

    if not AnomalyGroup.objects.exists():
        with GROUPS.open(encoding="utf-8", newline="") as file:
            rows = [row | {"codes": row["codes"].split()} for row in csv.DictReader(file)]
        AnomalyGroup.objects.bulk_create(AnomalyGroup(**row) for row in rows)
