from django.apps import AppConfig


class DefectsConfig(AppConfig):
    name = "apps.monitoring.defects"

    def ready(self) -> None:
        from apps.alerts.tracing import traces_signals
        from apps.alerts.unwatched import finds_unwatched
        from apps.monitoring.defects.jobs import on_group_changed
        from apps.monitoring.defects.models import DefectMonitor
        from apps.monitoring.defects.tracing import signal_count_url
        from apps.monitoring.defects.unwatched import unwatched_anomalies
        from apps.registry.anomalies.actions import group_changed

        group_changed.connect(on_group_changed)
        finds_unwatched(unwatched_anomalies)
        traces_signals(DefectMonitor.SOURCE_PREFIX, signal_count_url)
