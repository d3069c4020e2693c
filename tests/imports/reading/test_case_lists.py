"""All the people in these lists are made up."""

import random
from datetime import date

import pytest

from apps.common.sheets.problems import UnreadableError
from apps.imports.reading.case_lists import cells
from apps.imports.reading.vocabulary import icd10
from apps.registry.causes import bundled_causes
from tests.imports.files import lines, read, text_file, workbook

HEADINGS = "事件簿番号,市区町村,性別,死亡年月日,年齢,原死因\n"
STOMACH_CANCER = "deaths,40206,2023,male,80-84,02103,1"


def test_a_death_counts_under_each_cause_that_holds_it_with_all_totals():
    expected = {
        f"deaths,40206,2023,{sex},{age},{cause},1"
        for sex in ("male", "")
        for age in ("80-84", "")
        for cause in ("", "02000", "02100", "02103")
    }
    expected |= {f"deaths,40206,{period},,{age},,1" for period in ("2023-01", "2022-W52") for age in ("75-84", "")}

    assert lines(HEADINGS + "1,40206,男,2023/1/1,81,C169\n") == expected


@pytest.mark.parametrize(
    "content",
    [
        text_file(
            "氏名,性別,生年月日,死亡年月日,住所地コード,原死因コード\n架空 一郎,1,S17.5.5,R5.5.4,402061,C16.9\n",
            "cp932",
        ),
        text_file(
            "死亡年\t死亡月\t死亡日\t住所\t男女別\t死亡時年齢\tICD10\n"
            "2023\t5\t4\t福岡県田川市中央町1-1\t男\t81歳\tC16\n",
            "utf-16",
        ),
        "id,date_of_death,sex,age,municipality,icd10\n1,2023-05-04 13:20,M,81,Tagawa City,c169\n",
        "都道府県コード,市区町村コード,性別,生年月日,死亡年月日,原死因\n40,206,1,3170505,5050504,C169\n",
        "死亡者一覧\n\nNo,死亡日,住所地,性,年齢,死因,コード,件数\n"
        "1,令和5年5月4日 午後3時,田川市,1:男,81,胃癌,C169,1\n合計,1件\n",
        "2023/5/4,男,81歳,田川市,C169\n",
        workbook(
            五月=[["死亡年月日", "市町村", "性別", "生年月日", "死因"], [date(2023, 5, 4), 40206, 1, 15466, 2103]]
        ),
    ],
    ids=["eras", "parts and address", "English", "packed", "title and total", "no headings", "workbook"],
)
def test_layouts_of_death_records(content):
    assert STOMACH_CANCER in lines(content)


@pytest.mark.parametrize(
    ("content", "record"),
    [
        ("報告ID,疾病名,保健所コード,性別,年齢,診断年月日\n101,百日咳,4065,男,9,2025/7/15\n", "male,5-9,百日咳,1"),
        ("感染症名,診断日,居住市町村,年代,死亡年月日\n梅毒,2025/7/15,香春町,30代,\n", ",30-39,梅毒,1"),
        ("診断年,診断週,疾患名,届出保健所,性別,年齢\n2025,29,麻しん,田川,2,0歳8ヶ月\n", "female,0,麻しん,1"),
    ],
)
def test_notified_cases_count_by_health_centre_and_week_of_diagnosis(content, record):
    assert f"reports,4065,2025-W29,{record}" in lines(content)


@pytest.mark.parametrize(
    "table",
    [
        "ID,日付,市区町村,性別,死亡数\n7,2023/5/4,田川市,男,2\n",
        "死亡年月日,市区町村,性別,死亡数\n2023/5/4,田川市,男,2\n",
        "ID,死亡年月日,市区町村,性別,死亡数\n7,2023/5/4,田川市,男,2\n",
        "日付,市区町村,性別,亡くなった方\n2023/5/4,田川市,男,2\n",
    ],
)
def test_counts_by_day_are_no_list_of_people(table):
    assert lines(table, kind="deaths") == {"deaths,40206,2023-05-04,male,,,2"}


def test_an_age_is_in_completed_years_on_the_day():
    rows = "死亡日,生年月日,市町村\n2023/5/4,1938/5/4,田川市\n2023/5/4,1938/5/5,田川市\n2023/5/4,2022/5/5,田川市\n"

    assert {f"deaths,40206,2023,,{age},,1" for age in ("85-89", "80-84", "0")} <= lines(rows)


def test_a_city_holds_its_wards_where_some_rows_name_no_ward():
    counted = lines("死亡日,市区町村,性別\n2023/5/4,福岡市,男\n2023/5/4,福岡市博多区,男\n")

    assert {"deaths,40130,2023,,,,2", "deaths,40132,2023,,,,1"} <= counted


def test_an_injury_counts_under_its_external_cause_and_is_reported_without_one():
    reading = read(
        "市町村,死亡日,原死因,外因符号\n田川市,2023/5/4,S720,W01\n田川市,2023/5/4,T71 X70,\n田川市,2023/5/4,T751,\n"
    )

    by_cause = {record.category: record.value for record in reading.records() if record.period == "2023"}
    assert by_cause == {"": 3, "20000": 2, "20100": 1, "20102": 1, "20200": 1}
    assert "codes: T75.1; rows: 4" in str(reading.warnings[-1])


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("2,40206,男,2023/2/30,81,C169", "row 3, column D: “2023/2/30”: The date"),
        ("2,40206,男,2199/2/3,81,C169", "lies in the future"),
        ("2,,男,2023/2/3,81,C169", "row 3, column B: The area"),
        ("2,40206,0,2023/2/3,81,C169", "row 3, column C: “0”: The sex"),
        ("2,40206,男,2023/2/3,八十,C169", "row 3, column E: “八十”: The age"),
    ],
)
def test_a_row_that_cannot_be_read_is_named(row, cause):
    with pytest.raises(UnreadableError, match=cause):
        read(f"{HEADINGS}1,40206,男,2023/1/1,81,C169\n{row}\n")


