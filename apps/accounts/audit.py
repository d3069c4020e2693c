import json

from apps.accounts.actors import Actor, user_or_none
from apps.accounts.models import AuditEntry


def audit(actor: Actor, action: str, target: object = "", **details: object) -> None:
    """Record an action such as "scan.start". Call it inside the transaction that makes the change."""
    AuditEntry.objects.create(
        user=user_or_none(actor),
        action=action,
        target=str(target)[:200],
        details=json.loads(json.dumps(details, default=str)),
    )
