from django.urls import path

from apps.studies import views
from apps.studies.cohort import views as cohort
from apps.studies.misdiagnosis import views as misdiagnosis
from apps.studies.models import CohortStudy, MisdiagnosisStudy

app_name = "studies"

urlpatterns = [
    path("", views.study_list, name="list"),
    path("misdiagnosis/new/", misdiagnosis.edit, name="misdiagnosis-new"),
    path("misdiagnosis/<int:pk>/", misdiagnosis.detail, name="misdiagnosis"),
    path("misdiagnosis/<int:pk>/edit/", misdiagnosis.edit, name="misdiagnosis-edit"),
    path("misdiagnosis/<int:pk>/categories/", misdiagnosis.categories, name="misdiagnosis-categories"),
    path("misdiagnosis/<int:pk>/export/", misdiagnosis.export, name="misdiagnosis-export"),
    path("misdiagnosis/<int:pk>/delete/", views.delete, {"model": MisdiagnosisStudy}, name="misdiagnosis-delete"),
    path("cohort/new/", cohort.edit, name="cohort-new"),
    path("cohort/<int:pk>/", cohort.detail, name="cohort"),
    path("cohort/<int:pk>/edit/", cohort.edit, name="cohort-edit"),
    path("cohort/<int:pk>/export/", cohort.export, name="cohort-export"),
    path("cohort/<int:pk>/delete/", views.delete, {"model": CohortStudy}, name="cohort-delete"),
]
