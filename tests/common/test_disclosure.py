import numpy as np
import pytest
from scipy import optimize

from apps.common.disclosure import format_percent, hidden_cells


def hidden_parts(counts, visible=()):
    """Which of these counts are hidden when their total is shown."""
    parts = {position: count for position, count in enumerate(counts) if count is not None}
    hidden = hidden_cells({"total": sum(parts.values()), **parts}, [("total", parts)], visible={"total", *visible})
    return [position in hidden for position in range(len(counts))]


@pytest.mark.parametrize(
    ("counts", "hidden"),
    [
        ([0, 5, 30], "..."),
        ([3, 0, 30, 7], "x..x"),
        ([3, 2, 30, 7], "xx.."),
        ([1, 1, 30, 7], "xx.x"),  # two hidden counts that sum to 2 are both 1
        ([3, None, 30], "x.x"),
    ],
)
def test_parts_of_a_total(counts, hidden):
    assert hidden_parts(counts) == [mark == "x" for mark in hidden]


def test_what_the_reader_may_see_is_neither_hidden_nor_used_as_cover():
    assert hidden_parts([2, 3, 6, 40], visible={0, 2}) == [False, True, False, True]


def test_a_total_is_hidden_when_no_part_can_cover():
    counts = {"theirs": 2, "mine": 40, "total": 42}
    assert hidden_cells(counts, [("total", ["theirs", "mine"])], visible={"mine"}) == {"theirs", "total"}


def with_margins(table):
    table = np.vstack([table, table.sum(axis=0)])
    table = np.column_stack([table, table.sum(axis=1)])
    rows, columns = table.shape
    sums = [((r, columns - 1), [(r, c) for c in range(columns - 1)]) for r in range(rows)]
    sums += [((rows - 1, c), [(r, c) for r in range(rows - 1)]) for c in range(columns)]
    return {cell: int(count) for cell, count in np.ndenumerate(table)}, sums


def range_of(target, counts, sums, hidden):
    """What a reader who solves all the sums at once can say of a cell."""
    matrix = [[(cell in parts) - (cell == total) for cell in counts] for total, parts in sums]
    bounds = [(1, 10_000) if cell in hidden else (count, count) for cell, count in counts.items()]
    aim = np.array([cell == target for cell in counts], dtype=float)
    return [abs(optimize.linprog(s * aim, A_eq=matrix, b_eq=[0] * len(sums), bounds=bounds).fun) for s in (1, -1)]


@pytest.mark.parametrize(
    "table",
    [
        # Every row and column has two small counts, yet the 4 that joins the two blocks can be worked out.
        np.array([[2, 3, 4, 50], [3, 2, 60, 70], [80, 90, 2, 3], [55, 65, 3, 2]]),
        *(np.random.default_rng(seed).choice([0, 1, 1, 2, 9, 20, 40], (3, 4)) for seed in range(8)),
    ],
)
def test_no_small_count_of_a_two_way_table_can_be_solved_for(table):
    counts, sums = with_margins(table)
    hidden = hidden_cells(counts, sums)
    for cell in (cell for cell, count in counts.items() if 0 < count < 5):
        least, most = range_of(cell, counts, sums, hidden)
        assert most - least > 0.99


@pytest.mark.parametrize(
    ("events", "total", "text"),
    [(235, 2500, "9.4%"), (235, 2499, "9%"), (25, 200, "13%"), (7, 99, "7% (7/99)"), (5, 24, "5/24")],
)
def test_percentages(events, total, text):
    assert format_percent(events, total) == text
