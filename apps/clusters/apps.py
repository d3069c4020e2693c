from django.apps import AppConfig


class ClustersConfig(AppConfig):
    name = "apps.clusters"

    def ready(self) -> None:
        from apps.clusters.jobs import on_counts_changed
        from apps.registry.signals import counts_changed

        counts_changed.connect(on_counts_changed)
