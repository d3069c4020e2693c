"""The diseases of which every case is notified (全数把握). They have no sentinels."""

from collections.abc import Iterable
from functools import lru_cache

from apps.common.japanese import fold

# One case of these starts an investigation: classes 1 and 2 without tuberculosis, and some that spread or kill fast.
ANY_CASE_DISEASES = (
    *("エボラ出血熱", "クリミア・コンゴ出血熱", "痘そう", "南米出血熱", "ペスト", "マールブルグ病", "ラッサ熱"),
    *("急性灰白髄炎", "ジフテリア", "重症急性呼吸器症候群", "中東呼吸器症候群"),
    *("鳥インフルエンザ(H5N1)", "鳥インフルエンザ(H7N9)"),
    *("コレラ", "細菌性赤痢", "腸チフス", "パラチフス"),
    *("エムポックス", "黄熱", "狂犬病", "炭疽", "ニパウイルス感染症", "ボツリヌス症"),
    *("麻しん", "風しん", "先天性風しん症候群", "侵襲性髄膜炎菌感染症"),
)
# With those above, the diseases of which every case is notified (全数把握), as in the national weekly report of 2025.
OTHER_NOTIFIABLE_DISEASES = """
    結核 腸管出血性大腸菌感染症 E型肝炎 ウエストナイル熱 A型肝炎 エキノコックス症 オウム病
    オムスク出血熱 回帰熱 キャサヌル森林病 Q熱 コクシジオイデス症 ジカウイルス感染症
    重症熱性血小板減少症候群 腎症候性出血熱 西部ウマ脳炎 ダニ媒介脳炎 チクングニア熱 つつが虫病
    デング熱 東部ウマ脳炎 鳥インフルエンザ(H5N1を除く) 日本紅斑熱 日本脳炎 ハンタウイルス肺症候群
    Bウイルス病 鼻疽 ブルセラ症 ベネズエラウマ脳炎 ヘンドラウイルス感染症 発しんチフス マラリア
    野兎病 ライム病 リッサウイルス感染症 リフトバレー熱 類鼻疽 レジオネラ症 レプトスピラ症
    ロッキー山紅斑熱 アメーバ赤痢 ウイルス性肝炎 カルバペネム耐性腸内細菌目細菌感染症 急性弛緩性麻痺
    急性脳炎 クリプトスポリジウム症 クロイツフェルト・ヤコブ病 劇症型溶血性レンサ球菌感染症
    後天性免疫不全症候群 ジアルジア症 侵襲性インフルエンザ菌感染症 侵襲性肺炎球菌感染症 水痘(入院例)
    梅毒 播種性クリプトコックス症 破傷風 バンコマイシン耐性黄色ブドウ球菌感染症
    バンコマイシン耐性腸球菌感染症 百日咳 薬剤耐性アシネトバクター感染症
""".split()  # noqa: SIM905


@lru_cache(maxsize=4096)
def _spelling(name: str) -> str:
    return fold(name).replace("疹", "しん")


def is_listed(disease: str, listed: Iterable[str]) -> bool:
    """Whether the list names this disease, in any width, and with しん or 疹."""
    return _spelling(disease) in map(_spelling, listed)


def is_notifiable(disease: str) -> bool:
    """Such a disease has no sentinels, so the numbers given for all diseases are not its own."""
    return is_listed(disease, [*ANY_CASE_DISEASES, *OTHER_NOTIFIABLE_DISEASES])
