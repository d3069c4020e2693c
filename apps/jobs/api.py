from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import routers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.actors import actor_of
from apps.jobs.actions import cancel_job
from apps.jobs.models import Job
from apps.jobs.serializers import JobSerializer


class JobViewSet(viewsets.ReadOnlyModelViewSet):
    """Work that the workers have done or will do."""

    queryset = Job.objects.none()
    serializer_class = JobSerializer
    filterset_fields = ["kind", "status"]
    ordering = "-id"

    def get_queryset(self) -> QuerySet[Job]:
        return Job.objects.visible_to(actor_of(self.request))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, pk: str) -> Response:
        """Stop a job that has not ended."""
        cancel_job(actor=actor_of(request), job=self.get_object())
        return Response(JobSerializer(self.get_object()).data)


router = routers.SimpleRouter()
router.register("jobs", JobViewSet, basename="job")
urlpatterns = router.urls
