import io

import pytest
from django.core.exceptions import PermissionDenied
from django.core.management import CommandError, call_command

from apps.accounts.models import AuditEntry
from apps.areas.models import Area
from apps.common.errors import InputError
from apps.common.sheets import read_sheets
from apps.imports import actions
from apps.imports.models import Import, Match
from apps.imports.reading.answers import Answers
from apps.jobs.actions import cancel_job
from apps.jobs.runner import run_waiting_jobs
from apps.registry.models import Category, Count
from apps.registry.queries import read_counts
from tests.imports.files import archive, obstacles, stored, text_file, workbook

HEADER = "kind,area,period,sex,age,category,value\n"
DEATHS = "年,市町村,死亡数\n2020,田川市,7\n2020,香春町,…\n"
REPORT = "福岡県 2024年5週 保健所別\n,新型コロナウイルス感染症（COVID-19）\n田川,3\nちくし,4\n"
OLD_REGISTER = """
    平成17年3月31日住民基本台帳人口
    団体コード,都道府県名,市区町村名,総数
    402052,福岡県,飯塚市,80
    404209,福岡県,嘉穂郡,30
    404268,福岡県,嘉穂郡穂波町,30
    412015,佐賀県,佐賀市,9
    """


def test_a_preview_stores_nothing_and_a_second_import_changes_nothing(send, administrator):
    batch = send(DEATHS)
    assert (batch.status, batch.new, stored()) == ("ready", 2, set())

    actions.store_import(actor=administrator, batch=batch)
    again = send(DEATHS, store=True)

    assert stored() == {"deaths,40206,2020,,,,7", "deaths,40601,2020,,,,"}
    assert (again.new, again.changed, again.unchanged) == (0, 0, 2)
    assert AuditEntry.objects.filter(action="import.store", user=administrator).count() == 2
    with pytest.raises(InputError, match="cannot be done now"):
        actions.store_import(actor=administrator, batch=batch)


def test_one_bad_file_keeps_all_out_until_it_is_left_out(send, administrator):
    batch = send(DEATHS, HEADER + "births,40,2020,,,,1\nbirths,40,1700-01-01,,,,1\n", b"%PDF", store=True)

    assert (batch.status, stored()) == ("blocked", set())
    assert "row 3, column C" in obstacles(batch)
    actions.answer_import(actor=administrator, batch=batch, skipped={f.pk: True for f in batch.files.all()[1:]})
    assert actions.store_import(actor=administrator, batch=batch).new == 2


def test_a_refusal_by_the_registry_rolls_back_the_files_before_it(send):
    batch = send(DEATHS, HEADER + f"reports,40,2020-W01,,,{'x' * 101},1\n", store=True)

    assert stored() == set()
    assert "row 2, column G: A category has at most" in obstacles(batch)


def test_two_files_may_not_disagree(send):
    assert "file1.csv gives another number" in obstacles(send(DEATHS, DEATHS.replace("7", "8")))


def test_undo_restores_what_was_changed(send, administrator):
    send(DEATHS, store=True)
    second = send(DEATHS.replace("7", "8") + "2021,田川市,1\n", store=True)
    assert second.previews[0].changes == [["deaths", "40206", "2020", "", "", "", 8, 7]]

    actions.undo_import(actor=administrator, batch=second)

    assert stored() == {"deaths,40206,2020,,,,7", "deaths,40601,2020,,,,"}


def test_a_missing_period_is_asked_for_and_a_title_can_be_corrected(send, administrator):
    batch = send("出生数\n市町村,総数\n田川市,7\n")
    assert [problem.asks for problem in batch.previews[0].errors] == ["period"]

    answers = Answers(period="R2", kind="deaths", source="register", overrule=True)
    actions.answer_import(actor=administrator, batch=batch, answers={batch.files.get().pk: answers})
    actions.store_import(actor=administrator, batch=batch)

    assert stored() == {"deaths,40206,2020,,,,7"}
    assert Count.objects.get().source == "register"


def test_a_matched_name_is_remembered(send, administrator):
    batch = send(REPORT)
    (unknown,) = batch.previews[0].unknown
    match = Match(subject=unknown.subject, name=unknown.name, prefecture=unknown.prefecture, code="4059")
    actions.answer_import(actor=administrator, batch=batch, matches=[match])

    send(REPORT, store=True)

    assert stored() == {"reports,4065,2024-W05,,,COVID-19,3", "reports,4059,2024-W05,,,COVID-19,4"}


def test_two_rows_matched_to_one_area_are_not_counted_once(send):
    Match.objects.create(subject="area", name="たがわ支所", prefecture="40", code="4065")

    assert "田川, たがわ支所 are read as one area" in obstacles(send(REPORT.replace("ちくし,4", "たがわ支所,3")))
    assert send("福岡県 出生数\n年,保健所,男\n2020,田川,3\n2021,たがわ支所,3\n").status == "ready"


def test_unknown_names_can_be_skipped(send):
    batch = send(REPORT, store=True, skip_unknown=True)

    assert stored() == {"reports,4065,2024-W05,,,COVID-19,3"}
    assert "ちくし" in str(batch.previews[0].warnings[0])


