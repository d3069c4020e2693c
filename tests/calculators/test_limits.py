"""Large input in a web request is refused, or runs where it cannot take the pages down."""

import sys

import pytest

from apps.calculators import calculator
from apps.calculators.catalogue import CALCULATORS
from apps.methods import scan
from apps.methods.errors import MethodError

LONG_SERIES = {"cases": [20 + week % 7 for week in range(2100)], "first": 2095}


def test_a_scan_of_20000_regions_is_refused_before_it_starts(monkeypatch):
    monkeypatch.delattr(scan, "load_kernels")
    ids = list(range(20_000))
    regions = {"id": ids, "x": [n % 150 for n in ids], "y": [n // 150 for n in ids]}
    regions |= {"cases": [3] * len(ids), "expected": [3] * len(ids)}
    given = {"regions": regions, "adjacency": {"id_a": ids[1:], "id_b": ids[:-1]}, "max_regions": 15}
    with pytest.raises(MethodError, match="cluster scan"):
        CALCULATORS["scan"].answer(given, web=True)


def test_heavy_input_gives_the_same_result_from_a_child_process():
    farrington = CALCULATORS["farrington"]
    assert farrington.is_heavy(farrington.clean(LONG_SERIES))
    assert farrington.answer(LONG_SERIES, web=True) == farrington.answer(LONG_SERIES)


def test_heavy_input_past_its_limit_is_refused(monkeypatch):
    monkeypatch.setattr(calculator, "CHILD_MEGABYTES", 1)
    with pytest.raises(MethodError, match="calc command"):
        CALCULATORS["farrington"].answer(LONG_SERIES, web=True)


def test_heavy_input_does_not_wait_for_others_without_end(monkeypatch):
    monkeypatch.setattr(calculator, "CHILD_SECONDS", 0)
    with calculator._child, pytest.raises(MethodError, match="Try again"):
        CALCULATORS["farrington"].answer(LONG_SERIES, web=True)


def test_a_long_series_is_fitted_in_batches_to_the_same_result(monkeypatch):
    whole = CALCULATORS["farrington"].answer(LONG_SERIES)
    monkeypatch.setattr(sys.modules["apps.methods.weekly.farrington"], "CELLS_AT_ONCE", 500)
    batched = CALCULATORS["farrington"].answer(LONG_SERIES)
    assert (batched["upper"], batched["expected"]) == (whole["upper"], pytest.approx(whole["expected"]))


@pytest.mark.parametrize(
    ("table", "column", "value", "index"),
    [("regions", "id", "A1", 11), ("adjacency", "id_b", "Z9", 16), ("regions", "cases", -1, 11)],
)
def test_spatial_smoothing_marks_the_wrong_cell(table, column, value, index):
    given = CALCULATORS["spatial-smr"].examples[0].input
    changed = given[table] | {column: [*given[table][column][:-1], value]}
    with pytest.raises(MethodError) as refusal:
        CALCULATORS["spatial-smr"].answer(given | {table: changed})
    assert (refusal.value.field, refusal.value.index) == (f"{table}.{column}", index)
