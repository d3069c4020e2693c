"""What is known of Japan's sentinel diseases. Any other category of reports can be watched under its own name."""

from django.utils.functional import lazy

from apps.methods.thresholds import Thresholds
from apps.registry import diseases

# Counts before and after the reform of the sentinel system are not comparable.
REFORM_WEEK = "2025-W15"


_ALWAYS = "2000-W01"  # not the day they were set: only a week before any data

# Disease, first week, thresholds: the national values as they stood in January 2025.
NATIONAL_THRESHOLDS = (
    ("インフルエンザ", _ALWAYS, Thresholds(30, 10, 10)),
    ("咽頭結膜熱", _ALWAYS, Thresholds(3, 1)),
    ("A群溶血性レンサ球菌咽頭炎", _ALWAYS, Thresholds(8, 4)),
    ("感染性胃腸炎", _ALWAYS, Thresholds(20, 12)),
    ("水痘", _ALWAYS, Thresholds(7, 4, 4)),
    ("水痘", "2018-W36", Thresholds(2, 1, 1)),
    ("手足口病", _ALWAYS, Thresholds(5, 2)),
    ("伝染性紅斑", _ALWAYS, Thresholds(2, 1)),
    ("ヘルパンギーナ", _ALWAYS, Thresholds(6, 2)),
    ("流行性耳下腺炎", _ALWAYS, Thresholds(6, 2, 3)),
    ("急性出血性結膜炎", _ALWAYS, Thresholds(1, 0.1)),
    ("流行性角結膜炎", _ALWAYS, Thresholds(8, 4)),
)

# Lazy, because an alert keeps its name in both languages.
disease_name = lazy(diseases.disease_name, str)


def report_order(disease: str) -> tuple[int, str]:
    listed = list(diseases.SENTINEL_DISEASES)
    return (listed.index(disease) if disease in listed else len(listed), disease)
