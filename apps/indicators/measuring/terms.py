"""What is measured, and the shape of the answer."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from apps.common.ages import AgeClass, age_label
from apps.common.disclosure import percent_decimals
from apps.common.periods import parse_period
from apps.common.records import Sex
from apps.common.text import Text, comma_list, with_details
from apps.methods.distributions import significance
from apps.registry.counts.figures import ALL_AGES

if TYPE_CHECKING:
    from apps.indicators.measuring.place import Place

# Causes of death went from ICD-9 to ICD-10, and perinatal deaths from 28 weeks to 22.
REVISION_YEAR = 1995


class UnavailableError(Exception):
    """Why one row has no value. The other rows are still shown."""


class NoReferenceError(UnavailableError):
    """What is missing is the reference's, so most indicators only lose their test."""


class Span(NamedTuple):
    """One calendar year, or several pooled."""

    first: int
    last: int

    def __str__(self) -> str:
        return str(self.first) if self.first == self.last else f"{self.first}-{self.last}"

    @property
    def years(self) -> range:
        return range(self.first, self.last + 1)

    @property
    def label(self) -> str:
        return parse_period(str(self)).label

    @property
    def crosses_revision(self) -> bool:
        return self.first < REVISION_YEAR <= self.last

    def each_year(self) -> list["Span"]:
        return [Span(year, year) for year in self.years]


@dataclass(frozen=True)
class Standard:
    key: str
    name: str
    ages: tuple[AgeClass, ...]
    weights: tuple[float, ...]


@dataclass(frozen=True)
class Measure:
    """`p` is two-sided. `exposure` is what the value is a rate of, where its trend can be fitted."""

    value: float | None = None
    count: int | None = None
    denominator: int | None = None
    expected: float | None = None
    interval: tuple[float, float] | None = None
    reference_value: float | None = None
    reference_denominator: int | None = None
    test: str | None = None
    p: float | None = None
    above: bool = False  # the reference
    exposure: float | None = None
    variance: float | None = None
    classes: tuple[AgeClass, ...] = ()
    merged: bool = False
    unknown_age: int | None = 0  # None when hidden
    remark: str = ""

    @property
    def significant_at(self) -> float | None:
        return None if self.p is None else significance(self.p)

    @property
    def verdict(self) -> str | None:
        if self.p is None:
            return None
        return ("high" if self.above else "low") if self.significant_at else "same"


@dataclass(frozen=True, kw_only=True)
class Indicator:
    """`options` are the parts of a Subject that it heeds; `kind` is the kind of count that it cannot do without."""

    key: str
    name: Text
    unit: Text
    definition: Text
    kind: str
    count: Callable[["Subject", "Place"], int]
    measure: Callable[["Subject", "Place", "Place | None"], Measure]
    count_name: Text
    denominator_name: Text = ""
    per: float = 1
    digits: int = 1
    options: frozenset[str] = frozenset()
    is_percentage: bool = False
    is_proportion: bool = False  # its trend takes the three chi-squares
    is_indirect: bool = False  # it has an expected count, and no value without a reference


@dataclass(frozen=True)
class Subject:
    """An indicator with its choices made. `category` is a cause of death or an anomaly."""

    indicator: Indicator
    category: str = ""
    category_name: str = ""
    sex: str = ""
    ages: AgeClass = ALL_AGES
    standard: Standard | None = None
    limits: str = "exact"

    @property
    def title(self) -> str:
        return self.titled(str(self.indicator.name))

    def titled(self, name: str) -> str:
        parts = [self.category_name, Sex(self.sex).label if self.sex else ""]
        parts.append("" if self.ages == ALL_AGES else age_label(self.ages))
        parts.append(self.standard.name if self.standard else "")
        details = comma_list(part for part in parts if part)
        return with_details(name, details) if details else name


class CountKey(NamedTuple):
    """One count that went into a row, and that the row could give away."""

    area: str
    span: Span
    kind: str
    category: str = ""
    sex: str = ""
    ages: AgeClass = ALL_AGES


@dataclass(frozen=True)
class Row:
    subject: Subject
    area: str
    area_name: str
    span: Span
    measure: Measure
    reason: str = ""  # why there is no value
    reference: str | None = None
    hidden: bool = False
    estimated_population: bool = False
    counts: Mapping[CountKey, int] = field(default_factory=dict)
    reference_counts: Mapping[CountKey, int] = field(default_factory=dict)

    @property
    def shown(self) -> float | None:
        """The value for a page or a chart, which leave out a percentage of very few."""
        too_few = self.subject.indicator.is_percentage and percent_decimals(self.measure.denominator or 0) is None
        return None if too_few else self.measure.value
