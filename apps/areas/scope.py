"""Which areas a user answers for. Pages, API, exports and e-mail all ask here."""

import json
from collections.abc import Callable, Collection, Iterable
from typing import Self, TypeVar

from django.core.exceptions import PermissionDenied
from django.db import connection, models
from django.db.models.expressions import RawSQL
from django.http import HttpRequest, HttpResponseBase
from django.utils.translation import gettext as _

from apps.accounts.actors import Actor, System, actor_of, require_editor
from apps.areas.hierarchy import load_hierarchy
from apps.areas.models import Scope
from apps.common.disclosure import BASE, Policy, policy_from

M = TypeVar("M", bound=models.Model)


def scope_codes(actor: Actor) -> frozenset[str] | None:
    """The codes of all areas in the actor's scope, or None for no limit. It is read once per user object."""
    if isinstance(actor, System) or (actor.is_authenticated and actor.is_administrator):
        return None
    if not actor.is_authenticated:
        return frozenset()
    if "_scope_codes" not in actor.__dict__:
        roots = Scope.objects.filter(user=actor).values_list("area_id", flat=True)
        hierarchy = load_hierarchy()
        actor.__dict__["_scope_codes"] = frozenset(hierarchy.within(hierarchy.with_successors(roots)))
    return actor.__dict__["_scope_codes"]


def as_one_value(codes: Collection[str]) -> RawSQL:
    """For an `__in` lookup. All Japan has 2,000 codes, and Django would prepare them one by one for every query."""
    if connection.vendor == "postgresql":
        return RawSQL("SELECT unnest(%s::text[])", [list(codes)])
    return RawSQL("SELECT value FROM json_each(%s)", [json.dumps(list(codes))])


def forget_scope(actor: Actor) -> None:
    """After adding areas, which may lie in the scope."""
    actor.__dict__.pop("_scope_codes", None)


def in_scope(actor: Actor, code: str) -> bool:
    codes = scope_codes(actor)
    return codes is None or code in codes


def may_edit(actor: Actor, code: str) -> bool:
    return actor.can_edit and in_scope(actor, code)


def policy_for(actor: Actor) -> Policy:
    """Editors get exact counts within their scope. Everything else is rounded."""
    if actor.is_authenticated and actor.can_edit:
        return Policy(scope_codes(actor))
    return Policy(frozenset())


class CountPolicyMiddleware:
    """Makes the user's policy the current one, so that a new page is protected without its author doing anything."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        policies: dict[int | None, Policy] = {}

        def policy_of_user() -> Policy:
            # Not known in advance: the API sets the user only when it has checked the token.
            user = actor_of(request)
            if user.pk not in policies:
                policies[user.pk] = policy_for(user)
            return policies[user.pk]

        with policy_from(policy_of_user):
            response = self.get_response(request)
        if any(policy.has_rounded for policy in policies.values()):
            response["Counts-Rounded"] = str(BASE)
        return response


def require_editor_of(actor: Actor, codes: Iterable[str]) -> None:
    require_editor(actor)
    if outside := sorted(code for code in set(codes) if not in_scope(actor, code)):
        raise PermissionDenied(_("These areas are outside your scope: %(codes)s") % {"codes": ", ".join(outside[:10])})


class ScopedQuerySet(models.QuerySet[M]):
    """`area_path` leads from the model to its area; if to several, one in scope is enough."""

    area_path = "area"

    def visible_to(self, actor: Actor) -> Self:
        codes = scope_codes(actor)
        if codes is None:
            return self.all()
        matching = self.model._default_manager.filter(**{f"{self.area_path}__in": as_one_value(codes)})
        return self.filter(pk__in=matching.values("pk"))
