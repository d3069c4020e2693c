import pytest
from django.core.management import CommandError
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from apps.common.commands import prepare_database
from tests.formats.samples import SAMPLES, check_pages, columns_of, rows_of, tables_that_lost_rows, unpacked
from tests.services.installation import Installation


def test_there_is_a_sample_of_each_format():
    assert [sample.name for sample in SAMPLES] == ["1.sqlite3.xz", "2.sqlite3.xz", "3.sqlite3.xz"]


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.name)
def test_it_opens_whole(sample, tmp_path):
    installation = unpacked(sample, tmp_path)
    tables = columns_of(installation)
    before = rows_of(installation, tables)
    try:
        installation.start_web()
        assert tables_that_lost_rows(installation, tables, before) == []
        installation.run("check_registry")
        check_pages(installation)
    finally:
        installation.stop()


@pytest.mark.thorough
@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.name)
def test_its_backup_restores_whole(sample, tmp_path):
    earlier, new = unpacked(sample, tmp_path / "earlier"), Installation(tmp_path / "new")
    tables = columns_of(earlier)
    before = rows_of(earlier, tables)
    earlier.run("backup", tmp_path / "backup.zip")
    if sample == SAMPLES[0]:
        new.run("migrate")  # so the restore must first take its tables back through every migration
    new.run("restore", tmp_path / "backup.zip")
    assert tables_that_lost_rows(new, tables, before) == []
    new.run("check_registry")


def test_a_database_of_a_later_format_is_refused(db):
    prepare_database()
    MigrationRecorder(connection).record_applied("registry", "9999_later")
    with pytest.raises(CommandError, match="later version"):
        prepare_database()
