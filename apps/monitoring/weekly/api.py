from typing import Any

from django.db.models import Model, QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import routers, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import BaseSerializer

from apps.accounts.actors import actor_of
from apps.alerts.serializers import ReplaySerializer
from apps.common.api.validation import validated
from apps.common.errors import InputError
from apps.jobs.serializers import JobSerializer
from apps.monitoring.actions import delete_monitor
from apps.monitoring.weekly import actions, serializers
from apps.monitoring.weekly.models import Threshold, WeeklyMonitor
from apps.monitoring.weekly.queries import replay_for, visible_inputs
from apps.monitoring.weekly.replay import Rise
from apps.monitoring.weekly.rows import Results

METHODS = ["get", "post", "patch", "delete", "head", "options"]


def _changed(row: Model, values: dict[str, Any]) -> Any:
    for name, value in values.items():
        setattr(row, name, value)
    return row


class WeeklyMonitorViewSet(viewsets.ModelViewSet):
    """Monitors of weekly reports: one disease in one area and its parts. A change runs the monitor again."""

    queryset = WeeklyMonitor.objects.none()
    serializer_class = serializers.WeeklyMonitorSerializer
    filterset_fields = ["disease", "area", "enabled"]
    http_method_names = METHODS
    stores_nothing = False

    def get_queryset(self) -> QuerySet[WeeklyMonitor]:
        return WeeklyMonitor.objects.visible_to(actor_of(self.request))

    def perform_update(self, serializer: BaseSerializer) -> None:
        monitor = _changed(serializer.instance or WeeklyMonitor(), serializer.validated_data)
        serializer.instance = actions.save_monitor(actor=actor_of(self.request), monitor=monitor)

    perform_create = perform_update

    def perform_destroy(self, instance: WeeklyMonitor) -> None:
        delete_monitor(actor=actor_of(self.request), monitor=instance)

    @extend_schema(parameters=[serializers.WeeksQuerySerializer], responses=serializers.WeekSerializer(many=True))
    @action(detail=True, pagination_class=None, filter_backends=[])
    def weeks(self, request: Request, pk: str) -> Response:
        """Each area's weeks with their level and test, oldest first."""
        actor, monitor = actor_of(request), self.get_object()
        asked = validated(serializers.WeeksQuerySerializer(data=request.query_params))
        inputs = visible_inputs(
            actor, monitor, get_object_or_404(monitor.runs, pk=asked["run"]) if "run" in asked else None
        )
        results = Results(actor, inputs)
        rows = [
            row
            for area in results.areas
            if asked.get("area", area) == area
            for row in results.rows(area)
            if asked.get("first", row.week) <= row.week <= asked.get("last", row.week)
        ]
        return Response(serializers.WeekSerializer(rows, many=True).data)

    @extend_schema(responses=serializers.WeeklyRunSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def runs(self, request: Request, pk: str) -> Response:
        """The runs kept, each of which `weeks` can repeat."""
        page = self.paginate_queryset(self.get_object().runs.defer("inputs", "latest"))
        return self.get_paginated_response(serializers.WeeklyRunSerializer(page, many=True).data)

    @extend_schema(request=None, responses={202: JobSerializer})
    @action(detail=True, methods=["post"])
    def run(self, request: Request, pk: str) -> Response:
        """Queue a run now."""
        job = actions.request_run(actor=actor_of(request), monitor=self.get_object())
        return Response(JobSerializer(job).data, status.HTTP_202_ACCEPTED)

    @extend_schema(request=serializers.WeeklyReplaySettingsSerializer, responses=ReplaySerializer)
    @action(detail=True, methods=["post"], stores_nothing=True)
    def replay(self, request: Request, pk: str) -> Response:
        """What the monitor would have done, with any settings given here, and how well it finds an added rise."""
        monitor = self.get_object()
        body = validated(serializers.WeeklyReplaySettingsSerializer(data=request.data))
        increase, duration = body.pop("increase", None), body.pop("duration")
        rise = Rise(increase, duration) if increase else None
        result = replay_for(actor_of(request), _changed(monitor, body), rise)
        if result is None:
            raise InputError(_("No weekly reports of this disease have been imported for this area."))
        return Response(ReplaySerializer(result).data)


class ThresholdViewSet(viewsets.ModelViewSet):
    """Warning and advisory thresholds in reports per sentinel. Each holds from its week until the next one's."""

    queryset = Threshold.objects.all()
    serializer_class = serializers.ThresholdSerializer
    filterset_fields = ["disease"]
    http_method_names = METHODS

    def perform_update(self, serializer: BaseSerializer) -> None:
        threshold = _changed(serializer.instance or Threshold(), serializer.validated_data)
        serializer.instance = actions.save_threshold(actor=actor_of(self.request), threshold=threshold)

    perform_create = perform_update

    def perform_destroy(self, instance: Threshold) -> None:
        actions.delete_threshold(actor=actor_of(self.request), threshold=instance)


router = routers.SimpleRouter()
router.register("weekly-monitors", WeeklyMonitorViewSet, basename="weekly-monitor")
router.register("weekly-thresholds", ThresholdViewSet, basename="weekly-threshold")
urlpatterns = router.urls
