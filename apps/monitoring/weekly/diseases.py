"""What is known of Japan's sentinel diseases. Any other category of reports can be watched under its own name."""

from django.utils.translation import gettext_lazy as _

from apps.common.text import Text
from apps.methods.weekly.levels import Thresholds

# Counts before and after the reform of the sentinel system are not comparable.
REFORM_WEEK = "2025-W15"

# In the order of the national weekly report.
NAMES = {
    "インフルエンザ": _("Influenza"),
    "COVID-19": _("COVID-19"),
    "急性呼吸器感染症": _("Acute respiratory infection"),
    "RSウイルス感染症": _("RS virus infection"),
    "咽頭結膜熱": _("Pharyngoconjunctival fever"),
    "A群溶血性レンサ球菌咽頭炎": _("Group A streptococcal pharyngitis"),
    "感染性胃腸炎": _("Infectious gastroenteritis"),
    "水痘": _("Chickenpox"),
    "手足口病": _("Hand, foot and mouth disease"),
    "伝染性紅斑": _("Erythema infectiosum"),
    "突発性発しん": _("Exanthem subitum"),
    "ヘルパンギーナ": _("Herpangina"),
    "流行性耳下腺炎": _("Mumps"),
    "急性出血性結膜炎": _("Acute haemorrhagic conjunctivitis"),
    "流行性角結膜炎": _("Epidemic keratoconjunctivitis"),
    "細菌性髄膜炎": _("Bacterial meningitis"),
    "無菌性髄膜炎": _("Aseptic meningitis"),
    "マイコプラズマ肺炎": _("Mycoplasma pneumonia"),
    "クラミジア肺炎": _("Chlamydial pneumonia"),
    "感染性胃腸炎(ロタウイルス)": _("Rotavirus gastroenteritis"),
}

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


def disease_name(disease: str) -> Text:
    return NAMES.get(disease, disease)


def report_order(disease: str) -> tuple[int, str]:
    return (list(NAMES).index(disease) if disease in NAMES else len(NAMES), disease)
