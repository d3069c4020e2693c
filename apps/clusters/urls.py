from django.urls import path

from apps.clusters.views import results, saved, setup

app_name = "clusters"
urlpatterns = [
    path("", results.scan_list, name="list"),
    path("new/", setup.scan_new, name="new"),
    path("upload/", setup.scan_upload, name="upload"),
    path("scans/<int:pk>/", results.scan_detail, name="scan"),
    path("scans/<int:pk>/progress/", results.scan_progress, name="progress"),
    path("scans/<int:pk>/geojson/", results.scan_geojson, name="geojson"),
    path("scans/<int:pk>/cancel/", results.scan_cancel, name="cancel"),
    path("scans/<int:pk>/repeat/", results.scan_repeat, name="repeat"),
    path("saved/<int:pk>/", saved.saved_detail, name="saved"),
    path("saved/<int:pk>/run/", saved.saved_run, name="saved_run"),
    path("saved/<int:pk>/edit/", setup.saved_edit, name="edit"),
    path("saved/<int:pk>/switch/", saved.saved_switch, name="switch"),
    path("saved/<int:pk>/delete/", saved.saved_delete, name="delete"),
    path("saved/<int:pk>/replay/", saved.saved_replay, name="replay"),
]
