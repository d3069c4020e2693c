from django.urls import include, path

api_v1: list = []

urlpatterns = [
    path("accounts/", include("apps.accounts.urls")),
    path("api/v1/", include((api_v1, "api"))),
]
