"""Random counts, written in a random layout and saved in a random way, read back as the same records."""

import csv
import io
import itertools
import random

import pytest

from apps.common.records import Record
from apps.common.sheets.problems import UnreadableError
from apps.imports.reading.checks import check_totals
from tests.imports.files import archive, read, workbook

# For each axis: its names, and its members with the ways to spell each. A table keeps to one way an axis.
AXES = {
    "kind": (
        ["項目", "kind", "Measure"],
        {
            "births": ["出生数", "births", "出生者数"],
            "deaths": ["死亡数", "Deaths", "死亡者数"],
            "population": ["人口", "POPULATION", "総人口"],
        },
    ),
    "area": (
        ["地域", "Area", "市区町村名"],
        {
            "01202": ["函館市", "01202 函館市", "012025:函館市", "北海道函館市"],
            "40": ["福岡県", "40 福岡県", "400009:福岡県", "福　岡"],
            "40130": ["福岡市", "40130 福岡市", "401307:福岡市", "福岡県福岡市"],
            "40448": ["朝倉郡東峰村", "40448 東峰村", "404489:東峰村", "福岡県東峰村"],
        },
    ),
    "period": (
        ["年次", "YEAR", "時間軸（年次）"],
        {
            "2018": ["2018", "2018年", "平成30年", "H30"],
            "2019": ["2019", "2019年", "令和元年", "R1"],
            "2020": ["2020", "2020年", "平成32年", "R2"],
        },
    ),
    "sex": (
        ["性別", "Sex", "男女"],
        {"": ["総数", "Total", "男女計"], "male": ["男", "Male", "男性"], "female": ["女", "female", "女性"]},
    ),
    "age": (
        ["年齢", "age_group", "年齢（５歳階級）"],
        {
            "": ["総数", "All ages", "全年齢"],
            "0-4": ["0～4歳", "0-4", "0歳～4歳"],
            "5-9": ["5～9歳", "5-9", "5歳～9歳"],
            "85+": ["85歳以上", "85+", "85歳～"],
        },
    ),
}
FULL_WIDTH = str.maketrans("0123456789", "０１２３４５６７８９")


def random_table(rng):
    """The rows of a table, and the records in it."""
    style = {axis: rng.randrange(12) for axis in AXES}

    def spell(axis, member):
        spellings = AXES[axis][1][member]
        return spellings[style[axis] % len(spellings)]

    in_title = [axis for axis in ("kind", "period") if rng.random() < 0.3]
    members = {
        axis: [rng.choice(list(known))] if axis in in_title else list(known) for axis, (_, known) in AXES.items()
    }
    in_table = rng.sample([axis for axis in AXES if axis not in in_title], len(AXES) - len(in_title))
    split = rng.randrange(min(3, len(in_table) - 1) + 1)
    across, down = in_table[:split], in_table[split:]
    columns = list(itertools.product(*(members[axis] for axis in across)))
    written_once = rng.random() < 0.5

    def labels(keys, index, axes):
        return [
            ""
            if written_once and index and keys[index - 1][: depth + 1] == keys[index][: depth + 1]
            else spell(axis, keys[index][depth])
            for depth, axis in enumerate(axes)
        ]

    headings = [list(row) for row in zip(*(labels(columns, i, across) for i in range(len(columns))), strict=True)]
    rows = [[""] * len(down) + row for row in headings or [[rng.choice(["値", "value", "Count"])]]]
    rows[-1][: len(down)] = [rng.choice(AXES[axis][0]) for axis in down]
    records, keys = set(), list(itertools.product(*(members[axis] for axis in down)))
    for index, key in enumerate(keys):
        rows.append(labels(keys, index, down))
        for column in columns:
            value = rng.choice([None, 0, rng.randrange(10), rng.randrange(3000), rng.randrange(10**7)])
            rows[-1].append("…" if value is None else "-" if value == 0 else rng.choice([str(value), f"{value:,}"]))
            cell = {axis: members[axis][0] for axis in in_title} | dict(zip(across + down, column + key, strict=True))
            records.add(Record(**cell, value=value))
    title = [[" ".join(["第１表", *(spell(axis, members[axis][0]) for axis in in_title)])], []]
    return title * (bool(in_title) or rng.random() < 0.5) + rows + [
        [],
        ["注：数値は架空のものである。"],
    ] * rng.randrange(2), records


def save(rows, rng):
    if rng.random() < 0.3:
        rows = [[cell.translate(FULL_WIDTH) + "　" * bool(cell) for cell in row] for row in rows]
    if rng.random() < 0.3:
        rows.insert(rng.randrange(len(rows)), [])
    if rng.random() < 0.2:
        return workbook(
            Sheet1=[[int(cell) if cell.isascii() and cell.isdigit() else cell for cell in row] for row in rows]
        )
    text = io.StringIO()
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(
        text, delimiter=rng.choice(",\t;|"), lineterminator=rng.choice(["\n", "\r\n", "\r"]), quoting=quoting
    ).writerows(rows)
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp932", "euc_jp"])
    content = (text.getvalue().replace("～", "〜") if encoding == "euc_jp" else text.getvalue()).encode(encoding)
    return archive({"表.csv": content}) if rng.random() < 0.1 else content


@pytest.mark.parametrize("seed", range(200))
def test_a_random_table_reads_back(seed):
    rng = random.Random(seed)
    rows, records = random_table(rng)

    assert set(read(save(rows, rng)).records()) == records


def damaged(content, rng):
    content = bytearray(content)
    for _ in range(rng.choice([1, 2, 10])):
        start = rng.randrange(len(content) + 1)
        junk = rng.choice([b"", b'"', b",", b"\n", b"\0", b"-", b"9" * 30, rng.randbytes(3), content[:40]])
        content[start : start + rng.choice([0, 1, 8, 10**6])] = junk
    return bytes(content)


def scrambled(rows, rng):
    rows = [row[:8] for row in rows[:10]]
    cells = [cell for row in rows for cell in row] + [
        "",
        "",
        "コード",
        "2024年53週",
        "99月",
        "定当",
        "0",
        "単位",
        "1.5",
    ]
    return [[rng.choice(cells) if rng.random() < 0.2 else cell for cell in row] for row in rows]


@pytest.mark.parametrize("seed", range(10))
def test_damaged_files_end_in_records_or_a_refusal_with_a_message(seed):
    rng = random.Random(seed)
    for _ in range(40):
        rows = random_table(rng)[0][:30]
        content = damaged(save(rows, rng), rng) if rng.random() < 0.5 else save(scrambled(rows, rng), rng)
        try:
            problems = check_totals(read(content))
        except UnreadableError as refusal:
            problems = refusal.problems
            assert problems
        assert all(str(problem) for problem in problems)
