"""Fukuoka's health centres for a test. Making them takes longer than most tests, so it is done once and then copied."""

from apps.areas import demo
from apps.areas.models import Area, AreaKind, AreasVersion, Link, Membership

_copies = {}  # by the token of the areas that they were added to


def load_centres():
    earlier_token = AreasVersion.objects.get().token
    if earlier_token not in _copies:
        _copies[earlier_token] = _load_and_copy()
        return
    tables, token = _copies[earlier_token]
    for model, rows in tables.items():
        model.objects.bulk_create(model(**row) for row in rows)
    AreasVersion.objects.update(token=token)  # the same areas, so the hierarchy in memory serves again


def _load_and_copy():
    demo.load()
    tables = {
        Area: list(Area.objects.filter(kind=AreaKind.CENTRE).values()),
        Membership: list(
            Membership.objects.order_by("pk").values("member_id", "container_id", "valid_from", "valid_to")
        ),
        Link: list(Link.objects.values("first_id", "second_id", "note")),
    }
    return tables, AreasVersion.objects.get().token
