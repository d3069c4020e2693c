from django.urls import include, path

from apps.registry.counts.api import Categories, Counts

urlpatterns = [
    path("counts/", Counts.as_view(), name="counts"),
    path("categories/", Categories.as_view(), name="categories"),
    path("", include("apps.registry.anomalies.api")),
]
