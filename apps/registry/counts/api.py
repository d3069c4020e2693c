from django.db.models import Q, QuerySet
from django_filters import rest_framework as filters
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.actors import actor_of
from apps.areas.hierarchy import Hierarchy
from apps.areas.models import AreaKind
from apps.areas.scope import scope_codes
from apps.common.api.validation import validated
from apps.common.records import Record
from apps.registry.counts.hiding import hidden_counts
from apps.registry.counts.serializers import (
    CategorySerializer,
    CountSerializer,
    CountsOutcomeSerializer,
    CountsUpsertSerializer,
)
from apps.registry.counts.writing import preview_records, write_records
from apps.registry.models import Category, Count

EXAMPLE = {"records": [{"kind": "reports", "area": "40", "period": "2024-W05", "category": "水痘", "value": 25}]}


class CountFilter(filters.FilterSet):
    area = filters.CharFilter("area_id")
    prefecture = filters.CharFilter(method="in_prefecture", help_text="a prefecture's code: it and all its areas")
    period_from = filters.CharFilter("period", "gte", help_text="compared as text, so give it in the rows' own form")
    period_to = filters.CharFilter("period", "lte")

    class Meta:
        model = Count
        fields = ["kind", "source", "period", "category", "sex", "age"]

    def in_prefecture(self, counts: QuerySet[Count], name: str, code: str) -> QuerySet[Count]:
        return counts.filter(area__in=Hierarchy().within([code]))


class Counts(generics.GenericAPIView):
    queryset = Count.objects.none()
    serializer_class = CountSerializer
    filterset_class = CountFilter

    def get_queryset(self) -> QuerySet[Count]:
        codes = scope_codes(actor_of(self.request))
        return (
            Count.objects.all()
            if codes is None
            else Count.objects.filter(~Q(area__kind=AreaKind.SITE) | Q(area__in=codes))
        )

    @extend_schema(operation_id="counts_list", responses=CountSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The counts as they were given, totals beside details: do not add them up. `indicators/` gives sums."""
        counts = self.filter_queryset(self.get_queryset())
        page = list(self.paginate_queryset(counts) or [])
        hidden = hidden_counts(actor_of(request), page, counts)
        rows = [
            {**vars(row), "hidden": row.pk in hidden, "value": None if row.pk in hidden else row.value} for row in page
        ]
        return self.get_paginated_response(CountSerializer(rows, many=True).data)

    @extend_schema(
        operation_id="counts_upsert",
        request=CountsUpsertSerializer,
        responses=CountsOutcomeSerializer,
        examples=[OpenApiExample("One week's count", EXAMPLE, request_only=True)],
    )
    def post(self, request: Request) -> Response:
        """Store counts, all or none. A cell that exists is replaced, so a request is safe to send again."""
        data, actor = validated(CountsUpsertSerializer(data=request.data)), actor_of(request)
        records = [Record(**record) for record in data["records"]]
        if data["dry_run"]:
            outcome = preview_records(actor=actor, records=records, source=data.get("source"))
        else:
            outcome = write_records(actor=actor, records=records, source=data.get("source"), note=f"API ({actor})")
        return Response(CountsOutcomeSerializer(outcome).data)


class Categories(generics.ListAPIView):
    """The code lists, such as the causes of death."""

    queryset = Category.objects.all()
    serializer_class = CategorySerializer
    filterset_fields = ["kind", "parent"]