def test_columns_are_corrected_by_heading_or_letter():
    content = "市町村,性別,年齢,届出日,いつ,原死因\n田川市,男,81,2024/1/4,2023/12/30,C169\n"

    assert STOMACH_CANCER in lines(content, columns="date=いつ,reported=d")
    with pytest.raises(UnreadableError, match="no column “Z”"):
        read(content, columns="date=Z")


@pytest.mark.parametrize(
    ("cell", "age"),
    [
        ("0", "0"),
        ("3ヶ月", "0"),
        ("18か月", "1-4"),
        ("10日", "0"),
        ("4.9", "1-4"),
        ("104歳", "100+"),
        ("999", "unknown"),
    ],
)
def test_ages(cell, age):
    assert cells.age_class_of(cell) == age


@pytest.mark.parametrize(
    ("code", "causes"),
    [
        ("C34", "02000 02100 02110"),
        ("I69.3", "09000 09300 09303"),
        ("I69", "09000 09300"),
        ("I020", "09000 09200 09208"),
        ("I02.9", "09000 09500"),
        ("J690", "10000 10600 10601"),
        ("K703", "11000 11300 11302"),
        ("U07.1", "22000 22200 22201"),
        ("C00-C97", "02000 02100"),
        ("S720", ""),
    ],
)
def test_the_causes_that_hold_a_code(code, causes):
    assert icd10.causes_holding(icd10.read_codes(code)) == tuple(causes.split())


def test_every_cause_has_codes():
    assert [cause for cause in bundled_causes() if not icd10.codes_of(cause)] == []


def test_the_ranges_hold_those_of_the_ministry_s_list_of_leading_causes(shared):
    for line in (shared / "data/japan/answers/shiin_kantan_codes_2024.csv").read_text("utf-8").splitlines()[1:]:
        cause, _name, ranges = line.split(",", 2)
        for text in filter(None, ranges.strip('"').split(",")):
            assert cause in icd10.causes_holding(icd10.read_codes(text)), text


ODD_CELLS = [
    "",
    "不詳",
    "0",
    "-1",
    "9" * 30,
    "1e9",
    "2023/13/1",
    "R0.0.0",
    "9999/12/31",
    "=A1",
    "男",
    "#REF!",
    "\n",
    "C",
]
ODD_CELLS += [
    "40",
    "00",
    "田川",
    "北海道",
    "²",
    "٣",
    "年齢",
    "死亡年",
    "C99-A00",
    "0001/1/1",
    "2023年53週",
    "130歳以上",
    "総数",
]


@pytest.mark.thorough
def test_damaged_lists_end_in_counts_or_a_clear_refusal():
    generator = random.Random(19)
    headings = [
        "事件簿番号,都道府県,市区町村,性別,死亡年月日,年齢,生年月日,原死因,外因符号,届出日",
        "報告ID,都道府県,保健所,性別,診断年月日,年齢,生年月日,疾病名,発病年月日,報告年月日",
    ]
    people = [
        "1,40,40206,男,2023/5/4,81,1942/1/1,C169,,2023/5/9",
        "1,40,4065,2,2023/5/4,,R1.5.1,梅毒,2023/4/1,2023/5/9",
    ]
    counted = 0
    for attempt in range(120):
        rows = [line.split(",") for line in [headings[attempt % 2], *[people[attempt % 2]] * 3]]
        for _ in range(generator.randint(1, 4)):
            generator.choice(rows)[generator.randrange(10)] = generator.choice(ODD_CELLS)
        content = "".join(",".join(f'"{cell}"' for cell in row) + "\n" for row in rows).encode()
        try:
            records = list(read(content[: generator.choice([None, None, None, -9])]).records())
        except UnreadableError as error:
            assert str(error)
        else:
            assert records
            assert all(0 < record.value <= 3 for record in records), content.decode()
            counted += 1
    assert 20 < counted < 110


@pytest.mark.parametrize(
    ("headings", "row"),
    [
        ("市区町村,年齢,ICD-10(直接死因),ICD-10(原死因)", "田川市,81,J189,C169"),
        ("市区町村,年齢,直接死因コード,原死因", "田川市,81,J189,胃の悪性新生物"),
        ("市区町村(死亡場所),市区町村(住所地),年齢,原死因", "飯塚市,田川市,81,C169"),
        ("市区町村,年齢(月),年齢(歳),原死因", "田川市,7,81,C169"),
    ],
    ids=["direct cause", "coded direct cause", "place of death", "months"],
)
def test_a_like_heading_of_another_meaning_is_passed_over(headings, row):
    assert STOMACH_CANCER in lines(f"死亡年月日,性別,{headings}\n2023/5/4,男,{row}\n")


@pytest.mark.parametrize(
    ("heading", "age", "age_class"),
    [("年齢(月)", 7, "0"), ("年齢（月齢）", 30, "1-4"), ("年齢(日)", 81, "0"), ("年齢(歳)", 81, "80-84")],
)
def test_an_age_is_in_the_unit_that_its_heading_names(heading, age, age_class):
    text = f"死亡年月日,性別,市区町村,{heading},原死因\n2023/5/4,男,田川市,{age},C169\n"
    assert f"deaths,40206,2023,male,{age_class},02103,1" in lines(text)
