"""A replay in the API."""

from typing import Any

from rest_framework import serializers


class DetectionSerializer(serializers.Serializer[Any]):
    increase = serializers.FloatField()
    duration = serializers.IntegerField()
    trials = serializers.IntegerField()
    detected = serializers.IntegerField()
    chance = serializers.FloatField(allow_null=True)
    chance_interval = serializers.ListField(child=serializers.FloatField(), allow_null=True)
    chance_without_rise = serializers.FloatField(allow_null=True)
    median_delay = serializers.FloatField(allow_null=True)


class ReplayMethodSerializer(serializers.Serializer[Any]):
    method = serializers.CharField()
    method_name = serializers.CharField()
    periods = serializers.IntegerField()
    tests = serializers.IntegerField()
    signals = serializers.IntegerField()
    episodes = serializers.IntegerField()
    signals_per_year = serializers.FloatField(allow_null=True)
    episodes_per_year = serializers.FloatField(allow_null=True)
    alarms = serializers.DictField(child=serializers.IntegerField())
    detection = DetectionSerializer(allow_null=True)


class ReplayEpisodeSerializer(serializers.Serializer[Any]):
    areas = serializers.ListField(child=serializers.CharField())
    start = serializers.DateField()
    end = serializers.DateField()
    signals = serializers.IntegerField()
    method_names = serializers.ListField(child=serializers.CharField())
    observed = serializers.IntegerField(allow_null=True)
    expected = serializers.FloatField(allow_null=True)


class ReplaySerializer(serializers.Serializer[Any]):
    start = serializers.DateField()
    end = serializers.DateField()
    periods_per_year = serializers.FloatField()
    methods = ReplayMethodSerializer(many=True)
    episodes = ReplayEpisodeSerializer(many=True)
    episodes_per_year = serializers.FloatField(allow_null=True)
    notes = serializers.ListField(child=serializers.CharField())
