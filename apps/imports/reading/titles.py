"""What a table's title lines say about the whole of it."""

import re
from dataclasses import dataclass, field, replace

from apps.areas import gazetteer
from apps.common.japanese import ERA_YEAR, YEAR, fold, normalise
from apps.imports.reading import words
from apps.imports.reading.directory import Directory
from apps.imports.reading.facets import Facets
from apps.imports.reading.labels import read_label
from apps.imports.reading.times import read_time
from apps.registry.diseases import is_disease

NOTE = re.compile(r"\(?(?:注|備考|資料|出典|notes?\b|source\b)|[※*]|\(?\d\)", re.I)

_TIME = re.compile(
    rf"(?<![\da-z.])(?:{YEAR}年?[-~]{YEAR}年?(?![\d度])|{ERA_YEAR}年?[-~]\d\d?年|fy{YEAR}|\d{{4}}-?w\d\d?"
    rf"|{YEAR}[./-]\d\d?(?:[./-]\d\d?)?|{YEAR}年(?:度|\(\d{{4}}年\))?(?: ?第?\d\d?週| ?\d\d?月(?:\d\d?日)?)?"
    rf"|{YEAR}(?![\dg人]))(?!\d)"
)
_NOT_THE_PERIOD = re.compile(
    r"(?:作成|公表|公開|更新|発行|出力|集計日|市区町村時点|export|creat|generat|print|updat|download|collected)"
    r"[^\d|]{0,12}?(?=\d|令和|平成)[^ |]+"
    r"|[^ |(]*\d日?(?:作成|公表|更新|発行|出力)"
    r"|(?:昭和|平成)?\d+年[^ |]{0,12}モデル人口|表番号\S* \S+"
)
_NOT_A_KIND = re.compile(
    r"人口(?:動態|\d*[万千]|等)|モデル人口|基準人口|死亡(?:の|原因)|出生(?:の|時|順)"
    r"|定点(?:当た?|あた)り\S*?数|per sentinel"
)
_WHOLE_COUNTRY = re.compile(r"[上中下]巻|保管統計表|報告書非掲載|閲覧表|統計名|全国")
_SOURCES = [
    ("住民基本台帳|住基|resident register", "register"),
    ("推計", "estimate"),
    ("国勢調査|census", "census"),
    ("人口動態|vital statistics", "vital"),
]
_AROUND_A_NAME = re.compile(r"^.*(?:別|\d年度?の?)|(?:による|の)?(?:死亡|定点|患者|報告|発生).*$")
_BEFORE_DEATHS = re.compile(r"([^\s|()、,・:別の\d]{2,20}?)(?:による|の)?死亡(?:者?数|$|\s)")
_ORDINARY_DEATHS = re.compile(
    r"乳児|新生児|周産期|年|月|総|全|日本人|住民|[男女]性?$|及び|および|統計|[都道府県市区町村]$|管内|保健所|.*次$"
)


@dataclass(frozen=True)
class Title:
    text: str = ""
    kinds: frozenset[str] = frozenset()
    has_rates: bool = False
    times: tuple[Facets, ...] = ()
    area: str = ""
    source: str = ""
    names: tuple[str, ...] = ()  # causes or diseases; the table's category if there is just one
    facets: Facets = field(default_factory=dict)  # sex, age, nationality, scale

    @property
    def is_national(self) -> bool:
        """The ministry's tables that name no area are of all Japan."""
        return bool(_WHOLE_COUNTRY.search(self.text))

    def says(self, pattern: str) -> bool:
        return bool(re.search(pattern, self.text))

    def under(self, outer: "Title") -> "Title":
        """This title, completed by that of the sheet or of an earlier table."""
        measured = self if self.kinds or self.has_rates else outer
        return Title(
            text=f"{outer.text} | {self.text}",
            kinds=measured.kinds,
            has_rates=measured.has_rates,
            times=self.times or outer.times,
            area=self.area or outer.area,
            source=self.source or outer.source,
            names=self.names or outer.names,
            facets=outer.facets | self.facets,
        )

    def shared_part(self) -> "Title":
        """What also holds for the tables stacked below this one, which differ in sex, age or cause."""
        kept: Facets = {axis: value for axis, value in self.facets.items() if axis in {"scale", "nationality"}}
        return replace(self, names=(), facets=kept)


