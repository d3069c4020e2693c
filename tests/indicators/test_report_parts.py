from pytest import approx

from apps.accounts.actors import SYSTEM
from apps.common.charts import Chart
from apps.common.tables import Column, Table
from apps.documents.blocks import Paragraph
from apps.indicators.actions import save_group
from apps.indicators.display.published import published_table
from apps.indicators.report_parts import AreaReport
from apps.registry.anomalies.actions import save_cases

PARTS = (
    "stands_out",
    "population",
    "summary",
    "leading_causes",
    "smrs",
    "trends",
    "life_expectancy",
    "own_indicators",
    "birth_defects",
)


def is_empty(document):
    return [block.role for block in document.blocks if isinstance(block, Paragraph)] == ["empty"]


def test_without_data_each_part_says_what_is_missing(fukuoka):
    report = AreaReport("4065", 2020)
    for name in PARTS:
        document = getattr(report, name)()
        assert is_empty(document) and document.blocks[0].text, name


def test_a_towns_smrs_pool_the_years_that_it_has(towns, english):
    report = AreaReport("40203", 2020)
    filled = {name for name in PARTS if not is_empty(getattr(report, name)())}
    assert filled == set(PARTS) - {"trends", "own_indicators", "birth_defects"}
    table = report.smrs()["smrs-male"]
    assert "2019–2020" in table.title
    assert table.rows[0]["value"].value == approx(100, abs=0.2)
    assert "Sources: " in table.notes[-1]
    assert sum(note.startswith("Sources") for note in report.notes()) == 1
    assert "pool 2019–2020" in report.stands_out().blocks[0].text


def test_a_remark_is_printed_once_and_an_empty_column_not_at_all(english):
    def published(*remarks):
        columns = [Column("name", "Name"), Column("japan", "Japan", 1), Column("remark", "Remarks")]
        return published_table(Table("key", "", columns, [{"name": "A", "remark": remark} for remark in remarks]))

    long = "Too few to be tested."
    some, every = published(long, "", long), published(long, long)
    assert ([row["remark"] for row in some.rows], some.notes) == (["Note 1", "", "Note 1"], [f"Note 1: {long}"])
    assert ([column.key for column in every.columns], every.notes) == (["name"], [long])


def test_a_report_lists_neither_areas_nor_methods_without_a_value(towns, english):
    report = AreaReport("4042", 2020)
    [_key, summary] = report.summary().tables()
    assert [row["code"] for row in summary.rows] == ["4042", "40203"]
    assert not any("Sullivan" in note for note in report.notes())


def test_a_groups_report_maps_the_towns_of_its_prefecture(towns, english):
    group = save_group(actor=SYSTEM, name="Coast", members=["40202", "40203"])
    drawn = [block for block in AreaReport(group.code, 2020).smrs().blocks if isinstance(block, Chart)][-1]
    assert "Fukuoka" in drawn.title
    assert drawn.note.startswith("Thick borders mark Coast.")


def test_a_groups_birth_defects_are_set_against_its_prefecture(fukuoka, store, english):
    days = [f"2020-{month:02}-15" for month in range(1, 13)]
    cases = [{"key": day, "born_on": day, "area": "40206", "outcome": "live", "codes": ["Q00.0"]} for day in days]
    save_cases(actor=SYSTEM, rows=cases)
    for area, births in {"40206": 1000, "4065": 9600, "40": 10000}.items():
        store(f"births,{area},2020,,,,{births}", f"stillbirths,{area},2020,,,,0")
    group = save_group(actor=SYSTEM, name="Coalfield", members=["40206"])
    of_group, of_town = (AreaReport(area, 2020).birth_defects()["anomalies"] for area in (group.code, "40206"))
    assert of_group.rows[0]["value"].value == approx(120)
    assert of_group.columns == of_town.columns
