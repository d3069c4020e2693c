from rest_framework import serializers


class PartStatusSerializer(serializers.Serializer):
    part = serializers.CharField()
    ok = serializers.BooleanField()
    detail = serializers.CharField()
