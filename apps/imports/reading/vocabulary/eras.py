"""Trend tables write an era once: 平成29年, 30, 令和元年, 2."""

import re

from apps.common.japanese import ERA_YEAR, fold, parse_year

_ERAS = [range(1868, 1913), range(1912, 1927), range(1926, 1990), range(1989, 2020), range(2019, 2100)]
_WITH_ERA = re.compile(rf"({ERA_YEAR})(?:年(度?))?(?:\(\d{{4}}年?\))?")
_BARE = re.compile(r"(\d\d?|元)(?:年度?)?")


def with_eras(cells: list[str], labels: list[str]) -> list[str]:
    """A bare number after a year with an era is the nearest year of that number. Where 1 occurs, they are months."""
    if "1" in labels or not any(map(_BARE.fullmatch, labels)):
        return cells
    completed, year, suffix = [], None, ""
    for cell in cells:
        if stated := _WITH_ERA.fullmatch(fold(cell)):
            year, suffix = parse_year(stated[1]), stated[2] or ""
        elif year and (bare := _BARE.fullmatch(fold(cell))):
            year = _nearest(int(bare[1].replace("元", "1")), year)
            cell = f"{year}年{suffix}" if year else cell
        elif cell:
            year = None
        completed.append(cell)
    return completed


def _nearest(number: int, before: int) -> int | None:
    years = [era[number - 1] for era in _ERAS if 0 < number <= len(era)]
    return min(years, key=lambda year: abs(year - before), default=None)
