"""Fukuoka's real health centres."""

from datetime import timedelta

from apps.accounts.actors import SYSTEM
from apps.areas.actions import NewArea, add_link, assign_members, merge_areas, save_areas
from apps.areas.gazetteer import fukuoka_centres
from apps.areas.models import AreaKind

# Fukuoka City's seven centres became one in July 2024. This code for it is the demo's own, not the ministry's.
FUKUOKA_CITY_CENTRE = NewArea(
    code="4099", kind=AreaKind.CENTRE, name="福岡市保健所", name_en="Fukuoka City Health Centre"
)


def load() -> None:
    centres = fukuoka_centres().values()
    known = [NewArea(code=c.code, kind=c.kind, name=c.name, name_en=c.name_en) for c in centres]
    save_areas(actor=SYSTEM, areas=[*known, FUKUOKA_CITY_CENTRE])
    # The demo has no counts by ward, so the one centre stands for the city in all years.
    assign_members(actor=SYSTEM, container=FUKUOKA_CITY_CENTRE.code, members=["40130"])
    for centre in centres:
        if centre.valid_to:
            first_day = centre.valid_to + timedelta(days=1)
            merge_areas(actor=SYSTEM, codes=[centre.code], successor=FUKUOKA_CITY_CENTRE.code, on=first_day)
        else:
            assign_members(actor=SYSTEM, container=centre.code, members=centre.members)
    add_link(actor=SYSTEM, first="40100", second="35201", note="関門橋")
