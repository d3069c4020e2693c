from django.urls import path

from apps.calculators import views

app_name = "calculators"

urlpatterns = [
    path("", views.calculator_list, name="list"),
    path("<slug:name>/", views.calculate, name="calculate"),
]
