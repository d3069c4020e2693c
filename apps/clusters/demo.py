"""Made-up schools in Kitakyushu with an outbreak that spreads along the coast, and a scan of deaths."""

import numpy as np
import shapely

from apps.accounts.actors import SYSTEM
from apps.areas.actions import NewArea, save_areas
from apps.areas.atlas import Atlas
from apps.areas.models import AreaKind
from apps.clusters.actions import save_scan
from apps.clusters.defaults import suggested_options
from apps.common.periods import Period, Unit, current, period_range
from apps.common.records import Kind, Record
from apps.methods.scan.problem import Floats
from apps.registry.actions import write_records

KITAKYUSHU = "40100"
LIVER_CANCER = "02106"
SCHOOLS = 132
WEEKS = 82  # always reaches back over a whole April to September
SCANNED_WEEKS = 8
DISPERSION = 1.6
# From Moji through Kokura to Tobata, as longitude and latitude.
COAST = shapely.LineString([(130.96, 33.935), (130.93, 33.90), (130.88, 33.878), (130.83, 33.89)])
TOWN_CENTRES = [
    (130.96, 33.93),
    (130.88, 33.87),
    (130.82, 33.88),
    (130.76, 33.86),
    (130.90, 33.83),
    (130.73, 33.83),
    (130.76, 33.90),
]
OUTBREAK_SIZES = [3, 5, 8, 10]  # schools affected in each of the last weeks


def load() -> None:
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
    weeks = period_range(current(Unit.WEEK).shift(1 - WEEKS), current(Unit.WEEK))
    absences = _absences(places, weeks, random)
    records = [
        Record(Kind.ABSENCES, school.code, week.text, value=int(absent))
        for school, row in zip(schools, absences, strict=True)
        for week, absent in zip(weeks, row, strict=True)
        if not np.isnan(absent)
    ]
    write_records(actor=SYSTEM, records=records)

    deaths = suggested_options(SYSTEM, Kind.DEATHS, LIVER_CANCER)
    save_scan(actor=SYSTEM, options=deaths | {"name": "肝がん死亡（市町村別・5年間）", "restrict": 0.2})
    by_school = suggested_options(SYSTEM, Kind.ABSENCES, "", "schools", area=KITAKYUSHU)
    options = by_school | {"name": "北九州市の学校欠席（架空）", "restrict": 0.2}
    save_scan(actor=SYSTEM, options=options, first_periods=SCANNED_WEEKS)


def _places(random: np.random.Generator) -> Floats:
    """Scattered round the town centres, on land, and no two within about 700 m."""
    land = Atlas().shapes([KITAKYUSHU])[KITAKYUSHU].buffer(-0.002)
    places = np.empty((0, 2))
    while len(places) < SCHOOLS:
        place = (TOWN_CENTRES[random.integers(len(TOWN_CENTRES))] + random.normal(0, 0.022, 2)).round(5)
        if land.contains(shapely.Point(place)) and (np.hypot(*(places - place).T) > 0.007).all():
            places = np.vstack([places, place])
    return places


def _absences(places: Floats, weeks: list[Period], random: np.random.Generator) -> Floats:
    """Schools by weeks; NaN in the summer holidays and where a report is missing."""
    winter = np.array([1 + 0.2 * np.cos(2 * np.pi * (week.start.month - 1) / 12) for week in weeks])
    means = np.outer(random.gamma(8, 1.2, SCHOOLS), winter)
    points = shapely.points(places)
    along_coast = np.argsort(shapely.distance(COAST, points))[:14]
    path = along_coast[np.argsort(shapely.line_locate_point(COAST, points[along_coast]))]
    for step, size in enumerate(OUTBREAK_SIZES):
        means[path[step : step + size], step - len(OUTBREAK_SIZES)] *= 2.4
    absences = random.negative_binomial(means / (DISPERSION - 1), 1 / DISPERSION).astype(float)
    is_closed = np.array([week.start.month == 8 for week in weeks]) | (random.random(absences.shape) < 0.01)
    is_closed[:, -SCANNED_WEEKS:] = False
    return np.where(is_closed, np.nan, absences)
