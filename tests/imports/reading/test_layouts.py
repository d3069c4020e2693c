from pathlib import Path

import pytest

from apps.common.sheets.problems import UnreadableError
from tests.imports.files import lines, read

CASES = Path(__file__).with_name("layouts.txt").read_text(encoding="utf-8").split("\n== ")[1:]


@pytest.mark.parametrize("case", CASES, ids=[case.splitlines()[0] for case in CASES])
def test_layout(case):
    table, expected = case.split("\n", 1)[1].split("--\n")
    answers = {}
    if table.startswith("@"):
        options, table = table.split("\n", 1)
        answers = dict(option.split("=") for option in options.split()[1:])

    if not expected.startswith("!"):
        assert lines(table.encode(), **answers) == set(expected.split())
        return
    with pytest.raises(UnreadableError) as refusal:
        lines(table.encode(), **answers)
    for words in expected.strip().splitlines():
        assert words.removeprefix("! ") in str(refusal.value)


def test_households_by_nationality_do_not_hide_that_the_people_are_japanese():
    reading = read("""
        令和6年1月1日住民基本台帳人口・世帯数（日本人住民）
        ,人口,世帯数,世帯数
        都道府県名,計,日本人住民,複数国籍
        福岡県,50,24,1
    """)
    assert [part.source for part in reading.parts] == ["register_japanese"]
