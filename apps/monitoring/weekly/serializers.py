from typing import Any

from rest_framework import serializers

from apps.monitoring.weekly.forms import SETTINGS
from apps.monitoring.weekly.models import MAX_BREAKS, Threshold, WeeklyMonitor, WeeklyRun, validate_week
from apps.monitoring.weekly.replay import LONGEST_RISE, MOST_INCREASE


def _week(**options: Any) -> serializers.CharField:
    return serializers.CharField(validators=[validate_week], help_text="An ISO week, such as 2024-W05.", **options)


class SettingsSerializer(serializers.ModelSerializer):
    breaks = serializers.ListField(child=_week(), max_length=MAX_BREAKS, required=False)


class WeeklyMonitorSerializer(SettingsSerializer):
    alert_source = serializers.CharField(source="source", read_only=True)

    class Meta:
        model = WeeklyMonitor
        fields = ["id", "disease", "area", "enabled", *SETTINGS, "alert_source"]
        validators = ()  # the action checks the permission first, and then for a twin


class ThresholdSerializer(serializers.ModelSerializer):
    class Meta:
        model = Threshold
        fields = ["id", "disease", "first_week", "start", "end", "advisory"]
        validators = ()


class WeeklyRunSerializer(serializers.ModelSerializer):
    class Meta:
        model = WeeklyRun
        fields = ["id", "created_at", "version"]


class WeeksQuerySerializer(serializers.Serializer[Any]):
    area = serializers.CharField(required=False)
    first = _week(required=False)
    last = _week(required=False)
    run = serializers.IntegerField(required=False, min_value=1, max_value=2**31, help_text="As that run saw them.")


class WeekSerializer(serializers.Serializer[Any]):
    area = serializers.CharField()
    week = serializers.CharField()
    status = serializers.CharField(help_text="missing, untested, quiet, excess, advisory or warning")
    count = serializers.IntegerField(allow_null=True)
    hidden = serializers.BooleanField(help_text="The count is 1-4, or would reveal such a count.")
    sentinels = serializers.IntegerField(allow_null=True)
    sentinels_carried = serializers.BooleanField(help_text="The number of sentinels is that of an earlier week.")
    per_sentinel = serializers.FloatField(allow_null=True)
    level = serializers.CharField(allow_null=True)
    method = serializers.CharField(allow_null=True)
    expected = serializers.FloatField(allow_null=True)
    upper = serializers.FloatField(allow_null=True)
    p = serializers.FloatField(allow_null=True)
    alarm = serializers.BooleanField()
    baseline_hidden = serializers.BooleanField(help_text="`expected` and `upper` would reveal a hidden count.")
    provisional = serializers.BooleanField()


class WeeklyReplaySettingsSerializer(SettingsSerializer):
    increase = serializers.FloatField(required=False, min_value=1.01, max_value=MOST_INCREASE)
    duration = serializers.IntegerField(default=3, min_value=1, max_value=LONGEST_RISE)

    class Meta:
        model = WeeklyMonitor
        fields = [*SETTINGS, "increase", "duration"]
