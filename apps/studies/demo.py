"""The paper's table of 1959, and a made-up study of each kind."""

import numpy as np
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.actors import SYSTEM
from apps.common.records import Kind
from apps.methods.examples import APLASTIC_ANAEMIA_1959, APLASTIC_ANAEMIA_CATEGORIES
from apps.registry.queries import read_counts
from apps.studies.actions import save_cohort_study, save_misdiagnosis_study
from apps.studies.cohort.rows import FollowUpRow
from apps.studies.misdiagnosis.rows import AutopsyRow

FUKUOKA = "40"

# Cause code, autopsies a year, and the shares that find pneumonia (before and after the step) and confirm the cause.
AUTOPSIED = {
    "肺炎": ("10200", 300, (0.80, 0.80), 0),
    "心疾患": ("09200", 420, (0.10, 0.05), 0.78),
    "老衰": ("18100", 160, (0.22, 0.10), 0.55),
    "その他の死因": ("*", 1900, (0.022, 0.007), 0.85),
}

ATTENDANCE = {"出生時": 1, "3か月": 0.93, "1歳": 0.82, "3歳": 0.86, "4歳": 0.58, "5歳": 0.74}
CHILDREN = {"初産": 5200, "経産": 5600}
INFANCY, TODDLER = (0, 0.1, 0.62, 0.22, 0.03, 0.03), (0, 0.02, 0.1, 0.52, 0.16, 0.2)
# Each group's risk by the age of five, and how the first illnesses spread over the examinations.
DISEASES = {
    "水痘": ((0.13, 0.24), TODDLER),
    "流行性耳下腺炎": ((0.06, 0.09), TODDLER),
    "突発性発疹": ((0.31, 0.26), INFANCY),
    "中耳炎": ((0.17, 0.17), TODDLER),
    "気管支炎": ((0.11, 0.125), INFANCY),
    "肺炎": ((0.04, 0.04), TODDLER),
    "熱性けいれん": ((0.08, 0.08), TODDLER),
    "結膜炎": ((0.05, 0.05), INFANCY),
}


def load() -> None:
    rng = np.random.default_rng(8)
    _pneumonia(rng)
    _cohort(rng)
    _aplastic_anaemia()


def _aplastic_anaemia() -> None:
    rows = [
        AutopsyRow(1959, _(name), deaths, autopsies, found, confirmed)
        for name, deaths, autopsies, found, confirmed in zip(
            APLASTIC_ANAEMIA_CATEGORIES, *APLASTIC_ANAEMIA_1959.values(), strict=True
        )
    ]
    note = "吉村功・田中豊穂「分割表形式の誤診データの解析法について」の表4（全国）。架空ではなく、公表値です。"
    save_misdiagnosis_study(actor=SYSTEM, title="再生不良性貧血の死亡数（1959年）", area=FUKUOKA, note=note, rows=rows)


def _pneumonia(rng: np.random.Generator) -> None:
    """Certificates missed more pneumonia in the first five of eight years."""
    years = range(timezone.localdate().year - 8, timezone.localdate().year)
    if read_counts(Kind.DEATHS, [FUKUOKA], years).source is None:
        return
    rows = []
    for year in years:
        for name, (code, usual, finds, confirms) in AUTOPSIED.items():
            autopsies, share = int(rng.poisson(usual)), finds[year > years[4]]
            found, confirmed, _other = rng.multinomial(autopsies, [share, confirms, 1 - share - confirms]).tolist()
            rows.append(AutopsyRow(year, name, None, autopsies, found, confirmed if confirms else found, None, code))
    title, note = "肺炎の死亡数の推移（架空の剖検）", "剖検の件数も死亡数も、デモ用に作った架空の値です。"
    save_misdiagnosis_study(actor=SYSTEM, title=title, area=FUKUOKA, note=note, rows=rows, registry_area=FUKUOKA)


def _cohort(rng: np.random.Generator) -> None:
    rows = []
    for group, (name, children) in enumerate(CHILDREN.items()):
        for place, (examination, attendance) in enumerate(ATTENDANCE.items()):
            seen = int(rng.binomial(children, attendance))
            cases = [int(rng.binomial(seen, risks[group] * spread[place])) for risks, spread in DISEASES.values()]
            rows.append(FollowUpRow(group=name, examination=examination, examined=seen, new_cases=cases))
    title, note = "初産・経産別にみた5歳までの罹患率（架空）", "デモ用に作った架空のコホートです。"
    save_cohort_study(actor=SYSTEM, title=title, area=FUKUOKA, note=note, diseases=list(DISEASES), rows=rows)
