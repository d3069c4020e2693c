"""The zip for Windows, built, unpacked into a Japanese path with a space, and used under Wine."""

import codecs
import io
import os
import random
import re
import shutil
import subprocess
import sys
import zipfile

import pytest
import requests

from apps.areas.gazetteer import centres
from apps.common.periods import Unit, current
from tests.alerts.mail_server import MailServer, text_of
from tests.conftest import CHECKOUT, PASSWORD, missing
from tests.packaging.wine import Wine
from tests.services.installation import Installation
from tests.services.servers import free_port, wait_until

SAGA_TOWNS = [town for centre in centres().values() if centre.parent == "41" for town in centre.members]
SCAN = {"kind": "deaths", "category": "02100", "shape": "flexible", "max_regions": 5, "replicates": 999, "seed": 7}
RAISED = {"41203", "41341", "41346"}  # neighbours
AWKWARD_NAMES = ["一表", "機能", "予防"]
PATIENCE = 600


@pytest.fixture(scope="module")
def wine(tmp_path_factory):
    wine = Wine(tmp_path_factory.mktemp("wine") / "prefix")
    yield wine
    wine.stop()


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    if given := os.environ.get("HOKENJO_TEST_WINDOWS_ZIP"):
        return given
    if not shutil.which("micromamba"):
        missing("micromamba")
    build = [sys.executable, CHECKOUT / "scripts/build_windows_zip.py", "--output", tmp_path_factory.mktemp("dist")]
    return subprocess.run(build, check=True, stdout=subprocess.PIPE, text=True).stdout.splitlines()[-1]


@pytest.fixture(scope="module")
def unpacked(wine, built):
    folder = wine.drive / "感染症 予防" / "保健所ウォッチ (1)"
    with zipfile.ZipFile(built) as archive:
        archive.extractall(folder)
    return folder


@pytest.fixture
def smtp():
    server = MailServer()
    yield server
    server.stop()


def launcher(wine, script, tmp_path):
    """Runs a .cmd file as a double-click does, with the data folder left to its default."""
    # Under Wine, Python can write to a pipe but not to a file of Linux.
    program = ["bash", "-c", 'exec wine "$@" </dev/null > >(cat) 2> >(cat >&2)', "-", wine.windows_path(script)]
    installation = Installation(tmp_path / script.stem, program=program, **wine.environment)
    for name in ("HOKENJO_HOME", "HOKENJO_JOB_STALE_SECONDS"):
        del installation.environment[name]
    return installation


def set_up_in_the_browser(site, address):
    session = requests.Session()

    def send(url, **fields):
        session.get(url)
        return session.post(url, {"csrfmiddlewaretoken": session.cookies["csrftoken"], **fields}).text

    user = {"username": "admin", "email": "admin@example.org", "password1": PASSWORD, "password2": PASSWORD}
    assert "佐賀県" in send(address, token=address.partition("token=")[2], prefecture="41", **user)
    site.token = re.search(r"hw_[\w-]+", send(f"{site.url}/accounts/tokens/", name="test", days=1))[0]


def made_up_records():
    """Three towns with twice the deaths, and a centre whose chickenpox passes the warning level last week."""
    draw, lines = random.Random(1), ["kind,area,period,sex,age,category,value"]
    for town in SAGA_TOWNS:
        for sex in ("male", "female"):
            deaths = draw.randint(90, 110) * (2 if town in RAISED else 1)
            lines += [f"population,{town},2020,{sex},0+,,30000", f"deaths,{town},2020,{sex},0+,02100,{deaths}"]
    for weeks_ago in range(1, 20):
        week = current(Unit.WEEK).shift(-weeks_ago)
        for centre in ("4153", "4155", "4156", "4159", "4160"):
            cases = 90 if (centre, weeks_ago) == ("4153", 1) else draw.randint(0, 2)
            lines += [f"reports,{centre},{week},,,水痘,{cases}", f"sentinels,{centre},{week},,,水痘,5"]
    return "\r\n".join(lines).encode("cp932")


def japanese_zip():
    """As Explorer writes one: the names are in CP932, in which the second byte of each of these is a backslash."""
    content, names = io.BytesIO(), {f"{year}.csv": f"{name}.csv" for year, name in enumerate(AWKWARD_NAMES, 2001)}
    with zipfile.ZipFile(content, "w") as archive:
        for stand_in in names:
            archive.writestr(stand_in, f"都道府県,年,死亡数\r\n佐賀県,{stand_in[:4]},9000\r\n".encode("cp932"))
    zipped = content.getvalue()
    for stand_in, name in names.items():  # zipfile itself would write UTF-8
        zipped = zipped.replace(stand_in.encode(), name.encode("cp932"))
    return zipped


def when_ended(site, path):
    def ended():
        answer = site.call(path)[1]
        return answer if answer["status"] not in ("reading", "storing", "queued", "running") else None

    return wait_until(ended, path, PATIENCE, pause=1)


