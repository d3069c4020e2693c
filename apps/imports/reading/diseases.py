"""Sentinel diseases, by the type of sentinel that reports them."""

import re

from apps.common.japanese import fold, squeeze

_COVID = "COVID-19"
_BY_SENTINEL_TYPE = {
    "インフルエンザ": ["インフルエンザ", _COVID],
    "小児科": [
        "RSウイルス感染症",
        "咽頭結膜熱",
        "A群溶血性レンサ球菌咽頭炎",
        "感染性胃腸炎",
        "水痘",
        "手足口病",
        "伝染性紅斑",
        "突発性発しん",
        "ヘルパンギーナ",
        "流行性耳下腺炎",
    ],
    "眼科": ["急性出血性結膜炎", "流行性角結膜炎"],
    "基幹": ["細菌性髄膜炎", "無菌性髄膜炎", "マイコプラズマ肺炎", "クラミジア肺炎", "感染性胃腸炎(ロタウイルス)"],
    "急性呼吸器感染症": ["急性呼吸器感染症"],
}
_SENTINEL_TYPES = {disease: name for name, diseases in _BY_SENTINEL_TYPE.items() for disease in diseases}
SENTINEL_DISEASES = tuple(_SENTINEL_TYPES)

_OTHER_SPELLINGS = {
    "新型コロナウイルス感染症": _COVID,
    "新型コロナウイルス感染症(COVID-19)": _COVID,
    "急性呼吸器感染症(ARI)": "急性呼吸器感染症",
    "クラミジア肺炎(オウム病は除く)": "クラミジア肺炎",
    "クラミジア肺炎(オウム病を除く)": "クラミジア肺炎",
    "突発性発疹": "突発性発しん",
}
_LIKE_A_DISEASE = re.compile(r"(?:症|炎|熱|病|しん|疹|痢|結核|梅毒|百日咳|症候群|インフルエンザ.{0,3})(?:\(.*\))?$")


def _key(name: str) -> str:
    return fold(name).replace("-", "")


_SPELLINGS = {_key(name): name for name in [*SENTINEL_DISEASES, *_OTHER_SPELLINGS]}


def usual_name(name: str) -> str:
    """The one spelling under which a disease is stored, so that its series has no break."""
    return _OTHER_SPELLINGS.get(usual_case(name), usual_case(name))


def usual_case(name: str) -> str:
    """RSウイルス感染症 for rsウイルス感染症, and COVID-19 for Covid 19."""
    return _SPELLINGS.get(_key(name), name)


def sentinel_type(disease: str) -> str | None:
    return _SENTINEL_TYPES.get(usual_name(disease))


def is_disease(name: str) -> bool:
    return sentinel_type(name) is not None or bool(_LIKE_A_DISEASE.search(squeeze(name)))
