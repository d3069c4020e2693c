from datetime import date

from axes.models import AccessAttempt
from django.conf import settings
from django.db.models import Q, QuerySet
from django.utils import timezone

from apps.accounts.actors import Actor, require_administrator
from apps.accounts.display.wording import SUBJECTS, VERBS
from apps.accounts.models import AuditEntry, User


def audit_entries(
    actor: Actor,
    *,
    search: str = "",
    user: User | None = None,
    subject: str = "",
    since: date | None = None,
    until: date | None = None,
) -> QuerySet[AuditEntry]:
    """Every word of `search` must occur in the entry, or in its action as the page words it."""
    require_administrator(actor)
    wanted = {"user": user, "action__startswith": subject and f"{subject}.", "at__date__gte": since}
    wanted["at__date__lte"] = until
    entries = AuditEntry.objects.filter(**{lookup: value for lookup, value in wanted.items() if value})
    for word in search.split():
        found = Q(action__icontains=word) | Q(target__icontains=word) | Q(details__icontains=word)
        found |= Q(user__username__icontains=word) | Q(user__display_name__icontains=word)
        for code in (code for code, name in (SUBJECTS | VERBS).items() if word in str(name)):
            found |= Q(action__startswith=f"{code}.") | Q(action__endswith=f".{code}")
        entries = entries.filter(found)
    return entries.select_related("user")


def locked_usernames() -> set[str]:
    """Those who are locked out from at least one address."""
    attempts = AccessAttempt.objects.filter(
        failures_since_start__gte=settings.AXES_FAILURE_LIMIT,
        attempt_time__gte=timezone.now() - settings.AXES_COOLOFF_TIME,
    )
    return set(filter(None, attempts.values_list("username", flat=True)))
