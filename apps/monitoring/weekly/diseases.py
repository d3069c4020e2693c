"""What is known of Japan's reportable diseases. Any other category of reports can be watched under its own name."""

from django.utils.functional import lazy

from apps.methods.thresholds import Thresholds
from apps.registry import diseases

# The reform of the sentinel system. Some prefectures lost many sentinels, and some hardly any.
REFORM_WEEK = "2025-W15"
# Most sentinel diseases almost vanished in these weeks, and came back out of season.
PANDEMIC = ("2020-W10", "2023-W18")
ALERTS_PER_WEEK = 2.0
# Many health centres have no sentinel of these types.
SCARCE_SENTINEL_TYPES = ("眼科", "基幹")

ALWAYS = "2000-W01"  # not the day they were set: only a week before any data

# Disease, first week, thresholds: the national values as they stood in January 2025.
NATIONAL_THRESHOLDS = (
    ("インフルエンザ", ALWAYS, Thresholds(30, 10, 10)),
    ("咽頭結膜熱", ALWAYS, Thresholds(3, 1)),
    ("A群溶血性レンサ球菌咽頭炎", ALWAYS, Thresholds(8, 4)),
    ("感染性胃腸炎", ALWAYS, Thresholds(20, 12)),
    ("水痘", ALWAYS, Thresholds(7, 4, 4)),
    ("水痘", "2018-W36", Thresholds(2, 1, 1)),
    ("手足口病", ALWAYS, Thresholds(5, 2)),
    ("伝染性紅斑", ALWAYS, Thresholds(2, 1)),
    ("ヘルパンギーナ", ALWAYS, Thresholds(6, 2)),
    ("流行性耳下腺炎", ALWAYS, Thresholds(6, 2, 3)),
    ("急性出血性結膜炎", ALWAYS, Thresholds(1, 0.1)),
    ("流行性角結膜炎", ALWAYS, Thresholds(8, 4)),
)

INFLUENZA_SEASON = ("インフルエンザ", ALWAYS, 1.0)  # disease, first week, reports per sentinel

# Lazy, because an alert keeps its name in both languages.
disease_name = lazy(diseases.disease_name, str)


def report_order(disease: str) -> tuple[int, str]:
    listed = list(diseases.SENTINEL_DISEASES)
    return (listed.index(disease) if disease in listed else len(listed), disease)


def has_scarce_sentinels(disease: str) -> bool:
    return diseases.sentinel_type(disease) in SCARCE_SENTINEL_TYPES


def is_sentinel_disease(disease: str) -> bool:
    return diseases.sentinel_type(disease) is not None
