from django.apps import AppConfig


class DeathsConfig(AppConfig):
    name = "apps.monitoring.deaths"

    def ready(self) -> None:
        from apps.alerts.tracing import traces_signals
        from apps.monitoring.deaths.models import DeathMonitor
        from apps.monitoring.deaths.tracing import signal_count_url

        traces_signals(DeathMonitor.SOURCE_PREFIX, signal_count_url)
