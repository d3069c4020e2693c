from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import routers, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.actions import passwords
from apps.accounts.actors import actor_of, require_administrator
from apps.accounts.models import User
from apps.common.api.validation import validated
from apps.dashboard.users.actions import invite_user, update_user
from apps.dashboard.users.serializers import InvitationSerializer, PasswordLinkSerializer, UserSerializer


class UserViewSet(viewsets.ReadOnlyModelViewSet):
    """Users, with their roles and scopes. For administrators."""

    queryset = User.objects.none()
    serializer_class = UserSerializer
    filterset_fields = ["role", "is_active"]

    def get_queryset(self) -> QuerySet[User]:
        require_administrator(actor_of(self.request))
        return User.objects.prefetch_related("scopes")

    @extend_schema(request=InvitationSerializer, responses={201: PasswordLinkSerializer})
    def create(self, request: Request) -> Response:
        """Invite a user. The password link is mailed if that is possible, and returned in any case."""
        require_administrator(actor_of(request))
        body = validated(InvitationSerializer(data=request.data))
        return self._link(invite_user(actor=actor_of(request), **body), status.HTTP_201_CREATED)

    def partial_update(self, request: Request, pk: str) -> Response:
        """Change a user's role, scope or profile, or disable the user."""
        user = self.get_object()
        body = validated(UserSerializer(user, data=request.data, partial=True))
        update_user(actor=actor_of(request), user=user, **body)
        return Response(UserSerializer(self.get_object()).data)

    @extend_schema(request=None, responses=PasswordLinkSerializer)
    @action(detail=True, methods=["post"], url_path="password-link")
    def password_link(self, request: Request, pk: str) -> Response:
        """Make a link at which the user can set a new password. Using it also ends a lock-out."""
        return self._link(self.get_object(), status.HTTP_200_OK)

    def _link(self, user: User, code: int) -> Response:
        link = passwords.issue_password_link(actor=actor_of(self.request), user=user)
        answer = {"user": user, "link": link, "mailed": passwords.mail_password_link(user, link)}
        return Response(PasswordLinkSerializer(answer).data, status=code)


router = routers.SimpleRouter()
router.register("users", UserViewSet, basename="user")
urlpatterns = router.urls
