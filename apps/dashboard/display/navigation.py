"""The menu, and what else every page shows around its content.

The menu goes by what people come for. Pages that fewer of them need sit behind a folder, which opens on a click.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.areas.models import Installation
from apps.common.text import Text

ANYONE, EDITOR, ADMINISTRATOR = "is_active", "can_edit", "is_administrator"


@dataclass(frozen=True)
class MenuPage:
    route: str
    label: Text
    needs: str = ANYONE  # an attribute of the user


@dataclass(frozen=True)
class MenuFolder:
    label: Text
    pages: Sequence[MenuPage]


OTHER_MONITORS = MenuFolder(
    pgettext_lazy("menu", "Other monitors"),
    [
        MenuPage("defects:overview", pgettext_lazy("menu", "Birth defects")),
        MenuPage("deaths:overview", pgettext_lazy("menu", "Excess deaths")),
        MenuPage("clusters:list", pgettext_lazy("menu", "Cluster scans")),
    ],
)
MAPS_AND_TABLES = MenuFolder(
    pgettext_lazy("menu", "Maps, trends, tables"),
    [
        MenuPage("indicators:map", pgettext_lazy("menu", "Maps")),
        MenuPage("indicators:trend", pgettext_lazy("menu", "Trends")),
        MenuPage("indicators:summary", pgettext_lazy("menu", "Summary tables")),
        MenuPage("indicators:deaths", pgettext_lazy("menu", "Deaths by cause")),
        MenuPage("indicators:scatter", pgettext_lazy("menu", "Scatter plot")),
        MenuPage("indicators:own_indicators", pgettext_lazy("menu", "Own indicators")),
        MenuPage("indicators:groups", pgettext_lazy("menu", "Groups and lists")),
    ],
)
STORED_DATA = MenuFolder(
    pgettext_lazy("menu", "Stored data"),
    [
        MenuPage("imports:coverage", pgettext_lazy("menu", "Coverage")),
        MenuPage("registry:checks", pgettext_lazy("menu", "Checks of totals"), EDITOR),
        MenuPage("registry:cases", pgettext_lazy("menu", "Anomaly cases"), EDITOR),
        MenuPage("registry:published", pgettext_lazy("menu", "Published data"), ADMINISTRATOR),
        MenuPage("areas:list", pgettext_lazy("menu", "Areas"), ADMINISTRATOR),
    ],
)
STUDIES = MenuFolder(
    pgettext_lazy("menu", "Studies, calculators"),
    [
        MenuPage("studies:list", pgettext_lazy("menu", "Studies")),
        MenuPage("calculators:list", pgettext_lazy("menu", "Calculators")),
    ],
)
SETTINGS = MenuFolder(
    pgettext_lazy("menu", "Settings, system"),
    [
        MenuPage("alerts:subscription", pgettext_lazy("menu", "Weekly e-mail")),
        MenuPage("alerts:outbox", pgettext_lazy("menu", "Outbox")),
        MenuPage("jobs:list", _("Jobs")),
        MenuPage("dashboard:api", "API"),
        MenuPage("dashboard:users", pgettext_lazy("menu", "Users"), ADMINISTRATOR),
        MenuPage("alerts:mail_server", pgettext_lazy("menu", "Mail server"), ADMINISTRATOR),
        MenuPage("accounts:audit", pgettext_lazy("menu", "Audit log"), ADMINISTRATOR),
        MenuPage("dashboard:status", pgettext_lazy("menu", "System status"), ADMINISTRATOR),
    ],
)
MENU: list[tuple[Text, list[MenuPage | MenuFolder]]] = [
    (
        pgettext_lazy("menu", "Surveillance"),
        [
            MenuPage("dashboard:home", pgettext_lazy("menu", "This week")),
            MenuPage("alerts:list", _("Alerts")),
            MenuPage("weekly:overview", pgettext_lazy("menu", "Weekly reports")),
            OTHER_MONITORS,
        ],
    ),
    (
        pgettext_lazy("menu", "Community diagnosis"),
        [MenuPage("indicators:profile", pgettext_lazy("menu", "Area profile")), MAPS_AND_TABLES],
    ),
    (pgettext_lazy("menu", "Reports"), [MenuPage("reports:weekly", pgettext_lazy("menu", "Bulletin, yearly report"))]),
    (pgettext_lazy("menu", "Data"), [MenuPage("imports:upload", pgettext_lazy("menu", "Import"), EDITOR), STORED_DATA]),
    (pgettext_lazy("menu", "More"), [STUDIES, SETTINGS]),
]
# Tabs of a menu's page whose addresses do not begin with that page's.
UNDER_ANOTHER_ADDRESS = {"/registry/anomaly-groups": "/registry/cases/"}


def _current_address(addresses: Sequence[str], path: str) -> str | None:
    """The longest that begins the page's own, or else the first one of the same app."""
    path = UNDER_ANOTHER_ADDRESS.get("/".join(path.split("/")[:3]), path)
    below = [address for address in addresses if address == path or (address != "/" and path.startswith(address))]
    if below:
        return max(below, key=len)
    app = path.split("/")[1]
    same_app = [address for address in addresses if address.split("/")[1] == app and app != "accounts"]
    return same_app[0] if same_app else None


def _navigation(user: Any, path: str) -> list[dict[str, Any]]:
    """Sections of entries. An entry is one link, or a folder with its label."""
    sections: list[dict[str, Any]] = []
    all_links = []
    for title, entries in MENU:
        shown = []
        for entry in entries:
            pages = entry.pages if isinstance(entry, MenuFolder) else [entry]
            links = [{"url": reverse(page.route), "label": page.label} for page in pages if getattr(user, page.needs)]
            if links:
                shown.append({"folder": entry.label if len(links) > 1 else "", "links": links})
                all_links += links
        sections.append({"title": title, "entries": shown})
    current = _current_address([str(link["url"]) for link in all_links], path)
    for section in sections:
        for shown_entry in section["entries"]:
            shown_entry["current"] = current if any(link["url"] == current for link in shown_entry["links"]) else None
    return sections


def page_frame(request: HttpRequest) -> dict[str, Any]:
    user = getattr(request, "user", None)
    if user is None or not user.is_authenticated:
        return {"is_demo": settings.HOKENJO_DEMO}
    installation = Installation.objects.select_related("prefecture").defer("prefecture__geometry").first()
    return {
        "is_demo": settings.HOKENJO_DEMO,
        "navigation": _navigation(user, request.path),
        "prefecture_name": str(installation.prefecture) if installation else "",
    }
