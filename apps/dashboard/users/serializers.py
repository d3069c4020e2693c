from typing import Any

from rest_framework import serializers

from apps.accounts.models import User


class ScopeField(serializers.ListField):
    child = serializers.CharField(max_length=40)

    def get_attribute(self, instance: User) -> Any:
        return sorted(scope.area_id for scope in instance.scopes.all())


class UserSerializer(serializers.ModelSerializer):
    scope = ScopeField(required=False, max_length=2000, help_text="Area codes; each includes all that lies in it.")

    class Meta:
        model = User
        fields = ["id", "username", "display_name", "email", "role", "language", "scope", "is_active", "last_login"]
        read_only_fields = ["username", "last_login"]


class InvitationSerializer(UserSerializer):
    class Meta(UserSerializer.Meta):
        read_only_fields = ["is_active", "last_login"]


class PasswordLinkSerializer(serializers.Serializer):
    user = UserSerializer()
    link = serializers.CharField(help_text="Sets the password, once, within 3 days.")
    mailed = serializers.BooleanField()
