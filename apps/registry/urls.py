from django.urls import path

from apps.registry.anomalies import views
from apps.registry.counts.views import checks_page, published_page
from apps.registry.trace.views import sum_page, trace_page

app_name = "registry"
urlpatterns = [
    path("trace/<str:kind>/<str:period>/<path:area>/", trace_page, name="trace"),
    path("trace/sum/", sum_page, name="trace_sum"),
    path("checks/", checks_page, name="checks"),
    path("published/", published_page, name="published"),
    path("cases/", views.case_list, name="cases"),
    path("cases/new/", views.case_form, name="add_case"),
    path("cases/<int:pk>/", views.case_form, name="case"),
    path("anomaly-groups/", views.group_list, name="anomaly_groups"),
    path("anomaly-groups/new/", views.group_form, name="add_anomaly_group"),
    path("anomaly-groups/<int:pk>/", views.group_form, name="anomaly_group"),
]
