import json

import pytest
from django.core.management import CommandError, call_command

from tests.clusters.conftest import FILES


@pytest.fixture
def paths(tmp_path):
    for name, text in FILES.values():
        (tmp_path / name).write_text(text, encoding="utf-8")
    return sorted(map(str, tmp_path.iterdir()))


def test_the_command_scans_files_without_a_database(paths, capsys):
    call_command("scan", *paths, "--format", "json", "--max-regions", "3")
    printed, messages = capsys.readouterr()
    assert json.loads(printed)["clusters"][0]["observed"] == 55
    assert "999/999" in messages


@pytest.mark.parametrize(("flags", "message"), [(["--replicates", "x"], "--replicates"), (["a.txt"], "a.txt")])
def test_the_command_names_what_it_refuses(paths, flags, message):
    with pytest.raises(CommandError, match=message):
        call_command("scan", *paths, *flags)
