from apps.accounts.actors import Actor
from apps.areas.models import JAPAN, Area, AreaKind, home_prefecture
from apps.areas.scope import scope_codes
from apps.studies.models import CohortStudy, MisdiagnosisStudy, Study

Choices = list[tuple[str, str]]

_LEVELS = [AreaKind.PREFECTURE, AreaKind.CENTRE, AreaKind.MUNICIPALITY]


def studies_of(actor: Actor) -> list[Study]:
    kinds = (MisdiagnosisStudy, CohortStudy)
    found = (kind.objects.visible_to(actor).select_related("area", "updated_by").defer("rows") for kind in kinds)
    return sorted((study for studies in found for study in studies), key=lambda study: study.updated_at, reverse=True)


def own_areas(actor: Actor, *, also: Area | None = None) -> Choices:
    """The present areas in the actor's scope, the widest first. An administrator's are those of the prefecture."""
    codes = scope_codes(actor)
    areas = Area.objects.filter(kind__in=_LEVELS, valid_to=None).defer("geometry")
    areas = areas.filter(code__startswith=home_prefecture() or "") if codes is None else areas.filter(code__in=codes)
    ordered = sorted(areas, key=lambda area: _LEVELS.index(AreaKind(area.kind)))
    return [(area.code, str(area)) for area in dict.fromkeys([*ordered, *([also] if also else [])])]


def registry_areas(actor: Actor) -> Choices:
    """Where a study may read its deaths from: Japan, the prefecture, and the actor's own areas."""
    wide = Area.objects.filter(code__in=[JAPAN, home_prefecture()]).defer("geometry")
    return list(dict.fromkeys([*((area.code, str(area)) for area in wide), *own_areas(actor)]))
