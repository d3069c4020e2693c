from django.urls import path

from apps.studies.forms.cohort import CohortForm
from apps.studies.forms.misdiagnosis import MisdiagnosisForm
from apps.studies.models import CohortStudy, MisdiagnosisStudy
from apps.studies.views import cohort, misdiagnosis, study

app_name = "studies"

urlpatterns = [
    path("", study.study_list, name="list"),
    path("misdiagnosis/new/", study.edit, {"form_class": MisdiagnosisForm}, name="new_misdiagnosis"),
    path("misdiagnosis/<int:pk>/", misdiagnosis.detail, name="misdiagnosis"),
    path("misdiagnosis/<int:pk>/edit/", study.edit, {"form_class": MisdiagnosisForm}, name="edit_misdiagnosis"),
    path("misdiagnosis/<int:pk>/categories/", misdiagnosis.categories, name="misdiagnosis_categories"),
    path("misdiagnosis/<int:pk>/export/", study.export, {"model": MisdiagnosisStudy}, name="export_misdiagnosis"),
    path("misdiagnosis/<int:pk>/delete/", study.delete, {"model": MisdiagnosisStudy}, name="delete_misdiagnosis"),
    path("cohort/new/", study.edit, {"form_class": CohortForm}, name="new_cohort"),
    path("cohort/<int:pk>/", cohort.detail, name="cohort"),
    path("cohort/<int:pk>/edit/", study.edit, {"form_class": CohortForm}, name="edit_cohort"),
    path("cohort/<int:pk>/export/", study.export, {"model": CohortStudy}, name="export_cohort"),
    path("cohort/<int:pk>/delete/", study.delete, {"model": CohortStudy}, name="delete_cohort"),
]
