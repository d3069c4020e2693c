"""The bundled list of causes of death (死因簡単分類). It needs no database."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

LIST_FILE = Path(__file__).parent / "data" / "causes_of_death.txt"

ALL_CAUSES = ""
CANCER = "02100"
LIVER_CANCER = "02106"
CAUSES_OF_ONE_SEX = ("02113", "02114", "02115")  # cancers of the uterus, the ovary and the prostate


@dataclass(frozen=True)
class Cause:
    code: str
    name: str
    name_en: str
    parent: str | None
    ranked: bool  # one of those among which the leading causes are ranked


@cache
def bundled_causes() -> dict[str, Cause]:
    """By code, each parent before its children."""
    causes = {}
    ancestors: list[str] = []
    for line in LIST_FILE.read_text(encoding="utf-8").splitlines():
        if line.startswith("#"):
            continue
        del ancestors[(len(line) - len(line.lstrip())) // 2 :]
        marked_code, names = line.split(maxsplit=1)
        code = marked_code.removesuffix("*")
        name, name_en = names.split(" | ")
        causes[code] = Cause(code, name, name_en, ancestors[-1] if ancestors else None, ranked=code != marked_code)
        ancestors.append(code)
    return causes
