"""The public files in ../shared, where they are at hand."""

import io

import pytest
from django.core.management import CommandError, call_command

from tests.imports.files import lines, read


def test_weekly_reports_of_any_year_match_their_tidy_copy(shared):
    japan = shared / "data" / "japan"
    tidy = set((japan / "tidy" / "weekly_reports.csv").read_text(encoding="utf-8").splitlines())
    for week in ["2023-01", "2023-19", "2024-52", "2025-15"]:
        wanted = {line for line in tidy if week.replace("-", "-W") in line}
        assert len(wanted) == 47 * 4
        assert wanted <= lines((japan / "weekly" / f"{week}-teiten.csv").read_bytes())


def test_the_cause_table_agrees_with_itself(shared):
    reading = read((shared / "data/japan/vital/causes-of-death-2024-0-64.csv").read_bytes())

    assert len({record.category for record in reading.records()}) == 140


def test_read_table_prints_records_and_refuses_with_the_option_to_give(tmp_path):
    path, out = tmp_path / "table.csv", io.StringIO()
    path.write_text("都道府県,出生数\n福岡県,1\n", encoding="cp932")

    call_command("read_table", path, period="2020", stdout=out)

    assert out.getvalue() == "kind,area,period,sex,age,category,value\nbirths,40,2020,,,,1\n"
    with pytest.raises(CommandError, match="--period"):
        call_command("read_table", path)