def read_title(lines: list[str], directory: Directory) -> Title:
    lines = [re.split(r"\(注\)", normalise(line))[0] for line in lines if not NOTE.match(line)]
    text = " | ".join(lines).casefold()
    tokens = [token for token in re.split(r"[\s|()\[\]【】「」,、:/_]+", " ".join(lines)) if token]
    labels = [facets for token in tokens if (facets := read_label(token))]
    has_rates = bool(re.search(words.RATES, text))
    return Title(
        text=text,
        kinds=_kinds(text, has_rates),
        has_rates=has_rates,
        times=_times(text),
        area=_area(tokens, directory),
        source=next((source for pattern, source in _SOURCES if re.search(pattern, text)), ""),
        names=_names(lines, tokens, directory),
        facets=_agreed_facets(labels, text),
    )


def _kinds(text: str, has_rates: bool) -> frozenset[str]:
    """Words that end in 数 say what is counted. Without any, a bare 死亡 will do, unless the title is of rates."""
    rest = _NOT_A_KIND.sub(" ", text)
    sure: set[str] = set()
    likely: set[str] = set()
    for kind, pattern in words.KINDS.items():
        word = rf"(?<![a-z])(?:{pattern.replace('_?', '[_ ]?')})(?![a-z率])"
        for found in re.findall(word, rest):
            (sure if found.endswith(("数", "人口")) or found.isascii() else likely).add(kind)
        rest = re.sub(word, " ", rest)
    if re.search("定点|週報|感染症発生動向|全数報告|sentinel", text) and not re.search("欠席", text):
        likely.add("reports")
    return frozenset(sure or (set() if has_rates else likely))


def _times(text: str) -> tuple[Facets, ...]:
    text = _NOT_THE_PERIOD.sub(" ", re.sub(r"(?<=[\d年月和成第]) (?=\d+ ?[年月日週]|[年月日週])", "", text))
    times = [time for found in _TIME.findall(text) if (time := read_time(fold(found)))]
    weeks = {int(ja or en) for ja, en in re.findall(r"(?<!\d)(\d\d?)週(?!間|以|未)|week ?(\d\d?)\b", text)}
    if len(weeks) == 1 and times and not any("week" in time for time in times):
        times.append({"year": times[0]["year"], "week": str(weeks.pop())})
    return tuple(time for index, time in enumerate(times) if time not in times[:index])


def _area(tokens: list[str], directory: Directory) -> str:
    """The finest area named, provided that all those named lie in one prefecture."""
    prefectures = {entry.name: code for code, entry in gazetteer.entries().items() if entry.kind == "prefecture"}
    found = {prefectures[name] for name in re.findall("|".join(prefectures), " ".join(tokens))}
    for token in tokens:
        name = re.sub(r"^\d+|(?:の|における).*|管内$", "", token)
        if name.endswith(("市", "区", "町", "村", "保健所")) or (name.isascii() and name.istitle()):
            codes = directory.areas_named(name, next(iter(found)) if len(found) == 1 else "")
            found.update(codes if len(codes) == 1 else [])
    finer = {code for code in found if len(code) > 2}
    if len({code[:2] for code in found}) != 1 or len(finer) > 1:
        return ""
    return (finer or found).pop()


def _names(lines: list[str], tokens: list[str], directory: Directory) -> tuple[str, ...]:
    """Also a cause that we do not know: its deaths must not pass for those of all causes."""
    names = [line for line in lines if len(line) < 30 and " " not in line and is_disease(line)]
    if names:
        return tuple(dict.fromkeys(names))
    for token in tokens:
        subject = _AROUND_A_NAME.sub("", token)
        if directory.cause_named(subject) or (is_disease(subject) and not re.search("^(感染症|疾病)$|・", subject)):
            names.append(subject)
        elif (match := _BEFORE_DEATHS.search(token)) and not _ORDINARY_DEATHS.search(match[1]):
            names.append(match[1])
    return tuple(dict.fromkeys(names))


def _agreed_facets(labels: list[Facets], text: str) -> Facets:
    facets: Facets = {}
    for axis in ("sex", "age", "nationality", "scale"):
        values = {label[axis] for label in labels if axis in label}
        if len(values) > 1:
            values.discard("")  # 男女別人口(男)
        if len(values) == 1:
            facets[axis] = values.pop()
    if "nationality" not in facets and re.search("日本人(?:住民|人口)", text) and not re.search("総人口|総数か", text):
        facets["nationality"] = "japanese"
    return facets
