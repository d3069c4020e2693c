from collections.abc import Collection

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.areas.models import Area
from apps.common.errors import InputError


def existing(codes: Collection[str], field: str) -> list[Area]:
    found = Area.objects.defer("geometry").in_bulk([code for code in codes if code.isprintable()])
    if unknown := [code for code in codes if code not in found]:
        raise InputError(_("No area has the code %(codes)s.") % {"codes": ", ".join(unknown[:10])}, field=field)
    return [found[code] for code in dict.fromkeys(codes)]


def check_fields(area: Area) -> None:
    try:
        area.clean_fields(exclude=["parent", "successor", "geometry"])
    except ValidationError as error:
        field, messages = next(iter(error.message_dict.items()))
        raise InputError(f"{area.code}: {messages[0]}", field=field) from error
    if area.valid_from and area.valid_to and area.valid_from > area.valid_to:
        raise InputError(_("%(code)s would end before it begins.") % {"code": area.code}, field="valid_to")
