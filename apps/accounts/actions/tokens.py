import hashlib
import secrets
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from apps.accounts.actors import require_administrator
from apps.accounts.audit import audit
from apps.accounts.models import ApiToken, User

LONGEST_DAYS = 730


def digest_of(secret: str) -> str:
    # A fast hash is enough: the secret is random, so there is nothing to guess.
    return hashlib.sha256(secret.encode()).hexdigest()


@transaction.atomic
def create_token(*, actor: User, name: str, read_only: bool = False, days: int = 365) -> tuple[ApiToken, str]:
    """The token and its secret, which is shown once and never stored."""
    secret = "hw_" + secrets.token_urlsafe(32)
    token = ApiToken.objects.create(
        user=actor,
        name=name,
        digest=digest_of(secret),
        read_only=read_only,
        expires_at=timezone.now() + timedelta(days),
    )
    audit(actor, "token.create", token, read_only=read_only)
    return token, secret


@transaction.atomic
def revoke_token(*, actor: User, token: ApiToken) -> None:
    if token.user_id != actor.pk:
        require_administrator(actor)
    if token.revoked_at is None:
        token.revoked_at = timezone.now()
        token.save(update_fields=["revoked_at"])
        audit(actor, "token.revoke", token, owner=token.user.username)
