"""What a further list of causes must keep to, by whichever way it is imported."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from apps.common.records import Kind
from apps.registry.causes import ALL_CAUSES, bundled_causes
from apps.registry.models import Category


def cause_problems(causes: Sequence[Category]) -> list[str]:
    """For each cause, why it cannot be stored. Empty where it can."""
    parents = dict(Category.objects.filter(kind=Kind.DEATHS).values_list("code", "parent"))
    parents |= {cause.code: cause.parent for cause in causes}
    problems = []
    seen: set[str] = set()
    for cause in causes:
        problems.append(_problem(cause, parents, seen))
        seen.add(cause.code)
    return problems


def _problem(cause: Category, parents: dict[str, str], seen: set[str]) -> str:
    fits = 0 < len(cause.code) <= 100 and 0 < len(cause.name) <= 200 and len(cause.name_en) <= 200
    if not fits or not f"{cause.code}{cause.name}".replace("　", "").isprintable():
        return _("Give a code of at most 100 characters and a name of at most 200, each on one line.")
    if cause.code in bundled_causes():
        return _("This code belongs to the bundled list. Give another list's codes a prefix, such as ICD9-.")
    if cause.code in seen:
        return _("The code %(code)s is given twice.") % {"code": cause.code}
    if cause.parent != ALL_CAUSES and cause.parent not in parents:
        return _("No cause has the parent's code.")
    if _lies_under_itself(cause.code, parents):
        return _("A cause cannot lie under itself.")
    return ""


def _lies_under_itself(code: str, parents: dict[str, str]) -> bool:
    ancestors = set()
    parent = parents[code]
    while parent and parent not in ancestors:
        ancestors.add(parent)
        parent = parents.get(parent, ALL_CAUSES)
    return code in ancestors
