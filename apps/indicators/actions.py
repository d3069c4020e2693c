"""Groups of areas, users' own standard populations and indicators, and further lists of causes."""

import itertools
import math
import secrets
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from apps.accounts.actors import SYSTEM, Actor, require_editor, user_or_none
from apps.accounts.audit import audit
from apps.areas.actions import delete_area, set_members
from apps.areas.models import Area, AreaKind, Scope
from apps.common.ages import parse_age
from apps.common.errors import InputError
from apps.common.records import Kind
from apps.indicators.measuring.own import COUNTABLE_KINDS, MULTIPLIERS
from apps.indicators.models import GroupMaker, OwnIndicator, OwnStandard
from apps.registry.actions import save_categories
from apps.registry.cause_lists import cause_problems
from apps.registry.models import Category
from apps.registry.queries import holdings

LARGEST_WEIGHT = 1e12
SMALLEST_WEIGHT = 1e-9


def may_change_group(actor: Actor, group: Area) -> bool:
    """A group that is someone's scope decides what they see, so only an administrator changes it."""
    if actor.is_administrator:
        return True
    is_own = actor.can_edit and GroupMaker.objects.filter(group=group, user=user_or_none(actor)).exists()
    return is_own and not Scope.objects.filter(area=group).exists()


@transaction.atomic
def save_group(*, actor: Actor, name: str, members: Collection[str], group: Area | None = None) -> Area:
    """Make a group of municipalities and wards, or change one."""
    require_editor(actor)
    if not members:
        raise InputError(_("Choose at least one municipality."), field="members")
    if group is None:
        # With no parent, it is in a user's scope only when all its members are.
        group = Area.objects.create(code=f"group-{secrets.token_hex(4)}", kind=AreaKind.GROUP, name=name)
        if user := user_or_none(actor):
            GroupMaker.objects.create(group=group, user=user)
    else:
        require_maker(actor, group)
        group.name = name
        group.save(update_fields=["name"])
    set_members(actor=SYSTEM, container=group.code, members=members)
    audit(actor, "group.save", group.code, name=name, members=sorted(members))
    return group


@transaction.atomic
def save_groups(*, actor: Actor, groups: Mapping[str, Collection[str]]) -> None:
    """Make groups from their names and members, all or none. A group that has one of the names is changed."""
    require_editor(actor)
    existing = {group.name: group for group in Area.objects.filter(kind=AreaKind.GROUP, name__in=groups)}
    for name, members in groups.items():
        if name in existing and not may_change_group(actor, existing[name]):
            raise InputError(_("Someone else has made a group called “%(name)s”.") % {"name": name})
        save_group(actor=actor, name=name, members=members, group=existing.get(name))


@transaction.atomic
def delete_group(*, actor: Actor, group: Area) -> None:
    require_maker(actor, group)
    delete_area(actor=SYSTEM, code=group.code)
    audit(actor, "group.delete", group.code, name=group.name)


def require_maker(actor: Actor, group: Area) -> None:
    if not may_change_group(actor, group):
        raise PermissionDenied(_("Only the one who made it, or an administrator, may change this."))


@transaction.atomic
def add_standard(*, actor: Actor, name: str, weights: Sequence[tuple[str, float]]) -> OwnStandard:
    """`weights` pair age classes, which follow each other without a gap, with their populations or shares."""
    require_editor(actor)
    try:
        classes = sorted((parse_age(age), weight) for age, weight in weights)
    except InputError as error:
        raise InputError(error, field="weights") from None
    if len(classes) < 2:
        raise InputError(_("Give at least two age classes."), field="weights")
    for (age, _weight), (following, _next) in itertools.pairwise(classes):
        if age.stop != following.start:
            message = _("The classes %(first)s and %(second)s overlap or leave a gap.")
            raise InputError(message % {"first": age, "second": following}, field="weights")
    for age, weight in classes:
        if not (math.isfinite(weight) and SMALLEST_WEIGHT <= weight <= LARGEST_WEIGHT):
            raise InputError(_("The class %(age)s needs a number above zero.") % {"age": age}, field="weights")
    stored = [[str(age), weight] for age, weight in classes]
    try:
        standard = OwnStandard.objects.create(name=name, weights=stored, created_by=user_or_none(actor))
    except IntegrityError:
        raise InputError(_("There is already a standard population of this name."), field="name") from None
    audit(actor, "standard.add", standard.key, name=name)
    return standard


def may_change(actor: Actor, made: OwnStandard | OwnIndicator) -> bool:
    return actor.is_administrator or (actor.can_edit and made.created_by == actor)


def require_may_change(actor: Actor, made: OwnStandard | OwnIndicator) -> None:
    if not may_change(actor, made):
        raise PermissionDenied(_("Only the one who made it, or an administrator, may change this."))


@transaction.atomic
def delete_standard(*, actor: Actor, standard: OwnStandard) -> None:
    require_may_change(actor, standard)
    audit(actor, "standard.delete", standard.key, name=standard.name)
    standard.delete()


@transaction.atomic
def save_indicator(*, actor: Actor, indicator: OwnIndicator | None = None, **definition: Any) -> OwnIndicator:
    """Define an indicator of the office's own, or change one. `definition` holds the fields of OwnIndicator."""
    require_editor(actor)
    if indicator is None:
        indicator = OwnIndicator(created_by=user_or_none(actor))
    else:
        require_may_change(actor, indicator)
    for name, value in definition.items():
        setattr(indicator, name, value)
    _check_definition(indicator)
    try:
        indicator.save()
    except IntegrityError:
        raise InputError(_("There is already an indicator of this name."), field="name") from None
    audit(actor, "indicator.save", indicator.key, **definition)
    return indicator


def _check_definition(indicator: OwnIndicator) -> None:
    count = (indicator.count_kind, indicator.count_category)
    denominator = (indicator.denominator_kind, indicator.denominator_category)
    for field, (kind, category) in (("count", count), ("denominator", denominator)):
        if kind not in COUNTABLE_KINDS or not holdings(kind, category=category).exists():
            raise InputError(_("The registry has no such counts. Import them first."), field=field)
    if count == denominator:
        raise InputError(_("The numerator and the denominator are the same count."), field="denominator")
    if indicator.per not in MULTIPLIERS:
        raise InputError(_("Choose one of: %(choices)s.") % {"choices": ", ".join(map(str, MULTIPLIERS))}, field="per")
    if indicator.last_age is not None and indicator.last_age < indicator.first_age:
        raise InputError(_("The last age is below the first."), field="last_age")


@transaction.atomic
def delete_indicator(*, actor: Actor, indicator: OwnIndicator) -> None:
    require_may_change(actor, indicator)
    audit(actor, "indicator.delete", indicator.key, name=indicator.name)
    indicator.delete()


@transaction.atomic
def import_causes(*, actor: Actor, causes: Sequence[tuple[str, str, str]]) -> int:
    """Add or rename causes, given as code, name and parent's code. The bundled list stays as it is."""
    require_editor(actor)
    entries = [Category(kind=Kind.DEATHS, code=code, name=name, parent=parent) for code, name, parent in causes]
    for number, problem in enumerate(cause_problems(entries), 1):
        if problem:
            raise InputError(_("Row %(number)d: %(problem)s") % {"number": number, "problem": problem}, field="causes")
    save_categories(actor=actor, categories=entries)
    return len(entries)
