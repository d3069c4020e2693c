"""The public files in ../shared, stored as a user would store them."""

from apps.common.exports import csv_bytes
from apps.common.sheets import read_sheets
from apps.registry.models import Count
from apps.registry.queries import read_counts
from tests.imports.files import obstacles


def fukuoka_rows(path):
    """Only Fukuoka's part of a register file, to keep the test quick."""
    (sheet,) = read_sheets(path.read_bytes())
    return csv_bytes(row for row in sheet.rows if row[0].startswith("40") or not row[0].isdecimal())


def test_the_register_files_add_up_to_fukuoka_and_nakagawa_is_one_series(send, shared):
    folder = shared / "data/japan/population"
    batch = send(*map(fukuoka_rows, sorted(folder.glob("*snen.xls*"))), store=True, wait=True, home_only=True)

    assert obstacles(batch) == ""
    for day, nakagawa in [("2005-03-31", "40305"), ("2020-01-01", "40231"), ("2021-01-01", "40231")]:
        totals = Count.objects.filter(period=day, sex="", age="")
        towns = totals.filter(area__kind="municipality").values_list("value", flat=True)
        assert sum(towns) == totals.get(area="40").value
        assert read_counts("population", ["40231"], [day]).total("40231", day) == totals.get(area=nakagawa).value
