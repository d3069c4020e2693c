from django.urls import path

from apps.registry.counts.api import Categories, Counts

urlpatterns = [
    path("counts/", Counts.as_view(), name="counts"),
    path("categories/", Categories.as_view(), name="categories"),
]
