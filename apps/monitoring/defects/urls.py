from django.urls import path

from apps.monitoring.defects import views

app_name = "defects"
urlpatterns = [
    path("", views.overview, name="overview"),
    path("set-up/", views.set_up, name="set_up"),
    path("<int:pk>/", views.monitor, name="monitor"),
    path("<int:pk>/runs/<int:run_id>/", views.monitor, name="run"),
    path("<int:pk>/settings/", views.settings, name="settings"),
    path("<int:pk>/replay/", views.replay, name="replay"),
]
