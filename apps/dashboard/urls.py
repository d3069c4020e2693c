from django.urls import include, path

from apps.dashboard import views

app_name = "dashboard"
urlpatterns = [
    path("", views.home, name="home"),
    path("language/", views.choose_language, name="language"),
    path("users/", include("apps.dashboard.users.urls")),
]
