"""The addresses of traces. A reader who does not get an area's exact counts gets no link to them."""

import functools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any
from urllib.parse import quote

from django.http import QueryDict
from django.urls import get_script_prefix, reverse

from apps.common.disclosure import current_policy
from apps.common.records import Record
from apps.common.tables import HIDDEN, Cell
from apps.registry.trace.terms import Term

LONGEST_ADDRESS = 8000  # what a proxy takes by default

_quoted = functools.lru_cache(maxsize=10_000)(quote)  # a table's thousand links share most of their words


def trace_url(
    kind: str,
    area: str,
    period: object,
    category: str = "",
    sex: str = "",
    age: object = "",
    source: str | None = None,
    boundaries: str = "today",
) -> str:
    """The link from a count to its trace, or "" if the current reader does not get this area's exact counts."""
    return sum_url([Term(kind, [area], [str(period)], category, sex, str(age or ""), source or "", boundaries)])


def sum_url(terms: Sequence[Term], shown: int | None = None) -> str:
    """The same for a count that may be made of several.

    A result that was stored passes the count as `shown`, so that the trace can say if it has changed since.
    """
    policy = current_policy()
    if not terms or any(not term.periods or policy.protects(term.areas) for term in terms):
        return ""
    first = terms[0]
    needs_search = first.as_reported or first.subtracted or (shown is not None and not first.source)
    if len(terms) == 1 and first.is_one_cell and not needs_search:
        path = f"{first.kind}/{first.periods[0]}/{_quoted(first.areas[0])}/"
        pairs = list(_choices(first))
    else:
        path, pairs = "sum/", []
        for position, term in enumerate(terms):
            cells = [("kind", term.kind), *(("area", area) for area in term.areas)]
            cells += [("period", period) for period in term.periods]
            pairs += [(name + _suffix(position), value) for name, value in (*cells, *_choices(term))]
    query = [f"{name}={_quoted(str(value))}" for name, value in pairs]
    if shown is not None:
        query.append(f"shown={shown}")
    url = f"{trace_root()}{path}?{'&'.join(query)}".removesuffix("?")
    return url if len(url) <= LONGEST_ADDRESS else ""


def traced(count: Any, *terms: Term, is_stored: bool = False) -> Any:
    """A count or its `Cell`, with the link to its trace, if there is a count and this reader may follow it."""
    value = count.value if isinstance(count, Cell) else count
    if value is None or value is HIDDEN:
        return count
    url = sum_url(terms, value if is_stored else None)
    if not url:
        return count
    return replace(count, url=url) if isinstance(count, Cell) else Cell(count, url)


def terms_in(query: QueryDict) -> list[Term]:
    """Those that `sum_url` wrote, not yet checked."""
    terms: list[Term] = []
    while f"kind{(suffix := _suffix(len(terms)))}" in query:
        texts = {name: query.get(name + suffix, "") for name in ("kind", "category", "sex", "age", "source")}
        term = Term(
            areas=query.getlist(f"area{suffix}"),
            periods=query.getlist(f"period{suffix}"),
            boundaries="then" if query.get(f"boundaries{suffix}") == "then" else "today",
            subtracted=f"subtracted{suffix}" in query,
            as_reported=f"as_reported{suffix}" in query,
            **texts,
        )
        terms.append(term)
    return terms


def _suffix(position: int) -> str:
    """The second term's fields are `kind2`, `area2` and so on."""
    return str(position + 1) if position else ""


def _choices(term: Term) -> Iterator[tuple[str, str]]:
    for name in ("category", "sex", "age", "source"):
        if value := getattr(term, name):
            yield name, value
    if term.boundaries != "today":
        yield "boundaries", term.boundaries
    for name in ("subtracted", "as_reported"):
        if getattr(term, name):
            yield name, "1"


def record_url(record: Record, source: str | None, boundaries: str = "today") -> str:
    return trace_url(
        record.kind, record.area, record.period, record.category, record.sex, record.age, source, boundaries
    )


def trace_root() -> str:
    return _trace_root(get_script_prefix())


@functools.cache
def _trace_root(script_prefix: str) -> str:
    """A table asks for a thousand links, and `reverse` would take longer than all the rest."""
    return reverse("registry:trace", args=["-", "-", "-"]).removesuffix("-/-/-/")
