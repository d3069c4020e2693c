"""The number of sentinels behind each disease's reports."""

import math
from collections import defaultdict
from decimal import Decimal

from apps.common.records import Record
from apps.imports.reading.vocabulary.categories import is_sentinel_heading
from apps.registry.diseases import sentinel_type, usual_name

Key = tuple[str, str, str]  # area, period, disease


def derive_sentinels(records: list[Record], per_sentinel: dict[Key, Decimal]) -> dict[Key, int]:
    """Divide reports by the printed reports per sentinel.

    The quotient is rounded, so it allows a range of numbers. Diseases reported by the same sentinels narrow it
    together. The middle is taken where the range is within 1% of it; otherwise there is no number.
    """
    places = max((len(str(rate).partition(".")[2]) for rate in per_sentinel.values()), default=0)
    half_step = Decimal(5).scaleb(-max(places, 1) - 1)
    groups: dict[Key, dict[Key, range | None]] = defaultdict(dict)
    for record in records:
        key = (record.area, record.period, record.category)
        if record.kind == "reports" and not record.sex and not record.age and record.value is not None:
            rate = per_sentinel.get(key)
            group = (record.area, record.period, sentinel_type(record.category) or record.category)
            groups[group][key] = _possible(record.value, rate, half_step) if rate and record.value else None
    derived = {}
    for members in groups.values():
        ranges = [numbers for numbers in members.values() if numbers]
        shared = range(max(r.start for r in ranges), min(r.stop for r in ranges)) if ranges else None
        for key, own in members.items():
            numbers = shared or own
            if numbers and len(numbers) - 1 <= numbers.start * 0.02:
                derived[key] = numbers[len(numbers) // 2]
    return derived


def spread_sentinels(records: list[Record]) -> dict[Key, int | None]:
    """The number under 小児科定点 is that of every paediatric disease in the table, and so on."""
    diseases = dict.fromkeys(record.category for record in records if record.kind == "reports")
    headings = {record.category for record in records if record.kind == "sentinels"}
    served: dict[str, list[str]] = {}
    for heading in filter(is_sentinel_heading, headings):
        names = set(heading.removesuffix("数").removesuffix("定点").split("/"))
        served[heading] = [disease for disease in diseases if names & {usual_name(disease), sentinel_type(disease)}]
    return {
        (record.area, record.period, disease): record.value
        for record in records
        if record.kind == "sentinels" and not record.sex and not record.age
        for disease in served.get(record.category, [])
    }


def unreported_periods(records: list[Record]) -> set[str]:
    """Prefectures publish a week ahead of time as nothing but zeros, the numbers of sentinels included."""
    with_sentinels = {record.period for record in records if record.kind == "sentinels" and record.value == 0}
    return with_sentinels and with_sentinels - {record.period for record in records if record.value}


def _possible(reports: int, rate: Decimal, half_step: Decimal) -> range | None:
    if rate <= half_step:
        return None
    return range(math.ceil(reports / (rate + half_step)), math.floor(reports / (rate - half_step)) + 1)
