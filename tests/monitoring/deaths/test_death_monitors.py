import numpy as np
import pytest
from django.urls import reverse

from apps.accounts.actors import SYSTEM
from apps.alerts.jobs import send_mail
from apps.alerts.models import Alert, Check, StoredSignal, Subscription
from apps.common.periods import Unit, current, parse_period, period_range
from apps.common.records import Record
from apps.jobs.runner import run_waiting_jobs
from apps.monitoring.deaths.kind import DeathKind
from apps.monitoring.deaths.models import DeathMonitor
from apps.registry.actions import write_records
from apps.watching.actions import save_monitor
from benchmarks.excess_deaths import japan_months
from tests.alerts.builders import subscribe
from tests.alerts.conftest import clock, smtp  # noqa: F401
from tests.alerts.mail_server import text_of
from tests.watching.repeating import repeats_exactly

pytestmark = pytest.mark.usefixtures("fukuoka")
MONTHS = period_range(parse_period("2013-01"), parse_period("2018-12"))
MEANS = {"0-64": 3, "65-74": 20, "75-84": 40, "85+": 80}
FORM = {"area": "40", "unit": "month", "baseline_years": 5, "trend": "on", "false_alarm_years": 20, "enabled": "on"}
API = "/api/v1/death-monitors/"


@pytest.fixture
def monitor(store):
    """Two centres and their prefecture, with a heat wave among the oldest in July and August 2018."""
    generator, lines = np.random.default_rng(3), []
    for month in MONTHS:
        for age, mean in MEANS.items():
            is_hot = age == "85+" and month.text in ("2018-07", "2018-08")
            one, other, rest = generator.poisson(mean * (1 + is_hot) * month.end.day / 30, 3)
            for area, count in (("4065", one), ("4060", other), ("40", one + other + rest)):
                lines.append(f"deaths,{area},{month},,{age},,{count}")
    store(*lines)
    saved = save_monitor(actor=SYSTEM, monitor=DeathMonitor(area_id="40", unit="month", false_alarm_years=20))
    run_waiting_jobs()
    return saved


def test_a_heat_wave_in_every_centre_is_one_alert(monitor):
    assert {(signal.areas[0], signal.end.month) for signal in StoredSignal.objects.all()} == {
        (area, month) for area in ("40", "4060", "4065") for month in (7, 8)
    }
    assert Alert.objects.get().topic == "deaths:"
    assert repeats_exactly(DeathKind(), monitor.runs.get())


def test_the_page_and_the_api_give_the_excess_of_a_chosen_time(monitor, epidemiologist, client_of, api_of):
    query = "?area=40&age=85%2B&first=2018-07&last=2018-08"
    result = api_of(epidemiologist).get(f"{API}{monitor.pk}/result/{query}").json()
    assert result["total"]["lower"] < 2 * 3 * 80 * 31 / 30 < result["total"]["upper"]
    assert result["baselines"][-1]["baseline_years"] == [2013, 2014, 2015, 2016, 2017]
    assert [variant["name"] for variant in result["variants"]] == ["as_set", "three_years", "without_trend"]
    page = client_of(epidemiologist).get(monitor.get_absolute_url() + query)
    assert f"{result['total']['observed']:,}" in page.context["document"].blocks[0].text
    assert "2013–2017" in page.text
    assert [row["alarms"] for row in page.context["document"]["ages"].rows] == [2, 0, 0, 0, 2]
    for query in ("?first=2018&last=2017", "?first=soon", "?age=1-4"):
        assert api_of(epidemiologist).get(f"{API}{monitor.pk}/result/{query}").status_code == 400
        assert client_of(epidemiologist).get(monitor.get_absolute_url() + query).context["form"].errors


def test_a_centres_viewer_gets_only_that_centre_and_only_rounded(monitor, make_user, administrator, api_of, client_of):
    viewer, url = make_user("viewer", ["4065"]), f"{API}{monitor.pk}/result/"
    result, exact = api_of(viewer).get(url).json(), api_of(administrator).get(url + "?area=4065").json()
    assert {period["observed"] % 5 for period in result["periods"]} == {0} == {result["total"]["observed"] % 5}
    assert result["total"]["expected"] != exact["total"]["expected"]
    assert [period["period"] for period in result["periods"] if period["alarm"]] == ["2018-07", "2018-08"]
    assert not {period["observed"] for period in api_of(viewer).get(url + "?age=0-64").json()["periods"]} & {1, 2, 3, 4}
    assert api_of(viewer).get(url + "?area=4060").status_code == 400
    assert api_of(viewer).get(f"{url}?run={monitor.runs.get().pk}").status_code == 403
    assert client_of(viewer).get(monitor.get_absolute_url()).status_code == 200


