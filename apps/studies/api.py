from abc import ABC, abstractmethod
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import routers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.serializers import BaseSerializer

from apps.accounts.actors import actor_of
from apps.common.exports import XLSX
from apps.studies import actions
from apps.studies.cohort.rows import FollowUpRow
from apps.studies.cohort.visits import Visit, sum_visits
from apps.studies.display.workbook import workbook_response
from apps.studies.misdiagnosis.categories import CategorySetting
from apps.studies.misdiagnosis.rows import AutopsyRow
from apps.studies.models import CohortStudy, MisdiagnosisStudy, Study
from apps.studies.serializers import CohortStudySerializer, MisdiagnosisStudySerializer, StudySerializer


class StudyViewSet(viewsets.ModelViewSet, ABC):
    http_method_names = ["get", "head", "options", "post", "put", "delete"]
    filterset_fields = ["area"]
    ordering = "-id"

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().model.objects.visible_to(actor_of(self.request))

    def get_serializer_class(self) -> type[BaseSerializer]:
        return StudySerializer if self.action == "list" else super().get_serializer_class()

    def perform_create(self, serializer: BaseSerializer) -> None:
        given = serializer.validated_data
        described = {"title": given["title"], "area": given["area_id"], "note": given.get("note", "")}
        serializer.instance = self.save(given, actor=actor_of(self.request), study=serializer.instance, **described)

    perform_update = perform_create

    def perform_destroy(self, instance: Study) -> None:
        actions.delete_study(actor=actor_of(self.request), study=instance)

    @extend_schema(responses={(200, XLSX): OpenApiTypes.BINARY})
    @action(detail=True)
    def export(self, request: Request, pk: str) -> HttpResponse:
        """The study's tables as an Excel file."""
        return workbook_response(request, self.get_object())

    @abstractmethod
    def save(self, given: dict[str, Any], **described: Any) -> Study:
        """Hand the request's body to this kind's action."""


class MisdiagnosisStudyViewSet(StudyViewSet):
    """Deaths from one cause, corrected for misdiagnosis by autopsy findings. A single study carries its result."""

    queryset = MisdiagnosisStudy.objects.none()
    serializer_class = MisdiagnosisStudySerializer

    def save(self, given: dict[str, Any], **described: Any) -> Study:
        return actions.save_misdiagnosis_study(
            **described,
            rows=[AutopsyRow(**row) for row in given["rows"]],
            diagnoses=given.get("diagnoses", ()),
            categories=[CategorySetting(**setting) for setting in given.get("categories", ())],
            registry_area=given.get("registry_area_id"),
            step_year=given.get("step_year"),
        )


class CohortStudyViewSet(StudyViewSet):
    """Incidence in a cohort with drop-outs, overall and by group. A single study carries its result."""

    queryset = CohortStudy.objects.none()
    serializer_class = CohortStudySerializer

    def save(self, given: dict[str, Any], **described: Any) -> Study:
        diseases = given["diseases"]
        if given.get("rows"):
            rows = [FollowUpRow(**row) for row in given["rows"]]
            return actions.save_cohort_study(**described, diseases=diseases, rows=rows)
        visits = [Visit(**visit) for visit in given["visits"]]
        summed = sum_visits(visits, diseases, given.get("examinations", ()), given["returning"])
        return actions.save_cohort_study(**described, diseases=diseases, **vars(summed))


router = routers.SimpleRouter()
router.register("studies/misdiagnosis", MisdiagnosisStudyViewSet, basename="misdiagnosis-study")
router.register("studies/cohort", CohortStudyViewSet, basename="cohort-study")
urlpatterns = router.urls
