from datetime import date, timedelta

import holidays
import numpy as np
import pytest

from apps.accounts.actors import SYSTEM
from apps.clusters.actions import draft_scan
from apps.clusters.defaults import suggested_options
from apps.clusters.preparation import prepare_study
from apps.common.errors import InputError
from apps.common.periods import Unit, current
from apps.indicators.actions import save_group
from apps.registry.anomalies.actions import save_cases
from tests.clusters.conftest import SCHOOLS, TOWNS


def study_of(kind, category="", preset="", **options):
    scan, study = draft_scan(actor=SYSTEM, options=suggested_options(SYSTEM, kind, category, preset) | options)
    return study or prepare_study(scan)


def by_region(study, table):
    return dict(zip(study.problem.ids, table, strict=True))


def test_an_old_town_is_not_a_cluster(deaths, run_scan):
    result = run_scan().result
    assert result["basis"]["expected"] == "age"
    assert [cluster["ids"] for cluster in result["clusters"]] == [["40602", "40609"]]
    young_rate, old_rate = (2 + 5 * 9 + 2 * 27) / 65_000, (160 + 5 * 20 + 2 * 60) / 15_000
    assert result["clusters"][0]["expected"] == pytest.approx(2 * (9000 * young_rate + 1000 * old_rate))
    assert len(result["basis"]["regions_left_out"]) == 60 - len(TOWNS)


def test_towns_without_deaths_by_age_take_the_prefectures_rates(home, store):
    people = {"40206": (100, 900), "40601": (900, 100), "40": (1000, 1000)}
    store(
        *(
            f"population,{area},2020,,{age},,{n}"
            for area in people
            for age, n in zip(("0-64", "65+"), people[area], strict=True)
        ),
        *("deaths,40206,2020,,,,50", "deaths,40601,2020,,,,60", "deaths,40,2020,,0-64,,10", "deaths,40,2020,,65+,,100"),
    )
    study = study_of("deaths")
    assert study.basis.reference == "40"
    np.testing.assert_allclose(study.problem.expected, [[91, 19]])


def test_without_ages_the_scan_is_crude_and_says_so(home, store):
    store(*(f"{kind},{town},2020,,,,{n}" for town in TOWNS for kind, n in (("population", 1000), ("deaths", 10))))
    assert study_of("deaths").basis.expected == "crude"


def test_deaths_without_a_population_are_refused(home, store, english):
    store(*(f"deaths,{town},2020,,,,10" for town in TOWNS))
    with pytest.raises(InputError, match="Import the population"):
        study_of("deaths")


def test_case_records_are_counted_against_births(fukuoka, store):
    store("births,40206,2020,,,,300", "births,40601,2020,,,,100", "births,40130,2020,,,,9000")
    born = [("a", "40206", "Q90.9"), ("b", "40206", "Q21.0"), ("c", "4065", "Q21.0")]
    rows = [{"key": k, "born_on": "2020-05-01", "area": area, "outcome": "live", "codes": q} for k, area, q in born]
    save_cases(actor=SYSTEM, rows=rows)
    study = study_of("anomalies", "all_anomalies")
    # Fukuoka City's centre has no records at all, which is not the same as no cases.
    assert by_region(study, study.problem.cases[0]) == {"40206": 2, "40601": 0}
    assert study.problem.expected.tolist() == [[300, 100]]
    assert study.basis.cases_left_out == 1


def test_a_centre_whose_case_records_have_stopped_is_not_counted_as_zero(fukuoka, store):
    towns = {"40130": 20, "40203": 1, "40230": 1}
    store(*(f"births,{town},{year},,,,900" for town in towns for year in (2019, 2020)))
    born = [(town, 2019) for town, cases in towns.items() for _ in range(cases)] + [("40203", 2020), ("40230", 2021)]
    save_cases(
        actor=SYSTEM,
        rows=[
            {"key": str(key), "born_on": f"{year}-05-01", "area": town, "outcome": "live", "codes": "Q21.0"}
            for key, (town, year) in enumerate(born)
        ],
    )
    study = study_of("anomalies", "all_anomalies", periods=1)
    assert by_region(study, study.problem.cases[0]) == {"40203": 1, "40230": 0}


