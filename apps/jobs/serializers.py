from rest_framework import serializers

from apps.jobs.models import Job


class JobSerializer(serializers.ModelSerializer):
    title = serializers.CharField(read_only=True)
    url = serializers.CharField(read_only=True)

    class Meta:
        model = Job
        fields = ["id", "kind", "title", "status", "progress", "attempts", "error", "url", "created_at", "finished_at"]
        read_only_fields = fields
