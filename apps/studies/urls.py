from django.urls import path

from apps.studies import views
from apps.studies.cohort import views as cohort
from apps.studies.misdiagnosis import views as misdiagnosis
from apps.studies.models import CohortStudy, MisdiagnosisStudy

app_name = "studies"

urlpatterns = [
    path("", views.study_list, name="list"),
    path("misdiagnosis/new/", misdiagnosis.edit, name="new_misdiagnosis"),
    path("misdiagnosis/<int:pk>/", misdiagnosis.detail, name="misdiagnosis"),
    path("misdiagnosis/<int:pk>/edit/", misdiagnosis.edit, name="edit_misdiagnosis"),
    path("misdiagnosis/<int:pk>/categories/", misdiagnosis.categories, name="misdiagnosis_categories"),
    path("misdiagnosis/<int:pk>/export/", misdiagnosis.export, name="export_misdiagnosis"),
    path("misdiagnosis/<int:pk>/delete/", views.delete, {"model": MisdiagnosisStudy}, name="delete_misdiagnosis"),
    path("cohort/new/", cohort.edit, name="new_cohort"),
    path("cohort/<int:pk>/", cohort.detail, name="cohort"),
    path("cohort/<int:pk>/edit/", cohort.edit, name="edit_cohort"),
    path("cohort/<int:pk>/export/", cohort.export, name="export_cohort"),
    path("cohort/<int:pk>/delete/", views.delete, {"model": CohortStudy}, name="delete_cohort"),
]
