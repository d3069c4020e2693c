import hashlib
import secrets
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from apps.accounts.audit import audit
from apps.accounts.models import ApiToken, User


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
