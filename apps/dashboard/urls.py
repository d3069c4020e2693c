from django.urls import include, path

from apps.dashboard import health, views

app_name = "dashboard"
urlpatterns = [
    path("", views.home, name="home"),
    path("setup/", views.setup, name="setup"),
    path("status/", views.status, name="status"),
    path("api/", views.api_guide, name="api"),
    path("api/reference/", views.api_reference, name="api_reference"),
    path("healthz", health.healthz, name="healthz"),
    path("language/", views.choose_language, name="language"),
    path("users/", include("apps.dashboard.users.urls")),
]
