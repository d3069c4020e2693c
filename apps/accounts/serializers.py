from rest_framework import serializers

from apps.accounts.models import ApiToken, AuditEntry, User


class ProfileSerializer(serializers.ModelSerializer):
    email = serializers.CharField(read_only=True)

    class Meta:
        model = User
        fields = ["id", "username", "display_name", "email", "role", "language"]
        read_only_fields = fields


class TokenSerializer(serializers.ModelSerializer):
    class Meta:
        model = ApiToken
        fields = ["id", "name", "read_only", "created_at", "expires_at", "revoked_at"]
        read_only_fields = fields


class AuditEntrySerializer(serializers.ModelSerializer):
    user = serializers.CharField(source="user.username", allow_null=True, read_only=True)

    class Meta:
        model = AuditEntry
        fields = ["id", "at", "user", "action", "target", "details"]
        read_only_fields = fields


class AuditQuerySerializer(serializers.Serializer):
    search = serializers.CharField(required=False, allow_blank=True, max_length=200)
    user = serializers.SlugRelatedField(slug_field="username", queryset=User.objects.all(), required=False)
    subject = serializers.CharField(required=False, help_text="The part of `action` before its dot.")
    since = serializers.DateField(required=False)
    until = serializers.DateField(required=False)
