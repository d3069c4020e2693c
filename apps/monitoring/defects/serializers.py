from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.areas.models import Area
from apps.common.api.fields import count_or_null, number_or_null
from apps.common.tables import HIDDEN
from apps.monitoring.defects.analysis import ALARM_METHODS
from apps.monitoring.defects.display import sentences, wording
from apps.monitoring.defects.figures import Figures
from apps.monitoring.defects.forms import SETTINGS
from apps.monitoring.defects.models import MOST_MONITORS, DefectMonitor, DefectRun
from apps.monitoring.defects.queries import summary_of
from apps.registry.anomalies.models import AnomalyGroup


class HidingSerializer(serializers.Serializer):
    hidden = serializers.BooleanField(help_text="Whether some figure is null because it would reveal a count of 1-4.")

    def to_representation(self, row: Mapping[str, Any]) -> dict[str, Any]:
        shown = {name: None if value is HIDDEN else value for name, value in row.items()}
        return super().to_representation(shown | {"hidden": any(value is HIDDEN for value in row.values())})


class DefectSummarySerializer(HidingSerializer):
    status = serializers.CharField(help_text=f"One of {', '.join(wording.STATES)}.")
    methods = serializers.ListField(
        child=serializers.CharField(), help_text=f"Those of {', '.join(ALARM_METHODS)} that alarmed."
    )
    through = serializers.CharField(allow_null=True)
    observed = count_or_null()
    expected = number_or_null()


class DefectMonitorSerializer(serializers.ModelSerializer):
    group: Any = serializers.SlugRelatedField(slug_field="code", read_only=True)
    last_twelve_months = serializers.SerializerMethodField()

    class Meta:
        model = DefectMonitor
        fields = ["id", "area", "group", *SETTINGS, "shared_by", "last_twelve_months"]
        read_only_fields = ["area"]
        validators: list = []

    @extend_schema_field(DefectSummarySerializer)
    def get_last_twelve_months(self, monitor: DefectMonitor) -> Any:
        return DefectSummarySerializer(summary_of(monitor)).data


class DefectSetUpSerializer(serializers.ModelSerializer):
    areas = serializers.ListField(
        child=serializers.SlugRelatedField(slug_field="code", queryset=Area.objects.defer("geometry")),
        min_length=1,
        max_length=MOST_MONITORS,
    )
    groups = serializers.ListField(
        child=serializers.SlugRelatedField(slug_field="code", queryset=AnomalyGroup.objects.all()),
        min_length=1,
        max_length=MOST_MONITORS,
        required=False,
        help_text="Group codes; all groups if left out.",
    )
    together = serializers.BooleanField(default=False, help_text="Whether they share one allowance of false alarms.")
    replace = serializers.BooleanField(default=False, help_text="Whether monitors that exist get these settings.")

    class Meta:
        model = DefectMonitor
        fields = ["areas", "groups", "together", "replace", *SETTINGS]


class DefectSetUpResultSerializer(serializers.Serializer):
    created = serializers.IntegerField()
    replaced = serializers.IntegerField()
    kept = serializers.IntegerField()


class DefectRunSerializer(serializers.ModelSerializer):
    class Meta:
        model = DefectRun
        fields = ["id", "created_at", "version", "latest", "raised_alarm"]


class DefectAlarmSerializer(HidingSerializer):
    method = serializers.CharField()
    first = serializers.CharField()
    last = serializers.CharField()
    observed = count_or_null()
    expected = number_or_null()
    withdrawn_at = serializers.DateTimeField(allow_null=True)


class DefectPeriodSerializer(HidingSerializer):
    period = serializers.CharField()
    tested = serializers.BooleanField()
    complete = serializers.BooleanField()
    cases, births, lower, upper, limit = (count_or_null() for _field in range(5))
    rate, expected = number_or_null(), number_or_null()
    signal = serializers.CharField(allow_null=True, help_text="high or low, against the 90% limits.")
    alarm = serializers.BooleanField()


class DefectStepSerializer(serializers.Serializer):
    period = serializers.CharField()
    cases, births = count_or_null(), count_or_null()
    excess, excess_rate, k, cusum = (number_or_null() for _field in range(4))
    alarm = serializers.BooleanField()


class DefectSetSerializer(serializers.Serializer):
    period = serializers.CharField()
    length = serializers.IntegerField()
    basis = serializers.CharField(help_text="serial, dates or periods.")
    run = serializers.IntegerField()
    alarm = serializers.BooleanField()


class DefectResultSerializer(serializers.Serializer):
    """`steps`, `sets`, `design` and `confirmation` are empty for a reader of rounded counts."""

    run = DefectRunSerializer()
    alarms = DefectAlarmSerializer(many=True)
    periods = DefectPeriodSerializer(many=True)
    steps = DefectStepSerializer(many=True)
    sets = DefectSetSerializer(many=True)
    design = serializers.DictField(help_text="As the calculator monitor-design gives it.")
    pattern = serializers.CharField(help_text=f"One of {', '.join(sentences.PATTERNS)}.")
    confirmation = serializers.DictField(
        help_text="As rate-pattern, rate-trend, seasonality and autocorrelation give it."
    )
    cautions = serializers.ListField(child=serializers.CharField())


def result_data(run: DefectRun, figures: Figures) -> Any:
    result = {name: getattr(figures, name) for name in ("alarms", "periods", "steps", "sets")} | {
        "run": run,
        "design": {} if figures.is_protected else asdict(figures.result.design),
        "pattern": figures.pattern_name,
        "confirmation": {} if figures.is_protected else asdict(figures.confirmation),
        "cautions": sentences.cautions(figures),
    }
    return DefectResultSerializer(result).data


class DefectRunQuerySerializer(serializers.Serializer):
    run = serializers.IntegerField(required=False, min_value=1, help_text="An earlier run; the latest if left out.")


class DefectReplayQuerySerializer(serializers.ModelSerializer):
    rise = serializers.FloatField(
        min_value=1, max_value=100, required=False, help_text="A rise to add: 2 is a doubling."
    )
    months = serializers.IntegerField(min_value=1, max_value=120, default=12, help_text="How long the rise lasts.")

    class Meta:
        model = DefectMonitor
        fields = ["increase", "false_alarm_years", "shared_by", "rise", "months"]
