import random
import statistics
from datetime import date

import pytest
from django.core.exceptions import PermissionDenied

from apps.accounts.actors import SYSTEM
from apps.areas.hierarchy import load_hierarchy
from apps.areas.models import Area, Membership
from apps.areas.scope import policy_for
from apps.common.disclosure import PUBLIC, CountRange, current_policy, exact_counts, rounding_note, using
from apps.common.records import Record
from apps.common.tables import HIDDEN
from apps.registry.actions import set_published, set_published_kinds, write_records
from apps.registry.queries import read_counts

YEARS = range(2017, 2025)
AGES = ["0-39", "40-64", "65-74", "75+"]


@pytest.fixture
def towns(store):
    """Each has a few deaths in each year."""
    codes = [node.code for node in load_hierarchy().areas_in("40", "municipality")]
    rng = random.Random(1)
    cells = [(town, year, age) for town in codes for year in YEARS for age in AGES]
    store(*(f"deaths,{town},{year},,{age},,{rng.choice([0, 0, 0, 1, 2])}" for town, year, age in cells))
    return codes


def figures(areas, period, policy=PUBLIC):
    with using(policy):
        counts = read_counts("deaths", areas, [period])
    return [counts.get(area, period) for area in areas]


def exact(areas, period):
    counts = read_counts("deaths", areas, [period])
    return [counts.get(area, period) for area in areas]


@pytest.mark.parametrize(("period", "most"), [("2023", 4), ("2020-2024", 4), ("2021-2023", 4), ("2018-2022", 8)])
def test_a_rounded_count_is_close_and_its_ages_make_it_up(towns, period, most):
    areas = [*towns, "40"]
    for shown, true in zip(figures(areas, period), exact(areas, period), strict=True):
        assert abs(shown.total - true.total) <= most
        assert sum(shown.counts) == shown.total
        assert all(count % 5 == 0 and count >= 0 for count in shown.counts)
        assert shown.rounded == (true.total > 0)
        assert shown.hidden or not 1 <= true.total <= 4


def test_subtracting_spans_only_gives_the_rounded_year(towns):
    years = figures(towns, "2024")
    for first in range(2017, 2023):
        spans = zip(figures(towns, f"{first}-2024"), figures(towns, f"{first}-2023"), strict=True)
        assert [longer.total - shorter.total for longer, shorter in spans] == [year.total for year in years]


def test_a_group_is_the_sum_of_its_rounded_members(towns):
    Area.objects.create(code="g1", kind="group", name="g")
    Membership.objects.bulk_create(Membership(container_id="g1", member_id=code) for code in towns[:3])
    [group] = figures(["g1"], "2020-2024")
    assert group.total == sum(figure.total for figure in figures(towns[:3], "2020-2024"))


def test_small_counts_are_rounded_without_bias():
    with using(PUBLIC) as policy:
        for true in (1, 4, 12):
            shown = [policy.count(true, area="40", zone=str(zone)).value for zone in range(4000)]
            assert statistics.mean(shown) == pytest.approx(true, abs=0.15)


def test_a_stored_count_is_rounded_as_the_registry_rounds_it(store):
    weeks = [f"2024-W{week:02d}" for week in range(1, 31)]
    store(*(f"reports,40,{week},,,水痘,23" for week in weeks), "sentinels,40,2024-W01,,,,3")
    with using(PUBLIC) as policy:
        assert read_counts("sentinels", ["40"], weeks).total("40", weeks[0]) == 3
        assert rounding_note() == ""
        counts = read_counts("reports", ["40"], weeks, ["水痘"])
        stored = [policy.count(23, kind="reports", area="40", period=week, category="水痘").value for week in weeks]
        assert [counts.total("40", week, "水痘") for week in weeks] == stored
        assert set(stored) == {20, 25}
        assert [policy.count(count, area="40").cell for count in (0, 3, None)] == [0, HIDDEN, None]
        assert "5" in rounding_note()
        with exact_counts():
            assert current_policy().count(3, area="40").cell == 3


