"""The standard populations in common use."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from apps.methods.errors import N_, MethodError


@dataclass(frozen=True)
class StandardPopulation:
    """`ages` are the first ages of the classes; the last class is open."""

    name: str
    ages: tuple[int, ...]
    weights: tuple[float, ...]

    def merged(self, ages: Sequence[float], last_age: int | None = None) -> list[float]:
        """The weights of the classes that begin at `ages`. The last ends with `last_age`, or is open."""
        edges = [*ages] if last_age is None else [*ages, last_age + 1]
        for index, edge in enumerate(edges):
            field, row = ("ages", index) if index < len(ages) else ("last_age", None)
            if edge not in self.ages:
                message = N_("The classes of this standard population begin at these ages: %(ages)s.")
                raise MethodError(message, field=field, index=row, ages=", ".join(map(str, self.ages)))
            if index and edge <= edges[index - 1]:
                raise MethodError(N_("Each age must be above the one before."), field=field, index=row)
        positions = [*map(self.ages.index, edges), len(self.ages)]
        return [sum(self.weights[start:stop]) for start, stop in pairwise(positions)][: len(ages)]


# fmt: off
STANDARD_POPULATIONS = {
    # Ministry of Health, Labour and Welfare, in thousands.
    "japan-2015": StandardPopulation(
        N_("Japan 2015 model population"),
        (0, 1, *range(5, 100, 5)),
        (978, 4048, 5369, 5711, 6053, 6396, 6738, 7081, 7423, 7766, 8108,
         8451, 8793, 9135, 9246, 7892, 6306, 4720, 3134, 1548, 423),
    ),
    "japan-1985": StandardPopulation(
        N_("Japan 1985 model population"),
        tuple(range(0, 90, 5)),
        (8180, 8338, 8497, 8655, 8814, 8972, 9130, 9289, 9400, 8651, 7616, 6581, 5546, 4511, 3476, 2441, 1406, 784),
    ),
    # World Health Organization, for 2000-2025.
    "who-2000": StandardPopulation(
        N_("WHO world standard population"),
        tuple(range(0, 105, 5)),
        (8860, 8690, 8600, 8470, 8220, 7930, 7610, 7150, 6590, 6040, 5370,
         4550, 3720, 2960, 2210, 1520, 910, 440, 150, 40, 5),
    ),
    # Eurostat, revision of 2013.
    "europe-2013": StandardPopulation(
        N_("European standard population 2013"),
        tuple(range(0, 95, 5)),
        (5000, 5500, 5500, 5500, 6000, 6000, 6500, 7000, 7000, 7000,
         7000, 6500, 6000, 5500, 5000, 4000, 2500, 1500, 1000),
    ),
}
# fmt: on
