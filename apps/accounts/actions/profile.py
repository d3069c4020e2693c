from django.db import transaction

from apps.accounts.audit import audit
from apps.accounts.models import User


@transaction.atomic
def update_profile(*, actor: User, display_name: str, email: str, language: str) -> None:
    actor.display_name, actor.email, actor.language = display_name, email, language
    actor.save(update_fields=["display_name", "email", "language"])
    audit(actor, "profile.update", actor.username, display_name=display_name, email=email, language=language)
