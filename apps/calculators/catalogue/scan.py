from dataclasses import replace
from typing import Any

from django.utils.translation import gettext_lazy as _

from apps.calculators.calculator import Calculator, Example
from apps.calculators.catalogue.common import DISPERSION, SEED
from apps.calculators.inputs import Choice, Code, Column, ColumnGroup, Flag, Number
from apps.common.text import Text

MAX_ROWS = 2_000_000
NO_LIMIT = _("Empty: no limit")

REGION = Column(_("Region"), cell=Code(""), max_rows=MAX_ROWS)
CASES = Column(_("Cases"), gaps=True, max_rows=MAX_ROWS)
AT_RISK = {
    "expected": Column(_("Expected"), gaps=True, optional=True, max_rows=MAX_ROWS),
    "population": Column(_("Population"), gaps=True, optional=True, max_rows=MAX_ROWS),
}
COORDINATES: dict[str, Text] = {"lat": _("Latitude"), "lon": _("Longitude"), "x": "x", "y": "y"}

TABLES = {
    "regions": ColumnGroup(
        _("Regions"),
        {
            "id": REGION,
            **{name: Column(label, optional=True, max_rows=MAX_ROWS) for name, label in COORDINATES.items()},
            "cases": replace(CASES, optional=True),
            **AT_RISK,
        },
        help=_("Give latitude and longitude or x and y, and expected cases or the population."),
    ),
    "adjacency": ColumnGroup(
        _("Adjacent regions"),
        {"id_a": REGION, "id_b": replace(REGION, label=_("Adjacent region"))},
        optional=True,
        help=_("Needed for a flexible scan."),
    ),
    "counts": ColumnGroup(
        _("Counts by period"),
        {"id": REGION, "period": Column(_("Period number"), max_rows=MAX_ROWS), "cases": CASES, **AT_RISK},
        optional=True,
    ),
}

SETTINGS = {
    "model": Choice(
        _("Model"),
        {
            "poisson": _("Poisson"),
            "binomial": _("Binomial"),
            "permutation": _("Space-time permutation"),
            "baseline": _("Against each region's usual level"),
        },
        default="poisson",
    ),
    "shape": Choice(_("Shape of a zone"), {"flexible": _("Flexible"), "circular": _("Circular")}, default="flexible"),
    "direction": Choice(
        _("Look for"), {"high": _("High rates"), "low": _("Low rates"), "both": _("High and low rates")}, default="high"
    ),
    "max_regions": Number(_("Most regions in a zone (K)"), whole=True, optional=True),
    "max_share": Number(_("Largest share of expected cases"), optional=True, help=NO_LIMIT),
    "max_radius": Number(_("Largest radius"), optional=True, help=_("In km, or in the unit of x and y")),
    "restrict": Number(_("Level of the restricted ratio"), optional=True, help=_("Usually 0.2; empty for none")),
    "min_cases": Number(_("Fewest cases in a cluster"), whole=True, default=1),
    "dispersion": DISPERSION,
    "secondary": Choice(
        _("Secondary clusters"),
        {"rescan": _("Scan the rest again"), "per-centre": _("Best zone of each centre")},
        default="rescan",
    ),
    "max_clusters": Number(_("Most clusters to report"), whole=True, default=10),
    "replicates": Number(_("Monte Carlo replicates"), whole=True, default=999),
    "seed": SEED,
    "threads": Number(_("Threads"), whole=True, default=1),
}

OVER_TIME = {
    "first_period": Number(_("First period"), whole=True, optional=True),
    "last_period": Number(_("Last period"), whole=True, optional=True),
    "min_periods": Number(_("Shortest window in periods"), whole=True, default=1),
    "max_periods": Number(_("Longest window in periods"), whole=True, optional=True, help=NO_LIMIT),
    "retrospective": Flag(_("Also windows that ended earlier"), default=False),
    "analysis_interval": Number(_("Time between analyses"), default=1),
}


def _square_map(**columns: list[int]) -> dict[str, Any]:
    """Sixteen made-up regions in four rows, each adjacent to those beside, above and below it."""
    places = [(x, y) for y in range(4) for x in range(4)]
    ids = [f"{'ABCD'[x]}{y + 1}" for x, y in places]
    pairs = [(a, b) for a in range(16) for b in (a + 1, a + 4) if b < 16 and (b == a + 4 or b % 4)]
    return {
        "regions": {"id": ids, "x": [x for x, _y in places], "y": [y for _x, y in places], **columns},
        "adjacency": {"id_a": [ids[a] for a, _b in pairs], "id_b": [ids[b] for _a, b in pairs]},
        "max_regions": 8,
        "max_clusters": 3,
    }


EXPECTED = [12, 9, 15, 11, 8, 14, 10, 13, 16, 9, 12, 10, 11, 15, 8, 12]
OBSERVED = [10, 8, 13, 12, 7, 27, 21, 11, 14, 8, 24, 9, 9, 12, 7, 10]
SPATIAL = _square_map(cases=OBSERVED, expected=EXPECTED)
SPACE_TIME = _square_map(expected=[3 * expected for expected in EXPECTED]) | {
    "counts": {
        "id": SPATIAL["regions"]["id"] * 3,
        "period": [period for period in (1, 2, 3) for _region in EXPECTED],
        "cases": [*EXPECTED, *(expected + (-1) ** expected for expected in EXPECTED), *OBSERVED],
    },
    "max_periods": 2,
}

SCAN = Calculator(
    name="scan",
    title=_("Scan for clusters"),
    purpose=_("Finds groups of neighbouring regions with more cases than expected, in space or in space and time."),
    function="apps.methods.scan.scan_columns",
    web_function="apps.calculators.adapters.short_scan",
    inputs={**TABLES, **SETTINGS, **OVER_TIME},
    folded=[name for name in SETTINGS if name not in ("model", "shape", "max_regions", "max_clusters")],
    examples=[
        Example(_("In space (made up)"), SPATIAL, without=["counts", "threads", *OVER_TIME]),
        Example(_("In space and time (made up)"), SPACE_TIME, without=["threads"]),
    ],
    formulas=["LLR = c·ln(c/e) + (N − c)·ln((N − c)/(N − e))", "p = (1 + r)/(R + 1)"],
    explanation=_(
        "Every allowed zone is scored by its log likelihood ratio, shown here for the Poisson model: c cases against e "
        "expected, of N in all. r of R random maps have a best zone that scores as high."
    ),
)

CALCULATORS = [SCAN]
