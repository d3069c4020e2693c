"""Made-up schools in Kitakyushu with an outbreak that spreads along the coast, and a scan of deaths."""

from datetime import date

import numpy as np
import shapely

from apps.accounts.actors import SYSTEM
from apps.areas.actions import NewArea, save_areas
from apps.areas.atlas import Atlas
from apps.areas.models import AreaKind
from apps.clusters.actions import save_scan, start_replay
from apps.clusters.defaults import suggested_options
from apps.common.periods import Period, Unit, containing, current, period_range
from apps.common.records import Kind, Record
from apps.methods.arrays import Floats
from apps.registry.actions import write_records
from apps.registry.causes import LIVER_CANCER

KITAKYUSHU = "40100"
SCHOOLS = 132
SCANNED_WEEKS = 8
DISPERSION = 1.6
# From Moji to Kokura, as longitude and latitude. The first schools stand along it.
COAST = shapely.LineString([(130.965, 33.94), (130.947, 33.912), (130.928, 33.893), (130.9, 33.88), (130.872, 33.882)])
COAST_SCHOOLS = 10
TOWN_CENTRES = [
    (130.96, 33.93),
    (130.88, 33.87),
    (130.82, 33.88),
    (130.76, 33.86),
    (130.90, 33.83),
    (130.73, 33.83),
    (130.76, 33.90),
]
OUTBREAK = [slice(0, 3), slice(0, 5), slice(1, 7), slice(2, 9)]  # of those schools, in each of the last weeks


def load() -> None:
    deaths = suggested_options(SYSTEM, Kind.DEATHS, LIVER_CANCER)
    save_scan(actor=SYSTEM, options=deaths | {"name": "肝がん死亡（市町村別・5年間）", "restrict": 0.2})
    load_schools()


def load_schools() -> None:
    random = np.random.default_rng(2006)
    places = _places(random)
    schools = [
        NewArea(
            code=f"S{number:03d}",
            kind=AreaKind.SITE,
            name=f"架空第{number}小学校",
            name_en=f"Made-up School {number}",
            parent=KITAKYUSHU,
            lat=lat,
            lon=lon,
        )
        for number, (lon, lat) in enumerate(places.tolist(), 1)
    ]
    save_areas(actor=SYSTEM, areas=schools)
    first_scanned = current(Unit.WEEK).shift(-SCANNED_WEEKS).start
    baseline_year = first_scanned.year - (first_scanned.month < 10)
    weeks = period_range(containing(date(baseline_year, 4, 1), Unit.WEEK), current(Unit.WEEK))
    absences = _absences(weeks, random)
    records = [
        Record(Kind.ABSENCES, school.code, week.text, value=int(absent))
        for school, row in zip(schools, absences, strict=True)
        for week, absent in zip(weeks, row, strict=True)
        if not np.isnan(absent)
    ]
    write_records(actor=SYSTEM, records=records)

    by_school = suggested_options(SYSTEM, Kind.ABSENCES, "", "schools", area=KITAKYUSHU)
    options = by_school | {"name": "北九州市の学校欠席（架空）", "restrict": 0.2}
    saved = save_scan(actor=SYSTEM, options=options, first_periods=SCANNED_WEEKS)
    start_replay(actor=SYSTEM, saved=saved, periods=SCANNED_WEEKS, increase=2, duration=2, trials=5)


def _places(random: np.random.Generator) -> Floats:
    """Scattered round the town centres, on land, and no two within about 1 km."""
    land = Atlas().shapes([KITAKYUSHU])[KITAKYUSHU].buffer(-0.002)
    along_coast = shapely.line_interpolate_point(COAST, np.linspace(0, 1, COAST_SCHOOLS), normalized=True)
    places = shapely.get_coordinates(along_coast).round(5)
    while len(places) < SCHOOLS:
        place = (TOWN_CENTRES[random.integers(len(TOWN_CENTRES))] + random.normal(0, 0.028, 2)).round(5)
        if land.contains(shapely.Point(place)) and (np.hypot(*(places - place).T) > 0.0095).all():
            places = np.vstack([places, place])
    return places


def _absences(weeks: list[Period], random: np.random.Generator) -> Floats:
    """Schools by weeks; NaN in the summer holidays and where a report is missing."""
    winter = np.array([1 + 0.2 * np.cos(2 * np.pi * (week.start.month - 1) / 12) for week in weeks])
    means = np.outer(random.gamma(8, 1.2, SCHOOLS), winter)
    for week, schools in enumerate(OUTBREAK, -len(OUTBREAK)):
        means[schools, week] *= 2.6
    absences = random.negative_binomial(means / (DISPERSION - 1), 1 / DISPERSION).astype(float)
    is_closed = np.array([week.start.month == 8 for week in weeks]) | (random.random(absences.shape) < 0.01)
    is_closed[:, -SCANNED_WEEKS:] = False
    return np.where(is_closed, np.nan, absences)
