"""The cases in layouts/. Each is "== name", perhaps "@ answers", the file, "--", and then what comes of it:
all its records, with "? words" for each warning, or else "! words of the refusal".
"""

from pathlib import Path

import pytest

from apps.common.sheets.problems import UnreadableError
from tests.imports.files import as_lines, read

CASES = [
    pytest.param(case, id=f"{path.stem}: {case.splitlines()[0]}")
    for path in sorted(Path(__file__).with_name("layouts").glob("*.txt"))
    for case in path.read_text(encoding="utf-8").split("\n== ")[1:]
]


@pytest.mark.parametrize("case", CASES)
def test_layout(case):
    table, expected = case.split("\n", 1)[1].split("--\n")
    answers = {}
    if table.startswith("@"):
        options, table = table.split("\n", 1)
        answers = dict(option.split("=") for option in options.split()[1:])

    if expected.startswith("!"):
        with pytest.raises(UnreadableError) as refusal:
            read(table.encode(), **answers)
        for words in expected.strip().splitlines():
            assert words.removeprefix("! ") in str(refusal.value)
        return
    reading = read(table.encode(), **answers)
    records, *warnings = expected.strip().split("\n? ")
    assert as_lines(reading.records()) == set(records.split())
    assert len(reading.warnings) == len(warnings), list(map(str, reading.warnings))
    for words, warning in zip(warnings, reading.warnings, strict=True):
        assert words in str(warning)


def test_stacked_tables_give_a_warning_once():
    table = "市町村,出生数\n{},2\n\n"
    reading = read("2020年 離島在住者\n" + table.format("田川市") + table.format("香春町"))

    assert (len(reading.parts), len(reading.warnings)) == (2, 1)


def test_households_by_nationality_do_not_hide_that_the_people_are_japanese():
    reading = read("""
        令和6年1月1日住民基本台帳人口・世帯数（日本人住民）
        ,人口,世帯数,世帯数
        都道府県名,計,日本人住民,複数国籍
        福岡県,50,24,1
    """)
    assert [part.source for part in reading.parts] == ["register_japanese"]