def test_the_latest_weeks_never_read_as_a_fall(store, administrator, api_of):
    weeks = period_range(current(Unit.WEEK).shift(-270), current(Unit.WEEK))
    store(*(f"deaths,4065,{week},,,,{count}" for week, count in zip(weeks, [100] * 268 + [60, 20, 1], strict=True)))
    api = api_of(administrator)
    made = api.post(API, {"area": "4065", "left_out": []}, format="json").json()
    run_waiting_jobs()
    result = api.get(f"{API}{made['id']}/result/").json()
    assert [(row["observed"], row["complete"], row["excess"]) for row in result["periods"][-2:]] == [
        (60, False, None),
        (20, False, None),
    ]
    assert abs(result["total"]["excess"]) < 1
    assert Check.objects.get().tests == 1


def test_a_replay_finds_an_added_rise_and_its_settings_are_adopted(monitor, epidemiologist, client_of, api_of):
    replay = api_of(epidemiologist).get(f"{API}{monitor.pk}/replay/?rise=1.5&duration=2").json()
    assert (len(replay["episodes"]), replay["methods"][0]["detection"]["chance"]) == (1, 1)
    url = reverse("deaths:replay", args=[monitor.pk]) + "?baseline_years=4&left_out=２０１４、2016-02&trend=False"
    assert client_of(epidemiologist).get(url).context["document"]
    client_of(epidemiologist).post(url, {"adopt": ""})
    monitor.refresh_from_db()
    assert (monitor.baseline_years, monitor.left_out, monitor.trend) == (4, ["2014", "2016-02"], False)


def test_a_monitor_is_added_once_and_says_what_it_lacks(epidemiologist, client_of, api_of):
    client = client_of(epidemiologist)
    assert 'value="2020-2022"' in client.get(reverse("deaths:new")).text
    assert "left_out" in client.post(reverse("deaths:new"), FORM | {"left_out": "corona"}).context["form"].errors
    client.post(reverse("deaths:new"), FORM | {"left_out": ""})
    assert client.post(reverse("deaths:new"), FORM).context["form"].errors
    run_waiting_jobs()
    monitor = DeathMonitor.objects.get()
    assert monitor.left_out == []
    assert reverse("imports:upload") in client.get(monitor.get_absolute_url()).text
    assert Check.objects.get().unchecked[0]["area"] == "40"
    api = api_of(epidemiologist)
    for change in ({"unit": "week"}, {"left_out": ["x"]}, {"baseline_years": 2}, {"data_source": "x"}):
        assert api.patch(f"{API}{monitor.pk}/", change, format="json").status_code == 400
    assert api.post(API, {"area": "40", "cause": "C34"}, format="json").status_code == 400
    assert api.delete(f"{API}{monitor.pk}/").status_code == 204


def test_march_2011_becomes_an_alert_on_japans_real_deaths(shared, store):
    deaths, starts, _days = japan_months(shared / "data")
    store(*(f"deaths,00,{start:%Y-%m},,,,{count}" for count, start in zip(deaths, starts, strict=True)))
    save_monitor(actor=SYSTEM, monitor=DeathMonitor(area_id="00", unit="month"))
    run_waiting_jobs()
    assert StoredSignal.objects.get(end="2011-03-31").observed == 130_052


def test_provisional_figures_are_judged_and_named_but_are_in_no_baseline(administrator, client_of):
    records = [Record("deaths", "40", month.text, value=100 * month.end.day) for month in MONTHS]
    write_records(actor=SYSTEM, records=records, provisional=[month.text for month in MONTHS[-24:]])
    monitor = save_monitor(actor=SYSTEM, monitor=DeathMonitor(area_id="40", unit="month"))
    run_waiting_jobs()
    page = client_of(administrator).get(monitor.get_absolute_url())
    assert page.context["document"]["years"].rows[0]["years"] == "2013–2016"
    assert "速報値" in page.text


def test_an_excess_that_is_reported_months_later_is_mailed(store, make_user, clock, smtp):  # noqa: F811
    reader = make_user("epidemiologist", scope=["40"], language="en")
    subscribe(reader)
    latest = current(Unit.MONTH).shift(-6)
    store(
        *(f"deaths,40,{month},,,,{100 * month.end.day}" for month in period_range(latest.shift(-60), latest.shift(-1)))
    )
    save_monitor(actor=SYSTEM, monitor=DeathMonitor(area_id="40", unit="month", left_out=[]))
    run_waiting_jobs()
    store(f"deaths,40,{latest},,,,4000")
    run_waiting_jobs()
    clock.now = Subscription.objects.get().due_at
    send_mail.run(None)
    assert "1 new" in smtp.messages[-1]["Subject"]
    assert "Deaths" in text_of(smtp.messages[-1])