def test_a_closed_school_is_left_out_not_counted_as_zero(report_week, school_options):
    report_week(2, S00=None, S01=None)
    report_week(1, S00=None, S02=0)
    study = study_of(**school_options)
    assert (study.basis.regions_left_out, study.basis.cells_left_out) == (["S00"], 1)
    assert by_region(study, study.problem.reported.T.tolist())["S01"] == [False, True]
    assert by_region(study, study.problem.cases.T.tolist())["S02"] == [10, 0]


@pytest.mark.parametrize(("model", "is_found"), [("poisson", False), ("baseline", True)])
def test_only_the_baseline_model_finds_a_rise_everywhere(report_week, school_options, run_scan, model, is_found):
    report_week(2, **dict.fromkeys(SCHOOLS, 30))
    clusters = run_scan(**school_options | {"model": model}).result["clusters"]
    assert any(cluster["p"] < 0.02 for cluster in clusters) == is_found


def test_overdispersed_baselines_widen_the_replicates(report_week, school_options, run_scan):
    for weeks_ago in range(3, 15):
        report_week(weeks_ago, **{code: 2 + 16 * ((n + weeks_ago) % 2) for n, code in enumerate(SCHOOLS)})
    allowed, ignored = (run_scan(**school_options | {"overdispersion": flag}).result for flag in (True, False))
    assert (allowed["basis"]["dispersion"] > 6, ignored["basis"]["dispersion"]) == (True, 1)
    assert allowed["null_mean"] > 3 * ignored["null_mean"]


def test_reports_are_expected_by_the_sentinels_that_report(home, store):
    weeks = [f"2024-W{week:02d}" for week in range(1, 9)]
    store(*(f"reports,{town},{week},,,flu,20" for town in TOWNS for week in weeks))
    store(*(f"sentinels,{town},{weeks[0]},,,flu,4" for town in TOWNS), f"sentinels,40206,{weeks[-1]},,,flu,2")
    study = study_of("reports", "flu", model="baseline")
    assert by_region(study, study.problem.expected.T.tolist())["40206"] == [20, 10]


def test_a_notifiable_disease_is_not_expected_by_the_sentinels_of_the_others(home, store):
    weeks = [f"2024-W{week:02d}" for week in range(1, 9)]
    store(*(f"reports,{town},{week},,,梅毒,20" for town in TOWNS for week in weeks))
    store(*(f"sentinels,{town},{weeks[0]},,,,4" for town in TOWNS), f"sentinels,40206,{weeks[-1]},,,,2")
    study = study_of("reports", "梅毒", model="baseline")
    assert by_region(study, study.problem.expected.T.tolist())["40206"] == [20, 20]
    assert study.basis.expected == "own_level"


def test_the_school_preset_takes_wednesdays_against_april_to_september(home, store):
    days = [date(2023, 3, 20) + timedelta(n) for n in range(240)]

    def absent(day):
        return 99 if day.isoweekday() != 3 else 4 if 4 <= day.month <= 9 else 7

    store(
        *(f"absences,{town},{day},,,,{absent(day)}" for town in TOWNS[:2] for day in days if day.isoweekday() in (2, 3))
    )
    study = study_of("absences", model="baseline", last_period="2023-W45")
    assert study.basis.baseline == ["2023-W14", "2023-W39"]
    assert (study.problem.cases.tolist(), study.problem.expected.tolist()) == ([[7, 7]] * 2, [[4, 4]] * 2)


def test_the_daily_preset_expects_more_on_mondays_and_less_on_holidays(home, store):
    days = [date(2023, 1, 1) + timedelta(n) for n in range(374)]  # to Tuesday 9 January, after Coming of Age Day
    closed = holidays.country_holidays("JP")
    store(
        *(
            f"reports,{town},{day},,,fever,{(200 if day.isoweekday() == 1 else 100) // (1 + 3 * (day in closed))}"
            for town in TOWNS[:2]
            for day in days
        )
    )
    study = study_of("reports", "fever", "daily", model="baseline")
    np.testing.assert_allclose(study.problem.expected[:, 0], [100, 100, 100, 100, 100, 50, 100], rtol=1e-3)


