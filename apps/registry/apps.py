from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_migrate

from apps.registry.anomalies.bundled import load_bundled_groups


def load_bundled_causes(**signal: Any) -> None:
    from apps.registry.causes import bundled_causes
    from apps.registry.models import Category

    causes = [
        Category(kind="deaths", code=cause.code, name=cause.name, name_en=cause.name_en, parent=cause.parent or "")
        for cause in bundled_causes().values()
    ]
    Category.objects.bulk_create(causes, ignore_conflicts=True)


class RegistryConfig(AppConfig):
    name = "apps.registry"

    def ready(self) -> None:
        post_migrate.connect(load_bundled_causes, sender=self)
        post_migrate.connect(load_bundled_groups, sender=self)
