"""Parts that the charts of both kinds of study share."""

from collections.abc import Sequence
from typing import Any

from apps.common.charts import label

LONGEST_TICK = 24


def error_bars(values: Sequence[float], intervals: Sequence[Sequence[float]]) -> dict[str, Any]:
    pairs = list(zip(values, intervals, strict=True))
    return {
        "array": [max(0, upper - value) for value, (_lower, upper) in pairs],
        "arrayminus": [max(0, value - lower) for value, (lower, _upper) in pairs],
        "thickness": 1.3,
        "width": 3,
    }


def row_axis(names: Sequence[str]) -> dict[str, Any]:
    """Rows 0, 1, 2 … from the top. The names are only tick labels, so one that looks like a number stays a name."""
    ticks = [label(name if len(name) <= LONGEST_TICK else name[: LONGEST_TICK - 1] + "…") for name in names]
    return {"tickvals": range(len(names)), "ticktext": ticks, "range": [len(names) - 0.5, -0.5], "zeroline": False}