def test_an_office_starts_it_imports_scans_monitors_and_gets_its_mail(wine, unpacked, smtp, tmp_path):
    data = next((wine.drive / "users").glob("[!P]*")) / ".hokenjo"
    data.mkdir()
    (data / "settings.cmd").write_bytes(f'set "EMAIL_URL={smtp.url}"\r\n'.encode())
    site, port = launcher(wine, unpacked / "start.cmd", tmp_path), free_port()
    commands = launcher(wine, unpacked / "hokenjo.cmd", tmp_path)
    site.url = f"http://127.0.0.1:{port}"
    try:
        window = site.start("--port", port)
        wait_until(lambda: wine.opened_addresses() or window.poll() is not None, "the browser", PATIENCE)
        set_up_in_the_browser(site, wine.opened_addresses()[0])

        sent = site.call("/api/v1/imports/", files={"files": ("予防 一覧表.csv", made_up_records())})[1]
        assert when_ended(site, f"/api/v1/imports/{sent['id']}/")["status"] == "stored"

        sent = site.call("/api/v1/imports/", files={"files": ("表.zip", japanese_zip())})[1]
        stored = when_ended(site, f"/api/v1/imports/{sent['id']}/")
        assert stored["status"] == "stored"
        assert {file["name"] for file in stored["files"]} == {f"{name}.csv" for name in AWKWARD_NAMES}

        headers = {"Authorization": f"Bearer {site.token}"}
        requests.patch(f"{site.url}/api/v1/subscription/", json={"immediate": True}, headers=headers).raise_for_status()
        site.call("/api/v1/weekly-monitors/", {"area": "41", "disease": "水痘"})
        scan = when_ended(site, f"/api/v1/scans/{site.call('/api/v1/scans/', SCAN)[1]['id']}/")
        assert scan["status"] == "done", scan["error"]
        assert {region["code"] for region in scan["result"]["clusters"][0]["regions"]} == RAISED
        wait_until(
            lambda: any("水痘" in text_of(mail) for mail in smtp.messages), "the alert's mail", PATIENCE, pause=1
        )
        assert site.status_of("failures")["ok"]
        assert site.status_of("disk")["ok"] and site.status_of("database")["ok"]

        assert "already running" in site.run("--port", free_port()).stdout
        assert wine.opened_addresses()[1] == f"{site.url}/"
        assert "Choose another port" in commands.run("web", "--port", port, check=False).stderr
        assert (data / "data" / "hokenjo.sqlite3").exists()
        assert "Traceback" not in window.output() and "Warning" not in window.output()

        [worker] = wine.processes("worker")
        wine.processes("serve")[0].kill()
        wait_until(lambda: not wine.processes("worker"), f"the end of {worker}")
    finally:
        site.stop()
        site.print_logs()


def test_csv_that_a_command_prints_into_a_file_is_marked_as_utf8(wine, unpacked, tmp_path):
    (wine.drive / "報告.csv").write_bytes("都道府県,年,週,疾病,報告数\r\n佐賀県,2024,5,水痘,12\r\n".encode("cp932"))
    script, hokenjo = wine.drive / "print.cmd", wine.windows_path(unpacked / "hokenjo.cmd")
    script.write_bytes(f'call "{hokenjo}" read_table C:\\報告.csv > C:\\結果.csv\r\n'.encode("cp932"))
    launcher(wine, script, tmp_path).run()
    printed = (wine.drive / "結果.csv").read_bytes()
    assert printed.startswith(codecs.BOM_UTF8)
    assert printed.decode("utf-8-sig").split("\r\n")[1:] == ["reports,41,2024-W05,,,水痘,12", ""]


def test_run_cmd_makes_its_environment_once_and_passes_arguments_and_status(wine, unpacked, tmp_path):
    checkout = wine.drive / "作業 用"
    checkout.mkdir()
    shutil.copy(CHECKOUT / "run.cmd", checkout)
    (checkout / "requirements.txt").write_text("# nothing to fetch\n")
    (checkout / "manage.py").write_text("import sys; print(sys.argv[1:], sys.prefix != sys.base_prefix); sys.exit(3)")
    run = launcher(wine, checkout / "run.cmd", tmp_path)
    assert "needs a 64-bit Python" in run.run("calc", check=False).stderr
    # An ordinary Python: the zip's is shut off from virtual environments by its ._pth file.
    python = wine.drive / "Python"
    shutil.copytree(
        unpacked / "python", python, copy_function=os.link, ignore=shutil.ignore_patterns("*._pth", "site-packages")
    )
    run.environment["WINEPATH"] = wine.windows_path(python)
    first, second = (run.run("calc", "two words", check=False) for _ in range(2))
    assert (first.returncode, first.stdout.strip()) == (3, "['calc', 'two words'] True"), first.stderr
    assert ["Installing" in done.stderr for done in (first, second)] == [True, False]
