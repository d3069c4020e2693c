"""The steps that lead a new administrator from an empty installation to a working one."""

from typing import NamedTuple

from django.urls import reverse
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.alerts.models import Check, Subscription
from apps.areas.models import AreaKind, Membership
from apps.common.records import Kind
from apps.registry.models import Holding


class Step(NamedTuple):
    title: str
    advice: str
    url: str
    done: bool


def first_steps() -> list[Step]:
    held = {kind for kind in (Kind.POPULATION, Kind.DEATHS, Kind.REPORTS) if Holding.objects.filter(kind=kind).exists()}
    upload = reverse("imports:upload")
    return [
        Step(
            _("Import the population"),
            _("A table by sex and age from e-Stat or the resident register, as you downloaded it."),
            upload,
            Kind.POPULATION in held,
        ),
        Step(
            _("Import deaths"),
            _("With Japan's figures by age as well, you get SMR maps, trends and area profiles."),
            upload,
            Kind.DEATHS in held,
        ),
        Step(
            _("Assign municipalities to health centres"),
            _("Then every figure can be seen by health centre too."),
            reverse("areas:list"),
            Membership.objects.filter(container__kind=AreaKind.CENTRE).exists(),
        ),
        Step(
            _("Import weekly reports"),
            _("Drop in all the weeks you have: the longer the history, the better the thresholds."),
            upload,
            Kind.REPORTS in held,
        ),
        Step(
            _("Start a monitor or a scan"),
            _("Monitors run by themselves after each import and every Monday."),
            reverse("weekly:overview"),
            Check.objects.exists(),
        ),
        Step(
            _("Invite a colleague"),
            _("Give each one a role and the areas they answer for."),
            reverse("dashboard:invite_user"),
            User.objects.count() > 1,
        ),
        Step(
            _("Subscribe to the weekly e-mail"),
            _("It says what needs a look, and says so when nothing does."),
            reverse("alerts:subscription"),
            Subscription.objects.filter(weekly=True).exists(),
        ),
    ]