@pytest.mark.parametrize(
    ("options", "field"),
    [
        ({"model": "permutation"}, "analysis"),
        ({"last_period": "2019"}, "last_period"),
        ({"last_period": "someday"}, "last_period"),
        ({"area": "nowhere"}, "area"),
        ({"level": "site"}, "level"),
        ({"replicates": 0}, "replicates"),
        ({"alpha": float("nan")}, "alpha"),
        ({"model": "baseline", "baseline_periods": 2000, "periods": 400}, "periods"),
        ({"model": "baseline"}, "baseline"),
        ({"model": "baseline", "baseline": "fixed"}, "baseline_from"),
    ],
)
def test_a_refusal_names_its_field(deaths, options, field):
    with pytest.raises(InputError) as refusal:
        study_of("deaths", "02100", **options)
    assert refusal.value.field == field


def test_a_table_of_pooled_years_takes_the_middle_years_population(home, store, run_scan):
    store(*(f"deaths,{town},2018-2022,,,,{200 if town == '40602' else 50}" for town in TOWNS))
    store(*(f"population,{town},2020,,,,1000" for town in TOWNS))
    scan = run_scan(category="")
    assert (scan.last_period, scan.result["clusters"][0]["expected"]) == ("2018-2022", 550 / 8)


@pytest.mark.parametrize(("cases", "clusters"), [(2, 0), (3, 1)])
def test_a_cluster_of_anomalies_needs_three_cases(home, store, run_scan, cases, clusters):
    store(*(f"births,{town},2020,,,,{10 if town == '40602' else 5000}" for town in TOWNS))
    store(*(f"anomalies,{town},2020,,,rare,{cases if town == '40602' else 0}" for town in TOWNS))
    assert len(run_scan("anomalies", "rare", min_cases=1).result["clusters"]) == clusters


def test_the_daily_preset_expects_a_rise_among_children_where_the_children_are(home, store):
    days = [date(2023, 1, 1) + timedelta(n) for n in range(40)]
    mix = {"40206": (90, 10), "40601": (10, 90), "40602": (50, 50)}
    store(
        *(
            f"reports,{town},{day},{sex},{age},fever,{cases * (3 if age == '0-14' and day == days[-1] else 1)}"
            for town in mix
            for day in days
            for sex in ("male", "female")
            for age, cases in zip(("0-14", "15+"), mix[town], strict=True)
        )
    )
    short = {"baseline_periods": 28, "terms": []}
    adjusted, crude = (study_of("reports", "fever", "daily", **short | own) for own in ({}, {"by_age_sex": False}))
    assert (adjusted.basis.strata, crude.basis.strata) == (["sex", "age"], [])
    np.testing.assert_allclose(adjusted.problem.expected[-1], [560, 240, 400], rtol=0.01)
    np.testing.assert_allclose(crude.problem.expected[-1], [400, 400, 400])


def test_schools_that_drift_widen_the_replicates_unless_the_plain_form_is_chosen(school_options, store, run_scan):
    weeks = [current(Unit.WEEK).shift(-ago) for ago in range(3, 33)]
    waves = 40 + 15 * np.sin(np.arange(30) / 2 + np.arange(16)[:, None])
    counts = np.random.default_rng(1).poisson(waves)
    store(
        *(f"absences,{code},{week},,,,{counts[n, t]}" for n, code in enumerate(SCHOOLS) for t, week in enumerate(weeks))
    )
    options = school_options | {"baseline_periods": 26, "replicates": 99}
    allowed, independent = (run_scan(**options | {"autocorrelation": flag}).result for flag in (True, False))
    assert allowed["basis"]["autocorrelation"] >= 0.5 and independent["basis"]["autocorrelation"] is None
    assert allowed["null_mean"] > 1.2 * independent["null_mean"]


def test_a_scan_of_a_group_starts_from_its_towns(deaths):
    group = save_group(actor=SYSTEM, name="Coalfield", members=TOWNS[:4])
    options = suggested_options(SYSTEM, "deaths", "02100", area=group.code)
    assert (options["area"], options["level"]) == (group.code, "municipality")
