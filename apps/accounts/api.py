from django.db.models import QuerySet
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import generics, mixins, routers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.actions.tokens import revoke_token
from apps.accounts.actors import actor_of, require_administrator
from apps.accounts.models import ApiToken, AuditEntry, User
from apps.accounts.queries import audit_entries
from apps.accounts.serializers import AuditEntrySerializer, AuditQuerySerializer, ProfileSerializer, TokenSerializer
from apps.common.api.validation import validated


class ProfileView(generics.RetrieveAPIView):
    """The user whom the token belongs to."""

    serializer_class = ProfileSerializer

    def get_object(self) -> User:
        return actor_of(self.request)


class TokenViewSet(mixins.ListModelMixin, viewsets.GenericViewSet):
    """Your tokens. They are made on the account page only, so that a token cannot prolong itself."""

    queryset = ApiToken.objects.none()
    serializer_class = TokenSerializer
    ordering = "-id"

    def get_queryset(self) -> QuerySet[ApiToken]:
        return actor_of(self.request).tokens.all()

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def revoke(self, request: Request, pk: str) -> Response:
        """Make a token useless, at once and for good."""
        token = self.get_object()
        revoke_token(actor=actor_of(request), token=token)
        return Response(TokenSerializer(token).data)


@extend_schema(parameters=[AuditQuerySerializer])
class AuditView(generics.ListAPIView):
    """The audit log, newest first. For administrators."""

    queryset = AuditEntry.objects.none()
    serializer_class = AuditEntrySerializer
    ordering = "-id"

    def get_queryset(self) -> QuerySet[AuditEntry]:
        require_administrator(actor_of(self.request))
        query = validated(AuditQuerySerializer(data=self.request.query_params))
        return audit_entries(actor_of(self.request), **query)


router = routers.SimpleRouter()
router.register("tokens", TokenViewSet, basename="token")
urlpatterns = [
    path("me/", ProfileView.as_view(), name="me"),
    path("audit/", AuditView.as_view(), name="audit"),
    *router.urls,
]
