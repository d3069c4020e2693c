"""Every heading, row label and title says something about the cells it governs. Those things are facets."""

from typing import Literal

Axis = Literal[
    "kind",
    "area",
    "year",
    "month",
    "week",
    "day",
    "sex",
    "age",
    "category",
    "nationality",
    "source",
    "scale",
    "omit",
    "unknown",
]
Facets = dict[Axis, str]

TIME_AXES: tuple[Axis, ...] = ("year", "month", "week", "day")

# Why cells are left out: the values of the facet "omit".
RATE = "rate"
NOT_KEPT = "not kept"
GROUP = "group"  # Not kept, unless a heading below it names a kind.

PER_SENTINEL = "per sentinel"
"""A kind of its own while reading: the number of sentinels is derived from it."""
