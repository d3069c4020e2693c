from django.utils.translation import gettext as _
from rest_framework import serializers

from apps.common.records import Kind, Source
from apps.registry.models import LARGEST_COUNT, LONGEST_CATEGORY, Category

MOST_RECORDS = 50_000


class RecordSerializer(serializers.Serializer):
    kind = serializers.ChoiceField(Kind.choices)
    area = serializers.CharField(
        max_length=40, help_text="00 Japan, 40 a prefecture, 4065 a health centre, 40231 a town"
    )
    period = serializers.CharField(max_length=10, help_text="2020, 2020-Q2, 2020-04, 2024-W05 or 2021-01-01")
    sex = serializers.CharField(default="", allow_blank=True, help_text="male, female, unknown; empty for both")
    age = serializers.CharField(default="", allow_blank=True, help_text="0, 0-4, 85+, unknown; empty for all")
    category = serializers.CharField(default="", allow_blank=True, max_length=LONGEST_CATEGORY)
    value = serializers.IntegerField(
        allow_null=True, min_value=0, max_value=LARGEST_COUNT, help_text="null if withheld"
    )

    def to_internal_value(self, data: object) -> object:
        # A misspelt "sex" would otherwise store one sex's count as that of both.
        if isinstance(data, dict) and (unknown := set(data) - set(self.fields)):
            raise serializers.ValidationError({name: [_("This field is not known.")] for name in unknown})
        return super().to_internal_value(data)


class CountsUpsertSerializer(serializers.Serializer):
    source = serializers.ChoiceField(Source.choices, required=False)  # type: ignore[assignment]
    dry_run = serializers.BooleanField(default=False)
    records = serializers.ListField(child=RecordSerializer(), min_length=1, max_length=MOST_RECORDS)


class CountsOutcomeSerializer(serializers.Serializer):
    new = serializers.IntegerField()
    changed = serializers.IntegerField()
    unchanged = serializers.IntegerField()


class CountSerializer(serializers.Serializer):
    kind = serializers.ChoiceField(Kind.choices)
    area = serializers.CharField(source="area_id")
    period = serializers.CharField()
    sex = serializers.CharField()
    age = serializers.CharField()
    category = serializers.CharField()
    value = serializers.IntegerField(allow_null=True, help_text="null if withheld by the source, or hidden from you")
    source = serializers.ChoiceField(Source.choices)  # type: ignore[assignment]
    hidden = serializers.BooleanField(help_text="the count is 1–4, or would reveal such a count")


class CategorySerializer(serializers.ModelSerializer):
    class Meta:
        model = Category
        fields = ["kind", "code", "name", "name_en", "parent"]
