"""The codes and names of Japan's prefectures, health centres, municipalities and wards, read without a database."""

import csv
import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache
from pathlib import Path

DATA = Path(__file__).parent / "data"
JAPAN = "00"
# The month in which the bundled health centres had these members. data/SOURCES.md says where they are from.
CENTRES_AS_OF = "2026-05"

# Characters that official tables use for one another in place names.
_VARIANTS = str.maketrans("ヶヵ檮竈龍舘惠鰺﨑嶋邊邉", "ケケ梼竃竜館恵鯵崎島辺辺", " ")


@dataclass(frozen=True)
class Entry:
    code: str
    kind: str
    name: str
    name_en: str
    parent: str | None = None
    valid_from: date | None = None
    valid_to: date | None = None
    successor: str | None = None
    members: tuple[str, ...] = ()
    other_names: tuple[str, ...] = ()


@cache
def entries() -> dict[str, Entry]:
    """The areas that every installation has, by code, parents before their children. A former code has `valid_to`."""
    former = _read("former_codes.csv", "municipality")
    renumbered_on = {entry.successor: entry.valid_to + timedelta(days=1) for entry in former if entry.valid_to}
    listed = [
        Entry(JAPAN, "japan", "全国", "Japan"),
        *_read("prefectures.csv", "prefecture"),
        *_read("municipalities.csv", "municipality", renumbered_on),
        *former,
        *_read("wards.csv", "ward"),
    ]
    return {entry.code: entry for entry in listed}


@cache
def centres() -> dict[str, Entry]:
    """All Japan's health centres by code, with their municipalities or wards. A former one has `valid_to`."""
    return {entry.code: entry for entry in _read("health_centres.csv", "centre")}


def fukuoka_centres() -> dict[str, Entry]:
    """Fukuoka's health centres as in the ministry's tables for 2018-22."""
    return {code: entry for code, entry in centres().items() if entry.parent == "40" and not entry.valid_from}


def find_by_name(name: str, within: str = "") -> list[Entry]:
    """The areas that a Japanese or English name may mean, inside the prefecture or city `within` if given.

    A prefecture is found without its 都, 府 or 県, and a ward without its city. Areas of today are preferred
    to former ones of the same name. More than one answer means that the name alone does not decide.
    """
    found = [
        entry
        for entry in _by_name().get(_normalise(name), [])
        if within in {"", JAPAN, entry.code[:2], entry.code, entry.parent}
    ]
    return [entry for entry in found if entry.valid_to is None] or found


def _read(file_name: str, kind: str, first_days: dict[str | None, date] | None = None) -> list[Entry]:
    with (DATA / file_name).open(encoding="utf-8", newline="") as file:
        return [
            Entry(
                code=row["code"],
                kind=kind,
                name=row["name"],
                name_en=row["name_en"],
                parent=row.get("parent") or (JAPAN if kind == "prefecture" else row["code"][:2]),
                valid_from=_day(row.get("valid_from")) or (first_days or {}).get(row["code"]),
                valid_to=_day(row.get("valid_to")),
                successor=row.get("successor") or None,
                members=tuple(row.get("members", "").split()),
                other_names=tuple(row.get("other_names", "").split()),
            )
            for row in csv.DictReader(file)
        ]


def _day(text: str | None) -> date | None:
    return date.fromisoformat(text) if text else None


def _normalise(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold().translate(_VARIANTS)


def _spellings(entry: Entry) -> set[str]:
    spellings = {entry.name, entry.name_en}
    if entry.kind == "prefecture":
        spellings |= {re.sub("[都府県]$", "", entry.name), f"{entry.name_en} Prefecture"}
    elif entry.parent and entry.parent != JAPAN:
        spellings.add(entries()[entry.code[:2]].name + entry.name)
        spellings.add(entry.name.removeprefix(entries()[entry.parent].name))
    return {_normalise(spelling) for spelling in spellings}


@cache
def _by_name() -> dict[str, list[Entry]]:
    index = defaultdict(list)
    for entry in entries().values():
        for spelling in _spellings(entry):
            index[spelling].append(entry)
    return dict(index)
