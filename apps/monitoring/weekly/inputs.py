"""All that one run of a monitor depends on. It is kept with the run, so that the run can be repeated."""

from bisect import bisect_right
from collections.abc import Container
from dataclasses import asdict, dataclass, replace
from datetime import date
from functools import cached_property
from typing import Any

from apps.methods.thresholds import Thresholds
from apps.monitoring.weekly.weeks import WEEK, from_code, week_code


@dataclass(frozen=True, kw_only=True)
class Settings:
    method: str = "auto"
    levels: bool = True
    years: int = 5
    farrington_alpha: float = 0.005
    ears_variant: str = "C2"
    ears_alpha: float = 0.001
    min_sd: float = 1.0
    breaks: tuple[str, ...] = ()


@dataclass(frozen=True)
class Series:
    """One area's weeks, from the first week of the inputs. None is not reported."""

    area: str
    counts: list[int | None]
    sentinels: list[int | None]


@dataclass(frozen=True, kw_only=True)
class Inputs:
    disease: str
    area: str  # the monitor's; the other series are its parts
    settings: Settings
    thresholds: dict[date, Thresholds]  # by the Monday from which they hold
    first: date
    due: date  # the latest week that is in, or should be
    series: list[Series]

    @cached_property
    def mondays(self) -> list[date]:
        return [self.first + number * WEEK for number in range(len(self.series[0].counts) if self.series else 0)]

    @cached_property
    def thresholds_by_week(self) -> list[Thresholds | None]:
        """None where no level is judged."""
        starts = sorted(self.thresholds) if self.settings.levels else []
        in_force = [None, *(self.thresholds[start] for start in starts)]
        return [in_force[bisect_right(starts, monday)] for monday in self.mondays]

    def only(self, areas: Container[str]) -> "Inputs":
        return replace(self, series=[series for series in self.series if series.area in areas])

    def to_json(self) -> dict[str, Any]:
        return {
            "disease": self.disease,
            "area": self.area,
            "settings": asdict(self.settings) | {"breaks": list(self.settings.breaks)},
            "thresholds": {week_code(start): asdict(limits) for start, limits in self.thresholds.items()},
            "first": week_code(self.first),
            "due": week_code(self.due),
            "series": [vars(series) for series in self.series],
        }

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Inputs":
        return cls(
            disease=stored["disease"],
            area=stored["area"],
            settings=Settings(**stored["settings"] | {"breaks": tuple(stored["settings"]["breaks"])}),
            thresholds={from_code(start): Thresholds(**limits) for start, limits in stored["thresholds"].items()},
            first=from_code(stored["first"]),
            due=from_code(stored["due"]),
            series=[Series(**series) for series in stored["series"]],
        )
