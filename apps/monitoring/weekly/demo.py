"""Made-up sentinel reports by health centre up to the present week: usual seasons, two outbreaks, one late report."""

from typing import NamedTuple

import numpy as np

from apps.accounts.actors import SYSTEM
from apps.areas.hierarchy import Hierarchy
from apps.areas.models import AreaKind
from apps.common.periods import Unit, current, period_range
from apps.common.records import Kind, Record
from apps.monitoring.weekly.actions import save_monitor
from apps.monitoring.weekly.diseases import REFORM_WEEK
from apps.monitoring.weekly.models import WeeklyMonitor
from apps.registry.actions import write_records

PREFECTURE = "40"
WEEKS = 4 * 52 + 10
SENTINELS = {"4099": 29, "4015": 23, "4059": 9, "4042": 8}
USUAL_SENTINELS = 6
LATE_CENTRE = "4075"


class Season(NamedTuple):
    """In reports per sentinel."""

    floor: float
    peak: float
    peak_week: int
    width: float


SEASONS = {
    "インフルエンザ": Season(0.2, 33, 6, 3),
    "COVID-19": Season(3, 6, 32, 6),
    "RSウイルス感染症": Season(0.3, 2.5, 28, 6),
    "咽頭結膜熱": Season(0.4, 0.7, 24, 6),
    "A群溶血性レンサ球菌咽頭炎": Season(1.8, 1.8, 22, 9),
    "感染性胃腸炎": Season(4, 4, 3, 8),
    "手足口病": Season(0.2, 2.5, 29, 4),
}
# Cases per sentinel added to the last weeks.
OUTBREAKS = {("感染性胃腸炎", "4065"): (5, 13, 22), ("咽頭結膜熱", "4059"): (1.1, 1.4)}
# The made-up series have no break. One monitor has it all the same, to show EARS on a short history.
WITH_BREAK = "COVID-19"


def load() -> None:
    rng = np.random.default_rng(3)
    weeks = period_range(current(Unit.WEEK).shift(1 - WEEKS), current(Unit.WEEK))
    numbers = np.array([week.start.isocalendar().week for week in weeks])
    records = []
    for centre in Hierarchy().areas_in(PREFECTURE, AreaKind.CENTRE):
        sentinels = SENTINELS.get(centre.code, USUAL_SENTINELS)
        reported = weeks[:-1] if centre.code == LATE_CENTRE else weeks
        records += [Record(Kind.SENTINELS.value, centre.code, week.text, value=sentinels) for week in reported]
        for disease, season in SEASONS.items():
            from_peak = (numbers - season.peak_week + 26) % 52 - 26
            rate = (season.floor + season.peak * np.exp(-((from_peak / season.width) ** 2) / 2)) * rng.uniform(0.8, 1.1)
            counts = rng.poisson(rate * sentinels)
            for back, extra in enumerate(reversed(OUTBREAKS.get((disease, centre.code), ())), 1):
                counts[-back] += round(extra * sentinels)
            records += [
                Record(Kind.REPORTS.value, centre.code, week.text, category=disease, value=count)
                for week, count in zip(reported, counts.tolist(), strict=False)
            ]
    write_records(actor=SYSTEM, records=records)
    for disease in SEASONS:
        breaks = [REFORM_WEEK] if disease == WITH_BREAK else []
        save_monitor(actor=SYSTEM, monitor=WeeklyMonitor(disease=disease, area_id=PREFECTURE, breaks=breaks))
