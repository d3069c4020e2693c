"""Whether an installation is still empty, and the token that lets its first visitor set it up."""

from django.conf import settings
from django.urls import reverse
from django.utils.crypto import salted_hmac

from apps.accounts.models import Role, User


def needs_setup() -> bool:
    return not User.objects.filter(role=Role.ADMINISTRATOR).exists()


def setup_token() -> str:
    """Derived from the secret key, so that every web process knows it. It is void once there is an administrator."""
    return salted_hmac("first visit", "", algorithm="sha256").hexdigest()[:20]


def setup_url() -> str:
    return f"{settings.HOKENJO_URL}{reverse('dashboard:setup')}?token={setup_token()}"
