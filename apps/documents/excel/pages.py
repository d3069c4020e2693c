"""Decides where a sheet's printed pages end."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass


@dataclass
class Line:
    """A row of a sheet, before its number is known."""

    height: float
    write: Callable[[int], None] | None = None  # takes the row's number
    keeps_with_next: bool = True
    head: "Line | None" = None  # of its table, to be repeated if a page begins here


def paginate(lines: Sequence[Line], page_height: float) -> list[list[Line]]:
    """Lines that keep together go to the next page together, unless they are taller than a page."""
    pages: list[list[Line]] = [[]]
    used = 0.0
    for run in _runs(lines, page_height):
        height = sum(line.height for line in run)
        is_blank = not any(line.write for line in run)
        if used and used + height > page_height:
            if is_blank:
                continue
            head = run[0].head
            pages.append([head] if head else [])
            used = head.height if head else 0
        pages[-1] += run
        used += height
    return pages


def _runs(lines: Sequence[Line], page_height: float) -> Iterator[list[Line]]:
    run: list[Line] = []
    height = 0.0
    for line in lines:
        if run and (not run[-1].keeps_with_next or height + line.height > page_height):
            yield run
            run, height = [], 0
        run.append(line)
        height += line.height
    yield run
