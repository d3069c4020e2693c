"""All that one run of a monitor depends on. It is stored with the run, so that the run can be repeated."""

import hashlib
import json
from dataclasses import dataclass, field, fields, replace
from datetime import date
from functools import cached_property
from typing import Any

from apps.common.periods import Period, Unit, containing

UNITS = {1: Unit.MONTH, 3: Unit.QUARTER, 12: Unit.YEAR}
PER = 10_000


@dataclass(frozen=True, kw_only=True)
class Settings:
    baseline_from: int | None = None
    baseline_to: int | None = None
    baseline_per_10000: float | None = None
    watch_from: int | None = None
    increase: float = 2.0
    false_alarm_years: float = 20.0
    shared_by: int = 1  # monitors that together may raise one false alarm in that time
    period_months: int | None = None
    rule: str = "gallus"
    marked_per_10000: float | None = None
    overdispersed: bool = False
    data: str = "auto"


@dataclass(frozen=True, kw_only=True)
class Inputs:
    """A series in steps of a month, a quarter or a year, from January of `first_year`. None is "not reported"."""

    settings: Settings
    data: str = "counts"  # or "cases"
    sources: list[str] = field(default_factory=list)  # of the births, and of the counts
    first_year: int = 2000
    step_months: int = 1
    cases: list[int | None] = field(default_factory=list)
    births: list[int | None] = field(default_factory=list)  # with stillbirths
    records: list[list[Any]] = field(default_factory=list)  # step, fraction of it, serial number; in birth order
    baseline_years: list[list[int]] = field(default_factory=list)  # year, cases, births, months reported
    # What the page warns of.
    has_other_data: bool = False
    without_stillbirths: list[int] = field(default_factory=list)  # steps
    more_cases_than_births: int = 0  # steps, which are left out
    late_centres: int = 0
    awaits_births: bool = False  # later steps have cases, but no births yet

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Inputs":
        return replace(cls(**stored), settings=Settings(**stored["settings"]))

    def to_json(self) -> dict[str, Any]:
        return {one.name: getattr(self, one.name) for one in fields(self)} | {"settings": vars(self.settings)}

    def digest(self) -> str:
        return hashlib.sha256(json.dumps(self.to_json(), sort_keys=True).encode()).hexdigest()

    @property
    def steps_a_year(self) -> int:
        return 12 // self.step_months

    @cached_property
    def reported(self) -> list[int]:
        return [step for step, births in enumerate(self.births) if births and self.cases[step] is not None]

    @property
    def watched_from(self) -> int:
        """The first step that is tested. A baseline year never is."""
        year = max(self.first_year, self.settings.watch_from or 0, (self.settings.baseline_to or 0) + 1)
        return (year - self.first_year) * self.steps_a_year

    def period(self, step: int, months: int | None = None) -> Period:
        """A step, or the period of so many months that holds it."""
        years, month = divmod(step * self.step_months, 12)
        return containing(date(self.first_year + years, month + 1, 1), UNITS[months or self.step_months])
