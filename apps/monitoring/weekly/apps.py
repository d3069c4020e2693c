from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_delete, post_migrate, post_save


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
        from apps.alerts.tracing import traces_signals
        from apps.alerts.unwatched import finds_unwatched
        from apps.monitoring.weekly import models, stale_histories
        from apps.monitoring.weekly.tracing import signal_count_url
        from apps.monitoring.weekly.unwatched import unwatched_diseases
        from apps.registry.signals import counts_changed

        post_migrate.connect(load_national_thresholds, sender=self)
        finds_unwatched(unwatched_diseases)
        traces_signals(models.WeeklyMonitor.SOURCE_PREFIX, signal_count_url)
        counts_changed.connect(stale_histories.after_counts_changed)
        for model in (models.WeeklyMonitor, models.Threshold, models.PrefectureRule, models.WatchSettings):
            post_save.connect(stale_histories.after_settings_changed, sender=model)
            post_delete.connect(stale_histories.after_settings_changed, sender=model)
