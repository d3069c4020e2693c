from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.accounts.actors import actor_of
from apps.common.api.fields import count_or_null, number_or_null
from apps.common.tables import HIDDEN
from apps.methods.deaths import Excess
from apps.monitoring.deaths.figures import Figures
from apps.monitoring.deaths.forms import LONGEST_RISE, MOST_RISE, SETTINGS
from apps.monitoring.deaths.inputs import AGE_GROUPS
from apps.monitoring.deaths.models import MOST_LEFT_OUT, DeathMonitor, DeathRun
from apps.monitoring.deaths.queries import summary_for


def _periods() -> serializers.ListField:
    child = serializers.CharField(max_length=20, allow_blank=True)
    help_text = "Periods that are in no baseline, such as 2020-2022 or 2011-03."
    return serializers.ListField(child=child, max_length=MOST_LEFT_OUT, required=False, help_text=help_text)


class DeathSummarySerializer(serializers.Serializer):
    tested_through = serializers.CharField(allow_null=True)
    latest_alarm = serializers.CharField(allow_null=True)


class DeathMonitorSerializer(serializers.ModelSerializer):
    unit = serializers.CharField(max_length=10, required=False, help_text="week (the default) or month.")
    data_source = serializers.CharField(
        max_length=30, required=False, allow_blank=True, help_text="Such as vital; empty takes whichever covers more."
    )
    left_out = _periods()
    summary = serializers.SerializerMethodField()

    class Meta:
        model = DeathMonitor
        fields = ["id", "area", "unit", "cause", *SETTINGS, "summary"]
        validators: list = []

    @extend_schema_field(DeathSummarySerializer)
    def get_summary(self, monitor: DeathMonitor) -> Any:
        return summary_for(actor_of(self.context["request"]), monitor)


class DeathRunSerializer(serializers.ModelSerializer):
    class Meta:
        model = DeathRun
        fields = ["id", "created_at", "version", "raised_alarm"]


class DeathResultQuerySerializer(serializers.Serializer):
    area = serializers.CharField(required=False, help_text="The monitor's area or a part of it.")
    age = serializers.CharField(required=False, help_text=f"One of {', '.join(AGE_GROUPS)}; all ages if left out.")
    first = serializers.CharField(required=False, help_text="The first period of the sum, such as 2011 or 2011-03.")
    last = serializers.CharField(required=False, help_text="Its last. Without these, the last twelve complete months.")
    run = serializers.IntegerField(required=False, min_value=1, help_text="An earlier run, for editors.")


class DeathPeriodSerializer(serializers.Serializer):
    period = serializers.CharField()
    observed = count_or_null()
    hidden = serializers.BooleanField(help_text="Whether the count is null because it may be 1-4.")
    expected = number_or_null()
    lower, upper = count_or_null(help_text="Of the 95% prediction interval."), count_or_null()
    limit = count_or_null(help_text="A count above it alarms.")
    alarm = serializers.BooleanField()
    excess = number_or_null(help_text="Null while the period is incomplete.")
    excess_lower, excess_upper = count_or_null(), count_or_null()
    complete = serializers.BooleanField(help_text="False while reports may still come in.")
    provisional = serializers.BooleanField()
    estimate = number_or_null(help_text="Of the final count, with the reports still to come.")
    estimate_lower, estimate_upper = count_or_null(), count_or_null()


class DeathExcessSerializer(serializers.Serializer):
    through = serializers.CharField()
    periods = serializers.IntegerField()
    observed = serializers.IntegerField()
    expected, excess, lower, upper, percent = (serializers.FloatField() for _field in range(5))


class DeathBaselineSerializer(serializers.Serializer):
    year = serializers.IntegerField()
    baseline_years = serializers.ListField(child=serializers.IntegerField())
    dispersion = serializers.FloatField()
    correlation = serializers.FloatField()


class DeathVariantSerializer(DeathExcessSerializer):
    name = serializers.CharField()
    baseline_years = serializers.ListField(child=serializers.IntegerField(), help_text="Of the last year counted.")


class DeathResultSerializer(serializers.Serializer):
    run = DeathRunSerializer()
    area = serializers.CharField()
    age = serializers.CharField()
    source = serializers.CharField(allow_null=True)  # type: ignore[assignment]
    periods = DeathPeriodSerializer(many=True)
    total = DeathExcessSerializer(allow_null=True, help_text="The excess of the chosen time, with its 95% interval.")
    cumulative = DeathExcessSerializer(many=True)
    baselines = DeathBaselineSerializer(many=True)
    variants = DeathVariantSerializer(many=True, help_text="The total under other baselines.")


def result_data(figures: Figures) -> Any:
    def excess_row(excess: Excess) -> dict[str, Any]:
        lower, upper = excess.interval
        through = figures.inputs.periods[excess.last]
        return vars(excess) | {"through": through, "lower": lower, "upper": upper, "percent": excess.percent}

    periods = []
    for row in figures.periods:
        is_hidden = row["observed"] is HIDDEN
        periods.append(row | {"observed": None if is_hidden else row["observed"], "hidden": is_hidden})
    result = {
        "run": figures.reader.run,
        "area": figures.judged.series.area,
        "age": figures.judged.series.age,
        "source": figures.inputs.source,
        "periods": periods,
        "total": figures.total and excess_row(figures.total),
        "cumulative": [excess_row(excess) for excess in figures.running],
        "baselines": figures.judged.model.baselines,
        "variants": [variant._asdict() | excess_row(variant.excess) for variant in figures.variants],
    }
    return DeathResultSerializer(result).data


class DeathReplayQuerySerializer(serializers.ModelSerializer):
    left_out = _periods()
    trend = serializers.BooleanField(required=False, allow_null=True)
    rise = serializers.FloatField(min_value=1, max_value=MOST_RISE, required=False, help_text="1.1 adds a tenth.")
    duration = serializers.IntegerField(min_value=1, max_value=LONGEST_RISE, default=4, help_text="In periods.")

    class Meta:
        model = DeathMonitor
        fields = ["baseline_years", "left_out", "trend", "false_alarm_years", "rise", "duration"]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        """`left_out=` with no value leaves nothing out."""
        if "left_out" in attrs:
            attrs["left_out"] = [text for text in attrs["left_out"] if text]
        return {name: value for name, value in attrs.items() if value is not None}
