import json
import zipfile

import pytest

from tests.services.installation import Installation
from tests.services.servers import wait_until

pytestmark = pytest.mark.thorough
RECORD = {"kind": "deaths", "area": "40", "period": "2020", "age": "0+", "value": 53273}
RAISE_AN_ALERT = "from tests.alerts.builders import report, weeks_ago; report(weeks_ago(1))"
CHANGED_BY_BACKUPS = {"accounts_auditentry.jsonl", "manifest.json"}


def tables_in(backup):
    with zipfile.ZipFile(backup) as archive:
        names = set(archive.namelist()) - CHANGED_BY_BACKUPS
        rows = {name: [json.loads(line) for line in archive.read(name).splitlines()] for name in names}
    return {name: sorted(table, key=lambda row: str(row[0])) for name, table in rows.items()}


def changes(installation, since):
    return installation.call(f"/api/v1/alerts/changes/?since={since}")


def comment(installation, alert):
    assert installation.call(f"/api/v1/alerts/{alert}/comment/", {"text": "確認中"})[0] < 300


def test_a_running_installation_moves_to_a_server_whose_feed_refuses_a_lost_position(embedded, postgres, tmp_path):
    embedded.python(RAISE_AN_ALERT)
    embedded.start_web()
    assert embedded.call("/api/v1/counts/", {"records": [RECORD]})[0] == 200
    embedded.run("backup", tmp_path / "embedded.zip")
    backed_up = changes(embedded, 0)[1]
    alert = backed_up["results"][0]["id"]
    comment(embedded, alert)
    lost = changes(embedded, backed_up["next_since"])[1]["next_since"]

    server = Installation(tmp_path / "server", DATABASE_URL=postgres.create_database("moved"))
    server.token = embedded.token
    try:
        server.run("restore", tmp_path / "embedded.zip")
        server.run("backup", tmp_path / "server.zip")
        assert tables_in(tmp_path / "server.zip") == tables_in(tmp_path / "embedded.zip")
        server.start_web()
        status, again = server.call("/api/v1/counts/", {"records": [RECORD, {**RECORD, "period": "2021"}]})
        assert (status, again["new"], again["changed"], again["unchanged"]) == (200, 1, 0, 1)

        comment(server, alert)  # the new history passes the lost position
        status, refusal = changes(server, lost)
        assert (status, "start again with since=0" in refusal["error"]["message"]) == (400, True)
        assert [changed["id"] for changed in changes(server, backed_up["next_since"])[1]["results"]] == [alert]
    finally:
        server.stop()


def test_a_restore_overwrites_nothing_and_refuses_a_damaged_file(embedded, tmp_path):
    backup = tmp_path / "backup.zip"
    embedded.run("backup", backup)
    assert "holds data" in embedded.run("restore", backup, check=False).stderr
    backup.write_bytes(backup.read_bytes()[:-500])
    assert "not a whole backup" in Installation(tmp_path / "new").run("restore", backup, check=False).stderr


def test_made_up_data_stay_marked_through_a_backup(embedded, tmp_path):
    embedded.environment["HOKENJO_DEMO"] = "1"
    embedded.run("backup", tmp_path / "demo.zip")
    restored = Installation(tmp_path / "restored")
    restored.run("restore", tmp_path / "demo.zip")
    assert restored.python("from django.conf import settings; print(settings.HOKENJO_DEMO)") == "True"


def test_an_embedded_database_is_backed_up_before_it_is_upgraded(embedded):
    embedded.run("migrate", "accounts", "0001", "--skip-checks")
    embedded.start_web("serve")
    [backup] = (embedded.home / "backups").glob("before-upgrade-*.zip")
    with zipfile.ZipFile(backup) as archive:
        assert "link_number" not in json.loads(archive.read("manifest.json"))["tables"]["accounts_user"]["fields"]
    assert embedded.call("/api/v1/me/")[1]["username"] == "admin"
    wait_until(lambda: list((embedded.home / "backups").glob("daily-*.zip")), "the daily backup")
