from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_migrate


def load_national_thresholds(**signal: Any) -> None:
    """Only into an empty table, so that users' changes outlive an upgrade."""
    from apps.monitoring.weekly.diseases import NATIONAL_THRESHOLDS
    from apps.monitoring.weekly.models import Threshold

    if not Threshold.objects.exists():
        Threshold.objects.bulk_create(
            Threshold(disease=disease, first_week=week, **vars(values)) for disease, week, values in NATIONAL_THRESHOLDS
        )


class WeeklyConfig(AppConfig):
    name = "apps.monitoring.weekly"

    def ready(self) -> None:
        from apps.monitoring.weekly.jobs import rerun_after_change
        from apps.registry.signals import counts_changed

        post_migrate.connect(load_national_thresholds, sender=self)
        counts_changed.connect(rerun_after_change)
