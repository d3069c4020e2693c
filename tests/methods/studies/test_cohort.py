import pytest
from statsmodels.stats.multitest import multipletests

from apps.methods.errors import MethodError
from apps.methods.studies import cohort_difference, cohort_incidence, holm

# Fukutomi, table 1, per 1,000: first births and their se, later births and their se, z, mark.
TABLE_1 = {
    "diarrhoea": (147, 4.9, 105, 4.1, 6.6, "**"),
    "chickenpox": (123, 4.9, 279, 6.5, -19.3, "**"),
    "measles": (313, 6.9, 427, 7.2, -11.5, "**"),
    "exanthema subitum": (70, 3.4, 30, 2.3, 9.7, "**"),
    "haemangioma": (25, 2.0, 29, 2.2, -1.4, ""),
    "conjunctivitis": (32, 2.5, 22, 2.0, 3.1, "**"),
    "otitis media": (62, 3.6, 68, 3.6, -1.3, ""),
    "pneumonia": (34, 2.5, 41, 2.7, -1.9, ""),
    "bronchitis": (74, 3.7, 86, 4.0, -2.3, "*"),
    "club foot": (6.2, 1.0, 3.6, 0.7, 2.1, "*"),
    "hip dislocation": (24, 2.0, 18, 1.8, 2.3, "*"),
    "torticollis": (47, 2.7, 26, 2.1, 6.1, "**"),
    "Down syndrome": (0.7, 0.3, 2.2, 0.6, -2.3, "*"),
    "cephalhaematoma": (48, 2.5, 23, 1.7, 8.3, "**"),
    "enuresis": (34, 2.9, 39, 2.9, -1.3, ""),
    "tonsillitis": (71, 3.9, 48, 3.0, 4.7, "**"),
    "enlarged tonsils": (35, 2.5, 45, 2.7, -2.9, "**"),
    "fused teeth": (26, 2.4, 23, 2.2, 0.9, ""),
    "crossbite": (164, 5.5, 163, 5.3, 0.2, ""),
    "underbite": (54, 3.4, 53, 3.2, 0.3, ""),
    "ventricular septal defect": (2.8, 0.7, 4.2, 0.8, -1.3, ""),
    "undescended testis": (6.8, 1.1, 7.5, 1.1, -0.4, ""),
    "Harrison's groove": (1.9, 0.6, 3.1, 0.7, -1.3, ""),
    # Our copy of the paper gives these two a single star, against their z.
    "rubella": (36, 2.6, 24, 2.1, 3.6, "**"),
    "mumps": (59, 3.6, 94, 4.0, -6.5, "**"),
    "febrile convulsion": (127, 4.6, 108, 4.1, 3.2, "**"),
}


@pytest.mark.parametrize("disease", TABLE_1)
def test_differences_match_the_papers_table(disease):
    first, first_se, later, later_se, z, mark = TABLE_1[disease]
    result = cohort_difference(risk=[first / 1000, later / 1000], se=[first_se / 1000, later_se / 1000])
    assert result.z == pytest.approx(z, abs=0.2)  # the printed inputs are rounded
    assert (result.mark, result.significant) == (mark, bool(mark))


def test_children_may_miss_an_examination_and_return():
    result = cohort_incidence(examined=[7000, 6100, 5200, 5600, 3100, 4700], new_cases=[0, 3, 48, 390, 4, 200])
    assert (result.risk, result.se) == pytest.approx((0.12320894, 0.00474276))
    assert result.interval == pytest.approx((0.11372342, 0.13269446))
    assert result.drop_out[4] == pytest.approx(3900 / 7000)
    # The counts are made up to resemble the first row of the paper's table 2, which gives none.
    assert result.cumulative_share[1:] == pytest.approx([0.3, 7.7, 64.1, 65.0, 100], abs=0.5)


def test_a_sum_past_one_is_flagged_and_its_interval_is_cut():
    result = cohort_incidence(examined=[100, 10], new_cases=[60, 5])
    assert (result.risk, result.exceeds_one, result.interval[1]) == (pytest.approx(1.1), True, 1)


def test_without_cases_there_is_no_share_and_no_z():
    assert cohort_incidence(examined=[10, 9], new_cases=[0, 0]).cumulative_share == (None, None)
    assert cohort_difference(risk=[0, 0], se=[0, 0]).z is None


def test_more_cases_than_children_names_its_cell():
    with pytest.raises(MethodError) as refusal:
        cohort_incidence(examined=[100, 5], new_cases=[1, 6])
    assert (refusal.value.field, refusal.value.index) == ("new_cases", 1)


def test_holm_matches_statsmodels():
    p = [0.04, 0.001, 0.5, 0.04, 0.012, 0.9, 0.011]
    assert holm(p=p).adjusted == pytest.approx(multipletests(p, method="holm")[1])


def test_holm_takes_a_p_however_small():
    assert list(holm(p=[1e-40, 0.5]).adjusted) == [2e-40, 0.5]
