from django.apps import AppConfig


class ClustersConfig(AppConfig):
    name = "apps.clusters"

    def ready(self) -> None:
        from apps.alerts.tracing import traces_signals
        from apps.clusters.models import SavedScan
        from apps.clusters.tracing import RUN_PREFIX, signal_count_url

        traces_signals(SavedScan.SOURCE_PREFIX, signal_count_url)
        traces_signals(RUN_PREFIX, signal_count_url)
