"""The fields of an answer that are null where a figure is missing or hidden."""

from typing import Any

from rest_framework import serializers


def count_or_null(**options: Any) -> serializers.IntegerField:
    return serializers.IntegerField(allow_null=True, **options)


def number_or_null(**options: Any) -> serializers.FloatField:
    return serializers.FloatField(allow_null=True, **options)