def test_an_editor_gets_exact_counts_only_in_scope(store, epidemiologist, viewer):
    store("deaths,40,2020,,,,23", "deaths,41,2020,,,,23")
    assert [figure.rounded for figure in figures(["40", "41"], "2020", policy_for(epidemiologist))] == [False, True]
    assert [figure.rounded for figure in figures(["40", "41"], "2020", policy_for(viewer))] == [True, True]


def test_years_read_only_for_rounding_do_not_sway_the_source(store):
    store("deaths,40,2021,,,,23", source="vital")
    store("deaths,40,2023,,,,23", source="other")
    with using(PUBLIC):
        counts = read_counts("deaths", ["40"], [2023])
    assert (counts.source, counts.has_rival) == ("other", False)


class TestPublished:
    def test_an_import_that_is_marked_is_rounded_for_nobody(self, store, administrator):
        revision = store("deaths,40448,2020,,0+,,3").revision
        store("deaths,40448,2020,,0+,,3")
        for published in (True, False, True):
            set_published(actor=administrator, revisions=[revision], published=published)
            [figure] = figures(["40448"], "2020")
            assert figure.hidden != published
            assert PUBLIC.protects("40448", kind="deaths", period="2020") != published
        store("deaths,40448,2020,,0+,,4")
        assert figures(["40448"], "2020")[0].hidden

    def test_reading_ahead_changes_no_answer_and_spares_the_queries(self, store, django_assert_num_queries):
        given = [Record("reports", area, "2024-W10", category=name, value=3) for area in ("40", "41") for name in "AB"]
        days = [Record("reports", "42", f"2024-03-0{day}", category="A", value=3) for day in (4, 5)]
        write_records(actor=SYSTEM, records=given + days, published=True)
        store("reports,41,2024-W10,male,,B,1", "reports,40,2024-W11,,,A,1")
        expected = {("40", "A"): False, ("40", "B"): False, ("41", "A"): False, ("41", "B"): True, ("43", "A"): True}
        areas, monday, sunday = ["40", "41", "42", "43"], date(2024, 3, 4), date(2024, 3, 10)

        def protected(policy):
            return {
                (a, name): policy.protects(a, kind="reports", category=name, period="2024-W10") for a, name in expected
            }

        assert protected(PUBLIC) == expected
        with using(PUBLIC) as policy:
            policy.read_ahead(CountRange("reports", name, areas, monday, sunday) for name in "AB")
            with django_assert_num_queries(0):
                assert protected(policy) == expected
            assert not policy.protects("42", kind="reports", category="A", period="2024-W10")  # summed from its days
            assert policy.protects("40", kind="reports", category="A", period="2024-W11")
            assert policy.protects("40", kind="reports", category="A", period="2024-03")

    def test_a_published_total_does_not_publish_its_parts(self, store):
        write_records(actor=SYSTEM, records=[Record("deaths", "40130", "2020", value=23)], published=True)
        store(*(f"deaths,4013{ward},2020,,{age},,1" for ward in range(1, 8) for age in ("0-64", "65+")))
        city, ward = figures(["40130", "40131"], "2020")
        assert (city.total, city.rounded, ward.hidden) == (23, False, True)
        assert set(city.counts) <= {5, 10}
        assert city.hides(5)

    def test_a_kind_is_published_with_all_its_later_counts(self, store, administrator, epidemiologist):
        with pytest.raises(PermissionDenied):
            set_published_kinds(actor=epidemiologist, kinds=["deaths"])
        with pytest.raises(PermissionDenied):
            write_records(actor=epidemiologist, records=[Record("deaths", "40", "2020", value=3)], published=True)
        set_published_kinds(actor=administrator, kinds=["deaths"])
        store("deaths,40448,2020,,,,3")
        assert figures(["40448"], "2020")[0].total == 3
        assert PUBLIC.protects("40448", kind="births")
