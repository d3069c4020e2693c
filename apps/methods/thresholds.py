"""The limits of the sentinel levels. Outside `weekly`, so that a model can hold them without loading scipy."""

from dataclasses import dataclass

from apps.methods.errors import N_, MethodError
from apps.methods.scalars import is_real

LARGEST = 1e9


@dataclass(frozen=True)
class Thresholds:
    """In reports per sentinel per week."""

    start: float
    end: float
    advisory: float | None = None

    def __post_init__(self) -> None:
        for field, value in (("start", self.start), ("end", self.end), ("advisory", self.advisory)):
            if value is None and field == "advisory":
                continue
            if value is None or not (is_real(value) and 0 < value <= LARGEST):
                raise MethodError(N_("A threshold must be a number above 0."), field=field)
            if value > self.start:
                raise MethodError(N_("This threshold cannot be above the one that starts a warning."), field=field)