def test_an_old_town_is_kept_and_joins_its_successor(send, epidemiologist):
    batch = send(OLD_REGISTER, actor=epidemiologist, home_only=True)
    assert batch.previews[0].historical == {"40426": "嘉穂郡穂波町"}
    assert not Area.objects.filter(code="40426").exists()

    actions.store_import(actor=epidemiologist, batch=batch, successors={"40426": "40205"})

    assert stored() == {"population,40205,2005-03-31,,,,80", "population,40426,2005-03-31,,,,30"}
    assert (Area.objects.get(code="40426").name, Area.objects.get(code="40426").successor_id) == ("穂波町", "40205")
    actions.undo_import(actor=epidemiologist, batch=batch)
    assert not Area.objects.filter(code="40426").exists()


def test_counts_of_a_town_after_its_merger_are_pointed_out(send):
    def warnings(year):
        return " ".join(map(str, send(f"{HEADER}deaths,40305,{year},,,,7\n").previews[0].warnings))

    assert "had merged before" in warnings(2019)
    assert "had merged before" not in warnings(2018)


def test_rows_outside_the_scope_block_the_import(send, epidemiologist, viewer):
    assert "outside your scope: 佐賀市" in obstacles(send(OLD_REGISTER, actor=epidemiologist, store=True))
    assert stored() == set()
    with pytest.raises(PermissionDenied):
        send(DEATHS, actor=viewer)


def test_short_lists_of_causes_join_the_long_one_and_new_centres_are_added(send):
    send("2020年 死亡数\n,Se02 悪性新生物<腫瘍>,Se99 架空の死因\n4101佐賀中部保健所,5,1\n", store=True)

    assert stored() == {"deaths,4101,2020,,,02100,5", "deaths,4101,2020,,,Se99,1"}
    assert Category.objects.get(code="Se99").name == "架空の死因"


def test_the_total_shown_counts_nothing_twice(send):
    table = "2020年 死亡数\n地域,性別,0歳,0-4歳,5歳以上\n福岡市,男,1,2,30\n福岡市東区,男,1,1,9\n田川市,女,0,1,10\n"

    assert send(table).previews[0].contents[0]["total"] == 43


@pytest.mark.parametrize("pack", [lambda rows: workbook(a=rows), lambda rows: "\n".join(map(",".join, rows)).encode()])
def test_the_kept_file_has_no_personal_columns(send, pack):
    rows = [["年", "市町村", "担当者氏名", "死亡数"], ["2020", "田川市", "架空花子", "7"]]
    batch = send(archive({"表.csv": pack(rows)}), store=True)

    assert stored() == {"deaths,40206,2020,,,,7"}
    assert read_sheets(batch.files.get().content())[0].rows[1] == ["2020", "田川市", "", "7"]
    assert batch.previews[0].warnings[0].column == 2


def test_a_large_import_goes_through_the_worker_and_can_be_cancelled(send, administrator, monkeypatch):
    monkeypatch.setattr(actions, "LARGEST_WHILE_WAITING", 0)
    batch = send(DEATHS)
    cancel_job(actor=administrator, job=batch.job)
    assert Import.objects.get().status == "blocked"

    for step, status in [
        (actions.answer_import, "ready"),
        (actions.store_import, "stored"),
        (actions.undo_import, "undone"),
    ]:
        assert step(actor=administrator, batch=batch).is_working
        run_waiting_jobs()
        assert (Import.objects.get().status, len(stored())) == (status, 2 if status == "stored" else 0)


def test_the_command(db, tmp_path):
    path, out = tmp_path / "a.csv", io.StringIO()
    path.write_bytes(text_file(DEATHS, "cp932"))

    call_command("import_data", path, dry_run=True, stdout=out)
    assert "2 new" in out.getvalue()
    assert (stored(), Import.objects.count()) == (set(), 0)
    call_command("import_data", path, stdout=out)
    assert len(stored()) == 2
    path.write_text(HEADER + "deaths,nowhere,2020,,,,1\n")
    with pytest.raises(CommandError, match="nowhere"):
        call_command("import_data", path)


def test_a_renumbered_town_is_one_series(send):
    send("団体コード,年,人口\n403059,2005,47\n402311,2020,50\n", store=True)

    counts = read_counts("population", ["40231"], ["2005", "2020"])

    assert [counts.total("40231", year) for year in ("2005", "2020")] == [47, 50]


def test_what_is_left_out_is_named_and_its_totals_raise_no_warning(send, epidemiologist, english):
    rows = {"00": 9, "13": 5, "40": 3}
    lines = [f"births,{area},2020,{sex},,,{n}\n" for area, n in rows.items() for sex in ("male", "female")]
    batch = send(HEADER + "".join(lines) + "births,13,2020,,,,11\n", actor=epidemiologist, home_only=True)

    japan, others = map(str, batch.previews[0].warnings)
    assert "ask an administrator" in japan
    assert "left out: 13" not in others
