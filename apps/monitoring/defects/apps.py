from django.apps import AppConfig


class DefectsConfig(AppConfig):
    name = "apps.monitoring.defects"

    def ready(self) -> None:
        from apps.monitoring.defects import jobs
        from apps.registry.anomalies.actions import group_changed
        from apps.registry.signals import counts_changed

        counts_changed.connect(jobs.on_counts_changed)
        group_changed.connect(jobs.on_group_changed)
